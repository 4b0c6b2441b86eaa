import { Socket } from "node:net";
import type { ClientConfig, Pool, PoolClient, QueryResultRow } from "pg";
import { badArgument, ShiroError, systemCode, unavailable } from "../../base/errors.js";
import { requireNow } from "../../base/lazy.js";
import { withTimeout } from "../../base/timeout.js";
import { nameOfConfig } from "./names.js";
import {
  explainedWrites,
  lacksRights,
  lacksTables,
  onlyReads,
  QUICK_MS,
  type RemoteRealm,
  SLOW_MS,
  selectTables,
  type TablesEdit,
} from "./remote-realm.js";
import { type Cell, TABLES } from "./schema.js";
import type { Tables } from "./tables.js";

/** A realm's tables in PostgreSQL. */
export class Postgres implements RemoteRealm {
  readonly label: string;
  readonly title: string;
  activeAt = 0;
  readonly #pool: Pool;
  /** Tracked so that we can close them: the client leaves a socket open when it has no password to send. */
  readonly #sockets = new Set<Socket>();
  readonly #quickMs: number;
  readonly #slowMs: number;
  #lacksPassword = false;

  /** No limit is shorter than `patience`, in milliseconds. */
  constructor(url: string, env: Readonly<Record<string, string | undefined>>, patience: number) {
    if (!URL.canParse(url))
      throw badArgument(
        "the PostgreSQL URL is malformed",
        "Write postgres://user@host:port/database, with the password in PGPASSWORD",
      );
    const pg = requireNow("pg") as typeof import("pg");
    const parsed = new URL(url);
    if (parsed.password === "" && env.PGPASSWORD) parsed.password = encodeURIComponent(env.PGPASSWORD);
    this.label = nameOfConfig(url);
    this.title = `PostgreSQL at ${this.label}`;
    [this.#quickMs, this.#slowMs] = [Math.max(QUICK_MS, patience), Math.max(SLOW_MS, patience)];
    const sent = () => {
      this.activeAt = Date.now();
    };
    const observe = (client: import("pg").Client) => {
      client.connection.on("message", ({ name }: { name: string }) => {
        this.activeAt = Date.now();
        // The driver's own error for this has no code.
        if (name === "authenticationSASLContinue") this.#lacksPassword = !client.password;
      });
    };
    this.#pool = new pg.Pool({
      connectionString: parsed.href,
      max: 2,
      connectionTimeoutMillis: this.#quickMs,
      Client: class extends pg.Client {
        constructor(config?: ClientConfig) {
          super(config);
          observe(this);
        }
        override query(...args: unknown[]) {
          sent();
          return Reflect.apply(super.query, this, args);
        }
      },
      application_name: "shiro-cli",
      allowExitOnIdle: true,
      stream: () => {
        const socket = new Socket();
        this.#sockets.add(socket.once("close", () => this.#sockets.delete(socket)));
        return socket;
      },
    });
    // An idle connection that is lost is replaced on the next use.
    this.#pool.on("error", () => undefined);
  }

  /** The first row of a small query. */
  ask<Row extends QueryResultRow>(sql: string): Promise<Row | undefined> {
    return this.#using(this.#quickMs, async (client) => {
      // The server does not notice that we have given up, and would keep a connection for each try that waits on a lock.
      const results = await client.query<Row>(`set local statement_timeout = ${this.#quickMs}; ${sql}`);
      return [results].flat().at(-1)?.rows[0];
    });
  }

  /** Runs queries that all see the tables as they were at one moment. */
  reading<T>(read: (client: PoolClient) => Promise<T>): Promise<T> {
    return this.#using(this.#slowMs, async (client) => {
      // Without the locks, a table that is truncated and filled again meanwhile would seem empty.
      await client.query(
        `begin isolation level repeatable read read only; set local lock_timeout = ${this.#slowMs}; set local jit = off; lock ${TABLES.map(({ name }) => name)} in access share mode`,
      );
      const result = await read(client);
      await client.query("commit");
      return result;
    });
  }

  snapshot(): Promise<Tables> {
    return this.reading((client) => this.#read(client));
  }

  change<T>(edit: TablesEdit<T>): Promise<T> {
    return this.#using(undefined, async (client) => {
      await client.query(`begin isolation level read committed; set local lock_timeout = ${SLOW_MS}`);
      const { rowCount } = await client.query("select 1 from realm_revision for update");
      if (rowCount === 0) await client.query("lock realm_revision in exclusive mode");
      const { result, statements } = await edit(await this.#read(client));
      for (const { sql, row } of statements) {
        let count = 0;
        await client.query(
          sql.replaceAll("?", () => `$${++count}`),
          [...row],
        );
      }
      await client.query("commit");
      return result;
    });
  }

  async checkWritable(): Promise<void> {
    const sql = [...explainedWrites(), "select current_setting('transaction_read_only') as only_reads"].join("; ");
    if ((await this.ask<{ only_reads: string }>(sql))?.only_reads === "on") throw onlyReads(this.label);
  }

  async close(): Promise<void> {
    const isBusy = this.#pool.totalCount > this.#pool.idleCount;
    const ended = this.#pool.end();
    if (isBusy) for (const socket of this.#sockets) socket.destroy();
    await ended;
    for (const socket of this.#sockets) socket.unref();
  }

  #read(client: PoolClient): Promise<Tables> {
    return selectTables(this.label, async (text) => (await client.query<Cell[]>({ text, rowMode: "array" })).rows);
  }

  /** A connection on which anything went wrong is closed, which also rolls its transaction back. */
  async #using<T>(timeout: number | undefined, work: (client: PoolClient) => Promise<T>): Promise<T> {
    let client: PoolClient | undefined;
    const ignore = () => undefined;
    try {
      client = await this.#pool.connect();
      client.on("error", ignore);
      const result = await (timeout ? withTimeout(work(client), timeout) : work(client));
      client.off("error", ignore).release();
      return result;
    } catch (error) {
      client?.release(true);
      if (error instanceof ShiroError) throw error;
      if (!client && this.#lacksPassword && systemCode(error) === undefined)
        throw unavailable(this.title, new Error("it asks for a password, and PGPASSWORD is not set"));
      if (systemCode(error) === "42501") throw lacksRights(this.label, error as Error, "role");
      throw systemCode(error) === "42P01" ? lacksTables(this.label, "postgres") : unavailable(this.title, error);
    }
  }
}
