import { badArgument } from "../../base/errors.js";
import { TRACK_CHANGES } from "./postgres-changes.js";
import {
  type Cell,
  CREATE_INDEXES,
  createTable,
  type Dialect,
  inBatches,
  insertInto,
  MYSQL_LENGTHS,
  type Rows,
  TABLES,
  type Table,
} from "./schema.js";

/** Each statement stays well under MySQL's default packet size. */
const ROWS_PER_INSERT = 500;
/**
 * Characters to encode: a backslash means different things under different server settings, and control characters are
 * unsafe in a terminal.
 */
const NEEDS_CODING = /[\\\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g;

const OPENINGS: Readonly<Record<Dialect, readonly string[]>> = {
  sqlite: [],
  postgres: ["SET client_encoding = 'UTF8';"],
  mysql: ["SET NAMES utf8mb4;"],
};

/** A script that creates the realm's tables and fills them. */
export function seedScript(rows: Rows, dialect: Dialect): string {
  const schema = [...TABLES.map((table) => createTable(table, dialect)), CREATE_INDEXES];
  // MySQL commits at each CREATE, so there the transaction can hold only the rows.
  const opening = dialect === "mysql" ? [...schema, "BEGIN;"] : ["BEGIN;", ...schema];
  return script(dialect, [
    ...opening,
    ...TABLES.flatMap((table) => inserts(table, rows[table.name] ?? [], dialect)),
    ...(dialect === "postgres" ? TRACK_CHANGES : []),
  ]);
}

/** A script that adds accounts to existing tables. `roles` is our own table, which a JdbcRealm's database may lack. */
export function accountsScript(rows: Rows, dialect: Dialect, withRoles: boolean): string {
  const statements = TABLES.flatMap((table) => {
    const own = inserts(table, rows[table.name] ?? [], dialect);
    if (table.name !== "roles") return own;
    const ifMissing =
      dialect === "mysql" ? " ON DUPLICATE KEY UPDATE role_name = role_name;" : " ON CONFLICT DO NOTHING;";
    return withRoles ? own.map((statement) => statement.slice(0, -1) + ifMissing) : [];
  });
  return script(dialect, ["BEGIN;", ...statements]);
}

function script(dialect: Dialect, statements: readonly string[]): string {
  return `${[...OPENINGS[dialect], ...statements, "COMMIT;"].join("\n")}\n`;
}

function inserts(table: Table, rows: readonly (readonly Cell[])[], dialect: Dialect): string[] {
  const columns = Object.entries(table.columns);
  const tuple = (row: readonly Cell[]) =>
    columns.map(([column, type], i) => {
      const cell = row[i] ?? null;
      if (typeof cell !== "string") return `${cell ?? "NULL"}`;
      const most = dialect === "mysql" ? MYSQL_LENGTHS[type] : undefined;
      if (most && cell.length > most && [...cell].length > most) {
        throw badArgument(
          `the ${column} "${cell.slice(0, 30)}…" is longer than the ${most} characters that MySQL can index`,
          "Shorten it",
        );
      }
      if (dialect === "postgres" && cell.includes("\0"))
        throw badArgument(`a ${column} holds a NUL, which PostgreSQL cannot store`, "Remove it");
      return literal(cell, dialect);
    });
  return Array.from(inBatches(rows, ROWS_PER_INSERT), (batch) => {
    const tuples = batch.map((row) => `  (${tuple(row).join(", ")})`);
    return `${insertInto(table)}\n${tuples.join(",\n")};`;
  });
}

function literal(text: string, dialect: Dialect): string {
  const quoted = `'${text.replaceAll("'", "''")}'`;
  if (text.search(NEEDS_CODING) < 0) return quoted;
  if (dialect === "postgres")
    return `E${quoted.replace(NEEDS_CODING, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`)}`;
  const hex = `X'${Buffer.from(text).toString("hex")}'`;
  return dialect === "mysql" ? `_utf8mb4 ${hex}` : `CAST(${hex} AS TEXT)`;
}
