import { Socket } from "node:net";
import type { Pool, PoolClient } from "pg";
import { badArgument, failure, ShiroError, systemCode, unavailable } from "../../base/errors.js";
import { requireNow } from "../../base/lazy.js";
import { nameOfConfig } from "./names.js";
import type { Cell, Rows } from "./schema.js";
import { TABLES } from "./schema.js";
import type { Statement } from "./sqlite.js";
import { checkFormatVersion } from "./stored-document.js";
import type { Tables } from "./tables.js";

/** A login waits for at most two such timeouts, and must be refused within 2 s. */
const QUICK_MS = 900;
const SLOW_MS = 60_000;

/** A realm's tables in PostgreSQL. Its errors never contain the database password. */
export class Postgres {
  readonly label: string;
  readonly #pool: Pool;
  /** Tracked so that we can close them: the client leaves a socket open when it has no password to send. */
  readonly #sockets = new Set<Socket>();
  readonly #isServing: boolean;

  /** `patient` is for a command, which may wait longer to connect than a request can. */
  constructor(url: string, env: Readonly<Record<string, string | undefined>>, patient = false) {
    if (!URL.canParse(url))
      throw badArgument(
        "the PostgreSQL URL is malformed",
        "Write postgres://user@host:port/database, with the password in PGPASSWORD",
      );
    const pg = requireNow("pg") as typeof import("pg");
    const parsed = new URL(url);
    if (parsed.password === "" && env.PGPASSWORD) parsed.password = encodeURIComponent(env.PGPASSWORD);
    this.label = nameOfConfig(url);
    this.#isServing = !patient;
    this.#pool = new pg.Pool({
      connectionString: parsed.href,
      max: 2,
      connectionTimeoutMillis: patient ? 10_000 : QUICK_MS,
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

  /** A value that changes with any change to the tables. */
  revision(): Promise<string> {
    return this.#using(QUICK_MS, async (client) => {
      // The server does not notice that we have given up, and would keep a connection for each try that waits on a lock.
      const results = await client.query(
        `set local statement_timeout = ${QUICK_MS}; select revision from realm_revision`,
      );
      return [results].flat().at(-1)?.rows[0]?.revision ?? "";
    });
  }

  snapshot(): Promise<Tables> {
    return this.#using(SLOW_MS, async (client) => {
      // Without the locks, a table that is truncated and filled again meanwhile would seem empty.
      await client.query(
        `begin isolation level repeatable read read only; set local lock_timeout = ${SLOW_MS}; lock ${TABLES.map(({ name }) => name)} in access share mode`,
      );
      const tables = await this.#read(client);
      await client.query("commit");
      return tables;
    });
  }

  /** Calls `edit` with the tables while other edits are blocked, then runs the statements that it resolves to. */
  change<T>(edit: (tables: Tables) => Promise<{ result: T; statements: readonly Statement[] }>): Promise<T> {
    return this.#using(undefined, async (client) => {
      await client.query(
        `begin isolation level read committed; set local lock_timeout = ${SLOW_MS}; select 1 from realm_revision for update`,
      );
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

  async close(): Promise<void> {
    await this.#pool.end();
    for (const socket of this.#sockets) socket.unref();
  }

  async #read(client: PoolClient): Promise<Tables> {
    const rows: Rows = {};
    for (const { name, columns } of TABLES) {
      const text = `select ${Object.keys(columns).join(", ")} from ${name} order by ${name === "realm_format" || name === "roles" ? "1" : "1, 2"}`;
      rows[name] = (await client.query<Cell[]>({ text, rowMode: "array" })).rows;
      if (name === "realm_format") checkFormatVersion(`${rows[name]?.at(-1)?.[0] ?? "none"}`, this.label);
    }
    return { label: this.label, rows: rows as Required<Rows> };
  }

  /** A connection on which anything went wrong is closed, which also rolls its transaction back. */
  async #using<T>(timeout: number | undefined, work: (client: PoolClient) => Promise<T>): Promise<T> {
    let client: PoolClient | undefined;
    let timer: NodeJS.Timeout | undefined;
    const ignore = () => undefined;
    try {
      client = await this.#pool.connect();
      client.on("error", ignore);
      const late = new Promise<never>((_, reject) => {
        if (timeout) timer = setTimeout(() => reject(new Error("no answer")), this.#isServing ? timeout : SLOW_MS);
      });
      const result = await Promise.race([work(client), late]);
      client.off("error", ignore).release();
      return result;
    } catch (error) {
      client?.release(true);
      if (error instanceof ShiroError) throw error;
      if (/password must be/.test(`${error}`))
        throw unavailable(
          `PostgreSQL at ${this.label}`,
          new Error("it asks for a password, and PGPASSWORD is not set"),
        );
      if (systemCode(error) === "42501")
        throw failure(
          "ERR_SHIRO_UNAVAILABLE",
          "unavailable",
          (error as Error).message,
          { file: this.label },
          "Grant the role access to the realm's tables",
        );
      if (systemCode(error) !== "42P01") throw unavailable(`PostgreSQL at ${this.label}`, error);
      const remedy = "Load the script of export-sql --dialect postgres into it";
      throw failure(
        "ERR_SHIRO_INPUT",
        "foreign-database",
        "this database lacks the realm's tables",
        { file: this.label },
        remedy,
      );
    } finally {
      clearTimeout(timer);
    }
  }
}

export async function withPostgres<T>(
  url: string,
  env: Readonly<Record<string, string | undefined>>,
  use: (database: Postgres) => Promise<T>,
): Promise<T> {
  const database = new Postgres(url, env, true);
  try {
    return await use(database);
  } finally {
    await database.close();
  }
}
