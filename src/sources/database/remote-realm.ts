// What PostgreSQL and MySQL have in common as the home of a realm database.

import { failure, type ShiroError } from "../../base/errors.js";
import { type Cell, type Dialect, type Rows, TABLES } from "./schema.js";
import type { Statement } from "./sqlite.js";
import { checkFormatVersion } from "./stored-document.js";
import type { Tables } from "./tables.js";

/** After this long without connecting, or without an answer to a small query, the connection is given up. */
export const QUICK_MS = 10_000;
export const SLOW_MS = 60_000;

export type TablesEdit<T> = (tables: Tables) => Promise<{ result: T; statements: readonly Statement[] }>;

/** A realm's tables on a server. It connects when first used, and its errors never contain the database password. */
export interface RemoteRealm {
  /** The URL without its password. */
  readonly label: string;
  /** For messages, such as `PostgreSQL at postgres://db/realm`. */
  readonly title: string;
  /** When a query was last sent, or the server last sent anything. */
  readonly activeAt: number;
  /** All the tables as they were at one moment. */
  snapshot(): Promise<Tables>;
  /** Calls `edit` with the tables while other writers are blocked, then runs the statements that it resolves to. */
  change<T>(edit: TablesEdit<T>): Promise<T>;
  /** Rejects unless this connection may change the tables. It changes and locks nothing. */
  checkWritable(): Promise<void>;
  /** A query that is still waiting, as for a lock, is cut off. */
  close(): Promise<void>;
}

/** Reads every table through `select`. The format comes first, since another format may have other tables. */
export async function selectTables(label: string, select: (sql: string) => Promise<Cell[][]>): Promise<Tables> {
  const rows: Rows = {};
  for (const { name, columns } of TABLES) {
    const names = Object.keys(columns);
    rows[name] = await select(`select ${names.join(", ")} from ${name} order by ${names.length > 1 ? "1, 2" : "1"}`);
    if (name === "realm_format") checkFormatVersion(`${rows[name]?.at(-1)?.[0] ?? "none"}`, label);
  }
  return { label, rows: rows as Required<Rows> };
}

/** A server checks the rights for a statement that it only explains. */
export function explainedWrites(): string[] {
  return TABLES.filter(({ name }) => name !== "realm_format").flatMap(({ name, columns }) => {
    const names = Object.keys(columns).join(", ");
    return [
      `explain delete from ${name} where 1 = 0`,
      `explain insert into ${name} (${names}) select ${names} from ${name} where 1 = 0`,
    ];
  });
}

export function onlyReads(label: string): ShiroError {
  const remedy = "Connect to the primary server, as a user who may write";
  return failure("ERR_SHIRO_UNAVAILABLE", "unavailable", "this connection can only read", { file: label }, remedy);
}

export function lacksTables(label: string, dialect: Dialect): ShiroError {
  const remedy = `Load the script of export-sql --dialect ${dialect} into it`;
  const message = "this database lacks the realm's tables";
  return failure("ERR_SHIRO_INPUT", "foreign-database", message, { file: label }, remedy);
}

export function lacksRights(label: string, refusal: Error, grantee: "role" | "user"): ShiroError {
  const remedy = `Grant the ${grantee} access to the realm's tables`;
  return failure("ERR_SHIRO_UNAVAILABLE", "unavailable", refusal.message, { file: label }, remedy);
}
