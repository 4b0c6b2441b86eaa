import { statSync } from "node:fs";
import { writeAtomically } from "../../base/atomic.js";
import { failure } from "../../base/errors.js";
import { isFile, realPathOf } from "../../base/files.js";
import {
  type Cell,
  CREATE_INDEXES,
  createTable,
  inBatches,
  insertInto,
  type Rows,
  TABLES,
  type Table,
} from "./schema.js";
import { Database } from "./sqlite.js";

/** Writes a private database that appears whole or not at all. */
export function createDatabase(file: string, rows: Rows, replace: boolean): void {
  // SQLite would apply the old file's journal to the new one, and so corrupt it.
  // A connection that has only read so far has an empty write-ahead log.
  const real = realPathOf(file);
  const journal = isFile(`${real}-wal`)
    ? `${real}-wal`
    : statSync(`${real}-journal`, { throwIfNoEntry: false })?.size && `${real}-journal`;
  if (journal) {
    const remedy = `Stop the program that has it open. If there is none, delete ${journal}`;
    throw failure("ERR_SHIRO_INPUT", "bad-database", "a database of this name is in use", { file }, remedy);
  }
  const fillDraft = (draft: string) => {
    const database = new Database(file, "write", draft);
    try {
      fill(database, rows);
    } finally {
      database.close();
    }
  };
  writeAtomically(file, fillDraft, { replace });
}

export function fill(database: Database, rows: Rows): void {
  // Nobody sees the draft until it is complete and synced, and the rows come from one consistent source.
  database.exec("PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF; PRAGMA foreign_keys = OFF");
  // Leave no copy of a moved row in the file, where an old password would remain after a change.
  database.exec("PRAGMA secure_delete = ON; BEGIN");
  for (const table of TABLES) {
    database.exec(createTable(table, "sqlite"));
    insertAll(database, table, rows[table.name] ?? []);
  }
  database.exec(`${CREATE_INDEXES} COMMIT`);
}

/** Running a statement costs more than storing a row. */
const ROWS_PER_STATEMENT = 100;

function insertAll(database: Database, table: Table, rows: readonly (readonly Cell[])[]): void {
  const places = `(${Object.keys(table.columns).map(() => "?")})`;
  for (const batch of inBatches(rows, ROWS_PER_STATEMENT)) {
    database.runAll(`${insertInto(table)} ${batch.map(() => places)}`, [([] as Cell[]).concat(...batch)]);
  }
}
