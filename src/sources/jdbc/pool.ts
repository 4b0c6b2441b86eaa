// A few connections to one database, each lent out for one read-only transaction.

import { failure, isUnavailable, ShiroError } from "../../base/errors.js";
import { withTimeout } from "../../base/timeout.js";
import type { StepListener } from "../../engine/config/account-server.js";
import type { ServerSettings } from "../server-sections.js";
import { type Cell, ServerError } from "./client.js";
import { type Connection, connect } from "./connect.js";
import { isOutage, networkProblem } from "./failures.js";
import type { Target } from "./target.js";

export const MOST_CONNECTIONS = 4;
/** A firewall may silently drop a connection that is idle for long. */
const IDLE_MS = 30_000;

/** Runs a query. One that the database rejects resolves to the error, and an outage rejects. */
export type Run = (sql: string, parameters: readonly string[]) => Promise<Cell[][] | ServerError>;

export class Pool {
  readonly #target: Target;
  readonly #settings: ServerSettings;
  readonly #idle: { connection: Connection; timer: NodeJS.Timeout }[] = [];
  readonly #busy = new Set<Connection>();
  readonly #waiting: { resolve(): void; reject(error: unknown): void }[] = [];
  #lent = 0;
  #isClosed = false;

  constructor(target: Target, settings: ServerSettings) {
    this.#target = target;
    this.#settings = settings;
  }

  /** `work` must run its queries one after the other. */
  async reading<T>(work: (run: Run) => Promise<T>, onStep?: StepListener): Promise<T> {
    if (this.#lent < MOST_CONNECTIONS) this.#lent++;
    else await new Promise<void>((resolve, reject) => this.#waiting.push({ resolve, reject }));
    let connection: Connection | undefined;
    try {
      connection = await this.#begun(onStep);
      for (const step of connection.steps) onStep?.(step);
      const result = await work(this.#runOn(connection));
      await this.#wait(connection.client.run("rollback"));
      this.#keep(connection);
      return result;
    } catch (error) {
      connection?.socket.destroy();
      // Those who wait would each sit through the same timeout in turn.
      if (isUnavailable(error)) for (const { reject } of this.#waiting.splice(0)) reject(error);
      throw error;
    } finally {
      if (connection) this.#busy.delete(connection);
      const next = this.#waiting.shift();
      if (next) next.resolve();
      else this.#lent--;
    }
  }

  /** A query that is under way is cut off. */
  close(): void {
    this.#isClosed = true;
    for (const { socket } of this.#busy) socket.destroy();
    for (const { connection, timer } of this.#idle.splice(0)) {
      clearTimeout(timer);
      connection.client.end();
    }
  }

  async #begun(onStep: StepListener | undefined): Promise<Connection> {
    for (;;) {
      if (this.#isClosed) throw this.#outage("its connections have been closed");
      const kept = this.#idle.pop();
      clearTimeout(kept?.timer);
      const connection = kept?.connection ?? (await connect(this.#target, this.#settings, onStep));
      const askedAt = Date.now();
      try {
        await this.#wait(connection.client.begin(this.#settings.timeoutMs));
        this.#busy.add(connection);
        return connection;
      } catch (error) {
        connection.socket.destroy();
        // The server may have closed an idle connection, as in a restart, and still be there for a new one.
        if (!kept || Date.now() - askedAt >= this.#settings.timeoutMs) throw error;
      }
    }
  }

  #runOn({ client }: Connection): Run {
    return async (sql, parameters) => {
      const rejected = (error: unknown) =>
        error instanceof ServerError && !isOutage(error) ? error : Promise.reject(error);
      const result = await this.#wait(client.query(sql, parameters).catch(rejected));
      // PostgreSQL takes no further query in a transaction in which one has failed.
      if (result instanceof ServerError)
        await this.#wait(client.run("rollback").then(() => client.begin(this.#settings.timeoutMs)));
      return result;
    };
  }

  #keep(connection: Connection): void {
    const timer = setTimeout(() => {
      this.#idle.splice(this.#idle.indexOf(kept), 1);
      connection.client.end();
    }, IDLE_MS).unref();
    const kept = { connection, timer };
    this.#idle.push(kept);
    if (this.#isClosed) this.close();
  }

  async #wait<T>(answer: Promise<T>): Promise<T> {
    try {
      return await withTimeout(answer, this.#settings.timeoutMs);
    } catch (error) {
      if (error instanceof ShiroError) throw error;
      throw this.#outage(
        error instanceof ServerError ? error.message : networkProblem(error, this.#settings.timeoutMs),
      );
    }
  }

  #outage(why: string): ShiroError {
    const { address, at } = this.#target;
    const remedy = "Check that it is running. If it is only slow, raise [servers] timeout in .shirorc";
    return failure("ERR_SHIRO_UNAVAILABLE", "unavailable", `${address} is not available: ${why}`, at, remedy);
  }
}
