import { hash } from "node:crypto";
import { readFileSync } from "node:fs";
import { getOrCreate, requireNow } from "../../base/lazy.js";
import { escapeMarkup } from "../../base/markup.js";
import { spreadsheet } from "../spreadsheet.js";
import { cellAt, type Outcome, type ReportData } from "./data.js";

/** One page with everything in it. Its policy allows just its own script and style, and no request at all. */
export function reportHtml(data: ReportData): string {
  const [script = "", style = ""] = ["#report-page", "#report-style"].map((name) =>
    readFileSync(requireNow.resolve(name), "utf8"),
  );
  const allowed = (text: string) => `'sha256-${hash("sha256", text, "base64")}'`;
  const title = escapeMarkup(`Access review: ${data.about.config}`);
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src ${allowed(script)}; style-src ${allowed(style)}; img-src data:">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${style}</style>
</head>
<body>
<noscript>This page needs JavaScript. Who can do what is also available as CSV.</noscript>
<div id="report"></div>
<script type="application/json" id="data">${JSON.stringify({ ...data, rolesAsWritten: undefined }).replaceAll("<", "\\u003c")}</script>
<script>${script}</script>
</body>
</html>
`;
}

/** The CSV has four words. Logging out is open to whoever gets that far. */
const IN_CSV: Readonly<Record<Outcome["extent"], string>> = {
  allow: "allow",
  partly: "partly",
  deny: "deny",
  unknown: "unknown",
  logout: "allow",
  redirect: "deny",
  broken: "deny",
};

/** One row for each role and user, and one column for each rule, route and permission that counts. */
export function reportCsv({ columns, users, rows, rolesAsWritten = [] }: ReportData): string {
  const used = rows.filter(({ kind, unused }) => kind !== "outside" && !unused);
  const made = new Map<number, string[]>();
  const cellsOf = (column: number) =>
    getOrCreate(made, column, () => used.map((row) => IN_CSV[(cellAt(row, column, columns.length) as Outcome).extent]));
  return spreadsheet([
    ["kind", "name", "roles", ...used.map(({ name }) => name)],
    ...columns.flatMap(({ kind, roles }, i) =>
      kind === "anonymous" || kind === "role" ? [[kind, roles[0] ?? kind, roles.join(), ...cellsOf(i)]] : [],
    ),
    ...users.map(([name, column], i) => ["user", name, rolesAsWritten[i] ?? "", ...cellsOf(column)]),
  ]);
}
