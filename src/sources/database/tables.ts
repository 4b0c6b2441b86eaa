import type { Rows, Table } from "./schema.js";
import { TABLES } from "./schema.js";
import type { Database } from "./sqlite.js";
import { checkFormat } from "./stored-document.js";

/** All of a realm's tables at one moment. */
export interface Tables {
  /** The database's file, or its URL without the password. */
  readonly label: string;
  readonly rows: Required<Rows>;
}

/** Copies a SQLite realm into memory. Inside a transaction, the copy includes the changes that are not yet committed. */
export function readTables(database: Database): Tables {
  checkFormat(database);
  const rowsOf = ({ name, columns }: Table) =>
    database.rows(`select ${Object.keys(columns)} from ${name}${"ordinal" in columns ? " order by ordinal" : ""}`);
  const rows: Rows = Object.fromEntries(TABLES.map((table) => [table.name, rowsOf(table)]));
  return { label: database.file, rows: rows as Required<Rows> };
}
