// What the clients of MySQL and PostgreSQL have in common.

import type { Socket } from "node:net";
import { failure } from "../../base/errors.js";
import { LIMITS } from "../../base/limits.js";
import type { Target } from "./target.js";

/** Text as JDBC's `getString` gives it, or the name of a type whose text differs between drivers. */
export type Cell = string | null | { readonly type: string };

/** One connection that has logged in. It is closed by ending its socket. */
export interface Client {
  /** Gives the session its character set and its limit of time. */
  prepareSession(timeoutMs: number): Promise<void>;
  /** Starts a transaction that cannot write, and in which all queries see the same data. */
  begin(timeoutMs: number): Promise<void>;
  /** Runs a statement of our own, or one that changes a setting. */
  run(sql: string): Promise<void>;
  /** The server prepares the one statement, and binds its parameters. */
  query(sql: string, parameters: readonly string[]): Promise<Cell[][]>;
  /** Says goodbye, so that the server does not log an aborted connection. */
  end(): void;
}

export interface Handshake {
  readonly target: Target;
  /** It is connected already. */
  readonly socket: Socket;
  /** Undefined for a connection in the clear. */
  readonly tls: { readonly ca?: string; readonly checksAuthority: boolean; readonly host?: string } | undefined;
  readonly host: string;
}

/** An error that the server sent, as opposed to one of the network. */
export class ServerError extends Error {
  readonly state: string;
  /** MySQL's own number for it. */
  readonly number: number | undefined;

  constructor(message: string, state: string, number?: number) {
    super(message);
    this.state = state;
    this.number = number;
  }
}

/** The server does not offer TLS. */
export class NoTls extends Error {}

/** Keeps the rows of one result. Once they are too many it calls `reject`, and keeps no more. */
export function rowCollector(reject: (error: Error) => void): { rows: Cell[][]; add(row: Cell[]): void } {
  const rows: Cell[][] = [];
  let size = 0;
  return {
    rows,
    add(row) {
      for (const cell of row) size += typeof cell === "string" ? cell.length : 1;
      if (rows.length < LIMITS.resultRows && size <= LIMITS.fileBytes) return void rows.push(row);
      const message = `a query gives more than ${LIMITS.resultRows} rows or ${LIMITS.fileBytes / 2 ** 20} MiB`;
      reject(failure("ERR_SHIRO_LIMIT", "result-too-large", message, undefined, "Narrow the query"));
    },
  };
}
