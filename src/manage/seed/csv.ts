import { CsvError, parse } from "csv-parse/sync";
import type { Position } from "../../base/answer.js";
import { listed } from "../../base/answer.js";
import type { Diagnostics } from "../../base/diagnostics.js";
import { failure } from "../../base/errors.js";
import { decode } from "../../engine/ini/decode.js";

export interface SeedRow {
  readonly name: string;
  /** Empty when the cell is. */
  readonly password: string;
  readonly roles: readonly string[];
  readonly salt: string | undefined;
  readonly at: Position;
}

interface Row {
  readonly cells: readonly string[];
  readonly line: number;
}

type Column = "name" | "password" | "roles" | "salt";
/** The cell indexes of each column. Only the roles may have more than one. */
type Layout = Readonly<Record<Column, readonly number[]>>;

/**
 * Patterns for headings in lower case, without spaces or punctuation. A later pattern is used only if no earlier one
 * matches.
 */
const HEADINGS: Readonly<Record<Column, readonly RegExp[]>> = {
  name: [
    /^(username|login(name)?|benutzername|用户名)$/,
    /^(user|account(name)?|benutzer|utilisateur|usuario|用户|账号)$/,
    /^(userid|name|e?mail(address)?)$/,
  ],
  password: [
    /^(pass(word|wd|phrase)?|pwd?|passwort|kennwort|motdepasse|contraseña|senha|密码)$/,
    /^(initial|new|temp(orary)?|plain(text)?|clear(text)?|user|初始)(password|密码)$/,
  ],
  roles: [/^((user)?roles?(names?)?\d*|rollen?|rôles?|角色)$/, /^groups?\d*$/],
  salt: [/^salt$/],
};
const UNHEADED: Layout = { name: [0], password: [1], roles: [2], salt: [] };
const DELIMITERS = [",", ";", "\t"];
/** How many rows are searched for the headings, which may follow a title and notes. */
const HEADING_ROWS = 10;

/** Reads accounts from a CSV in any of the ways that a spreadsheet saves one. Bad rows go to `diagnostics`. */
export function readSeedCsv(
  bytes: Buffer,
  file: string,
  encoding: string | undefined,
  diagnostics: Diagnostics,
): SeedRow[] {
  if (/^(504b0304|d0cf11e0)/.test(bytes.toString("hex", 0, 4))) {
    throw failure(
      "ERR_SHIRO_INPUT",
      "bad-csv",
      "this is a workbook, not a CSV file",
      { file },
      "Save the sheet as CSV UTF-8",
    );
  }
  const { text, unreadable } = decode(bytes, encoding);
  const badLine = unreadable ? text.split(/\r\n?|\n/).findIndex((line) => unreadable.test(line)) + 1 : 0;
  if (badLine > 0) {
    const remedy = "Name the file's encoding with --encoding (such as windows-1252 or gbk), or save it as CSV UTF-8";
    throw failure(
      "ERR_SHIRO_INPUT",
      "not-utf8",
      "this line has bytes that are not UTF-8",
      { file, line: badLine },
      remedy,
    );
  }

  // Excel can name the delimiter on a line of its own.
  const declared = /^"?sep=(.)"?\r?$/im.exec(text.slice(0, 10).split(/[\r\n]/)[0] ?? "")?.[1];
  const body = text.replace(/\r\n?/g, "\n").replace(declared ? /^.*/ : /^/, "");
  const { rows, layout, heading, above } = bestReading(body, declared ? [declared] : DELIMITERS, file);
  if (!heading) {
    const message = "found no headings, so every row is an account: user name, password, then roles";
    diagnostics.warn(
      "no-headings",
      message,
      { file, line: rows[0]?.line },
      "If the first row has headings, call them username, password and roles",
    );
  }
  if (heading) checkHeading(heading, above, layout, file, diagnostics);
  // A hand-typed file has a space after every comma. In any other file, a password may really start with a space.
  const spaced = (heading ? [heading] : rows).every(({ cells }) =>
    cells.slice(1).every((cell) => cell === "" || cell.startsWith(" ")),
  );
  return rows.flatMap((row) => readRow(row, { layout, heading, spaced }, file, diagnostics) ?? []);
}

interface Reading {
  readonly rows: readonly Row[];
  readonly layout: Layout;
  readonly heading: Row | undefined;
  /** The title and notes over the headings. */
  readonly above: readonly Row[];
}

/** Reports any skipped row or column that might hold account data, so that none is dropped silently. */
function checkHeading(
  heading: Row,
  above: readonly Row[],
  layout: Layout,
  file: string,
  diagnostics: Diagnostics,
): void {
  const filled = ({ cells }: Row) => cells.filter((cell) => cell.trim() !== "").length;
  for (const row of above.filter((other) => filled(other) > 1)) {
    const at = { file, line: row.line };
    const message = `this row is above the headings on line ${heading.line}`;
    if (filled(row) < filled(heading)) diagnostics.warn("ignored-row", `${message}, and is ignored`, at);
    else diagnostics.fault("bad-row", `${message}, but looks like an account`, at, "Put the headings on the first row");
  }
  const used = Object.values(layout).flat();
  const ignored = heading.cells.filter((cell, i) => cell.trim() !== "" && !used.includes(i)).map((cell) => cell.trim());
  if (ignored.length === 0) return;
  const remedy = "The headings that count are username, password, roles and salt";
  diagnostics.warn("ignored-column", `ignoring the columns ${listed(ignored)}`, { file, line: heading.line }, remedy);
}

/** The delimiter that finds headings, or else the first that gives every row two cells. */
function bestReading(text: string, delimiters: readonly string[], file: string): Reading {
  const heads = delimiters.map((delimiter) => ({ delimiter, rows: split(text, delimiter, HEADING_ROWS) }));
  const fitness = (rows: readonly Row[]) =>
    rows.some(layoutOf) ? 2 : rows.filter(({ cells }) => cells.length > 1).length / (rows.length + 1);
  const firstSplit = (rows: readonly Row[]) => rows[0]?.cells[0]?.length ?? 0;
  // On a tie, prefer the delimiter that splits earlier: a user name is unlikely to contain the other delimiter.
  const [best] = heads.toSorted((a, b) => fitness(b.rows) - fitness(a.rows) || firstSplit(a.rows) - firstSplit(b.rows));
  const rows = split(text, best?.delimiter ?? ",", undefined, file);
  const index = rows.slice(0, HEADING_ROWS).findIndex(layoutOf);
  const heading = rows[index];
  return {
    rows: rows.slice(index + 1),
    heading,
    above: rows.slice(0, Math.max(index, 0)),
    layout: (heading && layoutOf(heading)) ?? UNHEADED,
  };
}

/** Returns the rows that are not empty. When `file` is given, malformed quotes are an error. */
function split(text: string, delimiter: string, most?: number, file?: string): Row[] {
  const rows: Row[] = [];
  let line = 1;
  try {
    parse(text, {
      delimiter,
      relaxColumnCount: true,
      relaxQuotes: true,
      // A quote after a delimiter and a space still opens a cell.
      ltrim: text.includes(`${delimiter} "`),
      skipRecordsWithError: file === undefined,
      toLine: most && most * 10,
      onRecord(cells: string[], { lines }) {
        if (cells.some((cell) => cell.trim() !== "")) rows.push({ cells, line });
        line = lines + 1;
        return null;
      },
    });
  } catch (error) {
    // The parser's own message quotes the cell, which may be a password.
    if (!(error instanceof CsvError)) throw error;
    throw failure(
      "ERR_SHIRO_INPUT",
      "bad-csv",
      "a quote on this row is never closed",
      { file: file ?? "", line },
      'Close it, and write a quote inside a cell as ""',
    );
  }
  return rows.slice(0, most);
}

function layoutOf({ cells }: Row): Layout | undefined {
  const words = cells.map((cell) =>
    cell
      .normalize("NFKC")
      .toLowerCase()
      .replace(/[^\p{L}\d]/gu, ""),
  );
  const find = (column: Column) =>
    HEADINGS[column]
      .map((form) => words.flatMap((word, i) => (form.test(word) ? [i] : [])))
      .find((found) => found.length > 0) ?? [];
  const [name, password, roles, salt] = [
    find("name").slice(0, 1),
    find("password").slice(0, 1),
    find("roles"),
    find("salt").slice(0, 1),
  ];
  const alone = cells.length === 1 && /^user(name)?$/.test(words[0] ?? "");
  return name.length > 0 && (alone || password.length + roles.length > 0) ? { name, password, roles, salt } : undefined;
}

function readRow(
  { cells, line }: Row,
  { layout, heading, spaced }: Pick<Reading, "layout" | "heading"> & { spaced: boolean },
  file: string,
  diagnostics: Diagnostics,
): SeedRow | undefined {
  const at = { file, line };
  const cell = (column: Column) => layout[column].map((place) => cells[place] ?? "").join();
  const width = heading ? heading.cells.findLastIndex((text) => text.trim() !== "") + 1 : 3;
  const beyond = cells.slice(width).filter((text) => text.trim() !== "");
  if (heading && cells.join() === heading.cells.join()) return undefined;
  // Unquoted roles spill into further cells. In a file with headings, extra cells are as likely to come from a password
  // with a comma, so they are an error.
  if (heading && beyond.length > 0) {
    diagnostics.fault(
      "bad-row",
      "this row has more cells than there are headings",
      at,
      "Put quotes around a password or a list of roles that holds the delimiter",
    );
    return undefined;
  }
  const password = spaced ? cell("password").replace(/^ +/, "") : cell("password");
  if (password !== password.trim())
    diagnostics.warn("space-in-password", "the password has space at one end, which is part of it", at);
  if (/^\d([.,]\d+)?E\+\d+$/.test(password) || /^#(NAME\?|VALUE!|REF!|N\/A)$/.test(password)) {
    diagnostics.fault(
      "bad-row",
      "the spreadsheet took this password for a number or a formula, and changed it",
      at,
      "Format the column as text, and type it again",
    );
  }
  const roles = [cell("roles"), ...beyond].flatMap((text) => text.split(/[,;|\n，；]/)).map((role) => role.trim());
  return {
    name: cell("name").trim(),
    password,
    roles: [...new Set(roles.filter(Boolean))],
    salt: cell("salt").trim() || undefined,
    at,
  };
}
