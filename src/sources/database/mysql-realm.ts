import { connect, type Socket } from "node:net";
import type { Connection } from "mysql2/promise";
import { badArgument, ShiroError, systemCode, unavailable } from "../../base/errors.js";
import { withTimeout } from "../../base/timeout.js";
import type { Environment } from "../../engine/config/context.js";
import { mysqlOver } from "./mysql-link.js";
import { type MysqlAddress, mysqlAddressOf } from "./mysql-url.js";
import { nameOfConfig } from "./names.js";
import {
  explainedWrites,
  lacksRights,
  lacksTables,
  QUICK_MS,
  type RemoteRealm,
  SLOW_MS,
  selectTables,
  type TablesEdit,
} from "./remote-realm.js";
import { type Cell, MYSQL_LENGTHS, TABLES } from "./schema.js";
import type { Tables } from "./tables.js";

export type Select = (sql: string) => Promise<Cell[][]>;

/** A realm's tables in MySQL or MariaDB. It has one connection, so its calls must not overlap. */
export class MysqlRealm implements RemoteRealm {
  readonly label: string;
  readonly title: string;
  readonly #address: MysqlAddress;
  readonly #quickMs: number;
  readonly #slowMs: number;
  #link: { readonly socket: Socket; readonly connection: Connection } | undefined;
  #isBusy = false;
  #isClosed = false;
  #activity = { at: 0, bytesRead: 0 };

  /** No limit is shorter than `patience`, in milliseconds. */
  constructor(url: string, env: Environment, patience: number) {
    this.#address = mysqlAddressOf(url, env);
    this.label = nameOfConfig(url);
    this.title = `MySQL at ${this.label}`;
    [this.#quickMs, this.#slowMs] = [Math.max(QUICK_MS, patience), Math.max(SLOW_MS, patience)];
  }

  get activeAt(): number {
    if ((this.#link?.socket.bytesRead ?? 0) !== this.#activity.bytesRead) this.#noteActivity();
    return this.#activity.at;
  }

  /** Runs queries that all see the tables as they were at one moment. */
  reading<T>(read: (select: Select) => Promise<T>): Promise<T> {
    return this.#transaction("read only", this.#slowMs, async (select) => {
      // Opening all the tables first keeps any from being truncated or replaced between two queries.
      await select(`select 1 from ${TABLES.map(({ name }) => name)} limit 0`);
      return read(select);
    });
  }

  snapshot(): Promise<Tables> {
    return this.reading((select) => selectTables(this.label, select));
  }

  change<T>(edit: TablesEdit<T>): Promise<T> {
    return this.#transaction("read write", undefined, async (select, connection) => {
      // Edits take turns at this row. The shared locks hold up plain SQL that writes, but nobody who reads.
      await select("select version from realm_format for update");
      const tables = await selectTables(this.label, (sql) => select(`${sql} lock in share mode`));
      const { result, statements } = await edit(tables);
      for (const { sql, row } of statements) {
        // Every table that is written to in this way has a role_name.
        const translated = sql.replace("on conflict do nothing", "on duplicate key update role_name = role_name");
        await connection.execute(translated, [...row]);
      }
      return result;
    });
  }

  checkWritable(): Promise<void> {
    return this.#transaction("read write", this.#quickMs, async (select) => {
      for (const sql of explainedWrites()) await select(sql);
    });
  }

  async close(): Promise<void> {
    const link = this.#link;
    this.#isClosed = true;
    // Without a goodbye the server logs an aborted connection.
    if (link && !this.#isBusy && !link.socket.destroyed) await link.connection.end().catch(() => undefined);
    link?.socket.destroy();
  }

  /** A connection on which anything went wrong is closed, which also rolls its transaction back. */
  async #transaction<T>(
    access: "read only" | "read write",
    timeout: number | undefined,
    work: (select: Select, connection: Connection) => Promise<T>,
  ): Promise<T> {
    const run = async (connection: Connection) => {
      const select: Select = async (sql) => {
        this.#noteActivity();
        return (await connection.query(sql))[0] as Cell[][];
      };
      await withTimeout(select(`start transaction ${access}`), this.#quickMs);
      const result = await work(select, connection);
      await select("commit");
      return result;
    };
    try {
      this.#isBusy = true;
      const running = run(await withTimeout(this.#connect(), this.#quickMs));
      return await (timeout ? withTimeout(running, timeout) : running);
    } catch (error) {
      this.#link?.socket.destroy();
      throw this.#explain(error);
    } finally {
      this.#isBusy = false;
      this.#link?.socket.unref();
    }
  }

  async #connect(): Promise<Connection> {
    if (this.#isClosed) throw new Error("the connection was closed");
    if (this.#link?.socket.writable) {
      this.#link.socket.ref();
      return this.#link.connection;
    }
    const { socketPath, port, ...login } = this.#address;
    const socket = socketPath
      ? connect(socketPath)
      : connect({ host: login.host, port, noDelay: true, keepAlive: true });
    const connection = mysqlOver(socket, login)
      .on("error", () => socket.destroy())
      .promise();
    this.#link = { socket, connection };
    this.#noteActivity();
    await connection.connect();
    const seconds = Math.ceil(this.#slowMs / 1000);
    await connection.query("set session transaction isolation level repeatable read");
    // Whatever the server's defaults are, a name must never be cut short to fit, nor a result.
    await connection.query(
      `set names utf8mb4, sql_mode = 'STRICT_ALL_TABLES', sql_select_limit = 18446744073709551615,
        lock_wait_timeout = ${seconds}, innodb_lock_wait_timeout = ${seconds}`,
    );
    return connection;
  }

  #noteActivity(): void {
    this.#activity = { at: Date.now(), bytesRead: this.#link?.socket.bytesRead ?? 0 };
  }

  #explain(error: unknown): ShiroError {
    if (error instanceof ShiroError) return error;
    const code = systemCode(error);
    if (code === "ER_NO_SUCH_TABLE") return lacksTables(this.label, "mysql");
    if (code === "ER_TABLEACCESS_DENIED_ERROR" || code === "ER_COLUMNACCESS_DENIED_ERROR")
      return lacksRights(this.label, error as Error, "user");
    if (code === "ER_DATA_TOO_LONG") {
      const limits = `a name may have ${MYSQL_LENGTHS.name} characters and a permission ${MYSQL_LENGTHS.permission}`;
      return badArgument(`nothing was changed, because a value is too long for MySQL: ${limits}`, "Shorten it");
    }
    const lacksPassword = code === "ER_ACCESS_DENIED_ERROR" && this.#address.password === "";
    return unavailable(
      this.title,
      lacksPassword ? new Error("it asks for a password, and MYSQL_PWD is not set") : error,
    );
  }
}
