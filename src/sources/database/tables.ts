import type { ACCOUNT_TABLES, Cell, Rows, Table } from "./schema.js";
import { TABLES } from "./schema.js";
import type { Database } from "./sqlite.js";
import { checkFormat } from "./stored-document.js";

/** All of a realm's tables at one moment. */
export interface Tables {
  /** The database's file, or its URL without the password. */
  readonly label: string;
  readonly rows: Required<Rows>;
  /** If set, the accounts are here and not in `rows`, and they change as the database does. */
  readonly accounts?: AccountRows;
}

/** The rows of each table of accounts, by the user or role in their first column. */
export interface AccountRows
  extends Readonly<Record<(typeof ACCOUNT_TABLES)[number], ReadonlyMap<string, readonly (readonly Cell[])[]>>> {
  /** Changes when `roles_permissions` does. */
  readonly grantsRevision: number;
}

/** Copies a SQLite realm into memory. Inside a transaction, the copy includes the changes that are not yet committed. */
export function readTables(database: Database): Tables {
  checkFormat(database);
  const rowsOf = ({ name, columns }: Table) =>
    database.rows(`select ${Object.keys(columns)} from ${name}${"ordinal" in columns ? " order by ordinal" : ""}`);
  const rows: Rows = Object.fromEntries(TABLES.map((table) => [table.name, rowsOf(table)]));
  return { label: database.file, rows: rows as Required<Rows> };
}
