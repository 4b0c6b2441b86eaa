import { expect } from "vitest";
import { UrlAnswers } from "../../src/review/report/url-answers.ts";
import { cli } from "./workspace.js";

/** The data that a report's page is given. */
function dataIn(html) {
  return JSON.parse(/<script type="application\/json" id="data">(.*?)<\/script>/s.exec(html)[1]);
}

/**
 * Asks the page's code and `batch` about each request, for a visitor, every user and every role. It fails where they differ,
 * unless the page says unknown. It returns how many answers were the same, and how many only the page did not know.
 */
export async function compareWithBatch(flags, requests, { mostUsers = 6 } = {}) {
  const { stdout, stderr, code } = await cli(["report", ...flags]);
  expect(code, stderr).toBe(0);
  const data = dataIn(stdout);
  const answers = new UrlAnswers(data);
  const visitors = [
    ...data.columns.flatMap(({ kind, roles }, column) => {
      if (kind === "anonymous") return { column, who: {} };
      return kind === "login" || kind === "role" ? { column, who: { roles } } : [];
    }),
    ...data.users.slice(0, mostUsers).map((user) => ({ column: user[1], user, who: { user: user[0] } })),
  ];
  const cases = requests.flatMap(({ url, method = "GET" }) => {
    const decide = answers.ask(url, method);
    return visitors.map(({ column, user, who }) => ({ ask: { url, method, ...who }, page: decide(column, user) }));
  });
  const batch = await cli(["batch", ...flags], { stdin: cases.map(({ ask }) => JSON.stringify(ask)).join("\n") });
  const essence = ({ verdict, status, location, pattern }) => JSON.stringify({ verdict, status, location, pattern });
  const results = batch.stdout
    .trimEnd()
    .split("\n")
    .map((line, i) => ({ ask: cases[i].ask, page: essence(cases[i].page), batch: essence(JSON.parse(line)) }));
  const different = results.filter((one) => one.page !== one.batch);
  expect(results).toHaveLength(cases.length);
  expect(different.filter(({ page }) => !page.includes('"verdict":"unknown"')).slice(0, 3), flags.join(" ")).toEqual(
    [],
  );
  return { same: results.length - different.length, unknown: different.length };
}

/** Ways to spell a path that a container, Shiro or Spring may read differently. */
export function spellingsOf(path) {
  const encoded = path.replace(/[a-z]/, (letter) => `%${letter.charCodeAt(0).toString(16)}`);
  const endings = ["", "/", "//", "/.", "/..", ";a=1", "%3b", "%2f", ".js", "?a=/b", "/%C3%A9", "/%ff", "/%zz", "/é"];
  return [
    ...endings.map((ending) => path + ending),
    ...["/", "/x/..", "/x/%2e%2e", "/;", "https://host", "http://host:8080"].map((start) => start + path),
    path.toUpperCase(),
    encoded,
  ];
}
