import { CsvError, parse } from "csv-parse/sync";
import type { Position } from "../../base/answer.js";
import { listed } from "../../base/answer.js";
import type { Diagnostics } from "../../base/diagnostics.js";
import { failure } from "../../base/errors.js";
import { decode } from "../../engine/ini/decode.js";
import { mayConcernPassword, namesPassword, startsWithHeadings } from "./heading-row.js";
import { type Column, type Layout, layoutOfColumns, layoutOfHeadings, UNHEADED } from "./layout.js";

export interface SeedRow {
  readonly name: string;
  /** Empty when the cell is. */
  readonly password: string;
  readonly roles: readonly string[];
  readonly salt: string | undefined;
  readonly at: Position;
}

export interface CsvOptions {
  readonly encoding?: string | undefined;
  /** The flag that names the encoding, for a remedy. Default: `--encoding`. */
  readonly encodingFlag?: string;
  /** What each column holds, in order. Without it the headings say so. */
  readonly columns?: readonly string[] | undefined;
  /** Whether the first row has headings. Without it, that goes by how the row looks. */
  readonly header?: boolean | undefined;
}

interface Row {
  readonly cells: readonly string[];
  readonly line: number;
}

const DELIMITERS = [",", ";", "\t"];
/** How many rows are searched for the headings, which may follow a title and notes. */
const HEADING_ROWS = 10;

/** Reads accounts from a CSV in any of the ways that a spreadsheet saves one. Bad rows go to `diagnostics`. */
export function readSeedCsv(bytes: Buffer, file: string, options: CsvOptions, diagnostics: Diagnostics): SeedRow[] {
  if (/^(504b0304|d0cf11e0)/.test(bytes.toString("hex", 0, 4))) {
    throw failure(
      "ERR_SHIRO_INPUT",
      "bad-csv",
      "this is a workbook, not a CSV file",
      { file },
      "Save the sheet as CSV UTF-8",
    );
  }
  const { text, unreadable } = decode(bytes, options.encoding);
  const badLine = unreadable ? text.split(/\r\n?|\n/).findIndex((line) => unreadable.test(line)) + 1 : 0;
  if (badLine > 0) {
    const remedy = `Name the file's encoding with ${options.encodingFlag ?? "--encoding"} (such as windows-1252 or gbk), or save it as CSV UTF-8`;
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
  const reading = readingOf(bestSplit(body, declared ? [declared] : DELIMITERS, file), options, file);
  const { rows, heading } = reading;
  if (heading && options.columns && options.header === undefined) {
    const remedy = "Pass --header to confirm that, or --no-header if it is an account";
    diagnostics.warn(
      "ignored-row",
      "this row looks like headings, and is skipped",
      { file, line: heading.line },
      remedy,
    );
  } else if (!heading && options.header === undefined) {
    const message = `found no headings, so every row is an account${options.columns ? "" : ": user name, password, then roles"}`;
    diagnostics.warn(
      "no-headings",
      message,
      { file, line: rows[0]?.line },
      `If the first row has headings, pass --header${options.columns ? "" : " and --columns"}`,
    );
  }
  if (heading) checkHeading(heading, reading, file, diagnostics);
  // A hand-typed file has a space after every comma. In any other file, a password may really start with a space.
  const spaced = (heading ? [heading] : rows).every(({ cells }) =>
    cells.slice(1).every((cell) => cell === "" || cell.startsWith(" ")),
  );
  return rows.flatMap((row) => readRow(row, { ...reading, spaced }, file, diagnostics) ?? []);
}

interface Reading {
  readonly rows: readonly Row[];
  readonly layout: Layout;
  readonly heading: Row | undefined;
  /** The title and notes over the headings. */
  readonly above: readonly Row[];
  /** As the user named them. */
  readonly columns: readonly string[] | undefined;
}

/** Reports any skipped row or column that might hold account data, so that none is dropped silently. */
function checkHeading(heading: Row, { above, layout, columns }: Reading, file: string, diagnostics: Diagnostics): void {
  for (const row of above.filter((other) => filled(other) > 1)) {
    const at = { file, line: row.line };
    const message = `this row is above the headings on line ${heading.line}`;
    if (filled(row) < filled(heading)) diagnostics.warn("ignored-row", `${message}, and is ignored`, at);
    else diagnostics.fault("bad-row", `${message}, but looks like an account`, at, "Put the headings on the first row");
  }
  const used = Object.values(layout).flat();
  // Unless a cell is known to be the password's heading, the row may be an account, and any cell its password.
  const mayBeQuoted = !columns && layout.password.length > 0;
  const ignored = heading.cells.flatMap((cell, i) =>
    cell.trim() === "" || used.includes(i) || i < (columns?.length ?? 0)
      ? []
      : [mayBeQuoted ? cell.trim() : `${i + 1}`],
  );
  if (ignored.length === 0) return;
  const remedy = "To use them, name every column with --columns, or head them username, password, roles or salt";
  diagnostics.warn("ignored-column", `ignoring the columns ${listed(ignored)}`, { file, line: heading.line }, remedy);
}

/** The rows under the delimiter that finds headings, or else under the first that gives every row two cells. */
function bestSplit(text: string, delimiters: readonly string[], file: string): Row[] {
  const heads = delimiters.map((delimiter) => ({ delimiter, rows: split(text, delimiter, HEADING_ROWS) }));
  const fitness = (rows: readonly Row[]) =>
    rows.some(({ cells }) => layoutOfHeadings(cells))
      ? 2
      : rows.filter(({ cells }) => cells.length > 1).length / (rows.length + 1);
  const firstSplit = (rows: readonly Row[]) => rows[0]?.cells[0]?.length ?? 0;
  // On a tie, prefer the delimiter that splits earlier: a user name is unlikely to contain the other delimiter.
  const [best] = heads.toSorted((a, b) => fitness(b.rows) - fitness(a.rows) || firstSplit(a.rows) - firstSplit(b.rows));
  return split(text, best?.delimiter ?? ",", undefined, file);
}

/** Finds the headings, if there are any, and which column holds what. */
function readingOf(rows: readonly Row[], { columns, header }: CsvOptions, file: string): Reading {
  const index = header === false ? -1 : headingIndex(rows.slice(0, HEADING_ROWS), header === true);
  const heading = rows[index];
  const refusal = (message: string, remedy: string) =>
    failure("ERR_SHIRO_INPUT", "unknown-headings", message, { file, line: heading?.line }, remedy);
  const found = heading ? usableLayout(heading) : UNHEADED;
  const layout = columns ? layoutOfColumns(columns) : found;
  // Neither message quotes the row: if it is an account after all, it holds a password.
  if (!layout) {
    throw refusal(
      "this row looks like headings, but they do not say which columns hold the user name, the password and the roles",
      "Name the columns in order, as in --columns username,password,roles, with - for one to skip. If the row is an account, pass --no-header",
    );
  }
  const printed = [...layout.name, ...layout.roles, ...layout.salt];
  const exposed = printed.find((place) => columns && namesPassword(heading?.cells[place] ?? ""));
  if (exposed !== undefined) {
    throw refusal(
      `the heading of column ${exposed + 1} says that it holds passwords, and --columns would print them`,
      "Correct --columns. If the row is an account, pass --no-header",
    );
  }
  return { rows: rows.slice(index + 1), heading, above: rows.slice(0, Math.max(index, 0)), layout, columns };
}

/** Headings without a password column are right for `--generate`, unless the passwords are there under another name. */
function usableLayout({ cells }: Row): Layout | undefined {
  const layout = layoutOfHeadings(cells);
  if (!layout || layout.password.length > 0) return layout;
  const used = Object.values(layout).flat();
  return cells.some((cell, i) => !used.includes(i) && mayConcernPassword(cell)) ? undefined : layout;
}

/** -1 if there are no headings. */
function headingIndex(rows: readonly Row[], mustExist: boolean): number {
  const understood = rows.findIndex(({ cells }) => layoutOfHeadings(cells));
  if (understood >= 0) return understood;
  // Headings may follow a title and notes, which fill fewer cells.
  const widest = rows.findIndex((row) => filled(row) === Math.max(...rows.map(filled)));
  const candidates = [rows.findIndex((row) => filled(row) > 1), widest, 0].filter((index) => index >= 0);
  const cellsFrom = (index: number) => rows.slice(index).map(({ cells }) => cells);
  return candidates.find((index) => startsWithHeadings(cellsFrom(index))) ?? (mustExist ? (candidates[0] ?? 0) : -1);
}

function filled({ cells }: Row): number {
  return cells.filter((cell) => cell.trim() !== "").length;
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

function readRow(
  { cells, line }: Row,
  { layout, heading, columns, spaced }: Reading & { spaced: boolean },
  file: string,
  diagnostics: Diagnostics,
): SeedRow | undefined {
  const at = { file, line };
  const cell = (column: Column) => layout[column].map((place) => cells[place] ?? "").join();
  const headed = (heading?.cells.findLastIndex((text) => text.trim() !== "") ?? -1) + 1;
  const width = Math.max(headed, columns?.length ?? 0) || 3;
  const beyond = cells.slice(width).filter((text) => text.trim() !== "");
  if (heading && cells.join() === heading.cells.join()) return undefined;
  // Unquoted roles spill into further cells. Where the columns are named, extra cells are as likely to come from a password
  // with a comma, so they are an error.
  if ((heading || columns) && beyond.length > 0) {
    diagnostics.fault(
      "bad-row",
      `this row has more cells than ${heading ? "there are headings" : "--columns names"}`,
      at,
      `Put quotes around a password or a list of roles that holds the delimiter${heading ? "" : ", or add - to --columns for a column to skip"}`,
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
