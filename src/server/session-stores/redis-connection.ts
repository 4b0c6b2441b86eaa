import type { EventEmitter } from "node:events";
import { isIP } from "node:net";
import type { Cluster, Redis, RedisOptions } from "ioredis";
import { systemCode, unavailable } from "../../base/errors.js";
import { requireNow } from "../../base/lazy.js";
import { STORE_TIMEOUT_MS, withTimeout } from "../../base/timeout.js";
import { Sentinels } from "./redis-sentinels.js";
import type { Endpoint, RedisUrl } from "./redis-url.js";
import { cutSilentConnections } from "./redis-watchdog.js";

export type RedisClient = Redis | Cluster;

const RETRY_MS = 200;
/** Opening a connection takes several round trips, so it may take this many times as long as a command. */
const OPENING_TRIPS = 5;
const ioredis = () => requireNow("ioredis") as typeof import("ioredis");

/**
 * A connection to a single server, a cluster, or the master that sentinels name. It tells the first two apart by itself,
 * and keeps reconnecting until it is closed.
 */
export class RedisConnection {
  timeout = STORE_TIMEOUT_MS;
  readonly #url: RedisUrl;
  readonly #sentinelPassword: string | undefined;
  /** The clients that are open or opening. */
  readonly #clients = new Set<RedisClient>();
  #client: RedisClient | undefined;
  #opening: Promise<void> | undefined;
  #sentinels: Sentinels | undefined;
  #sentinelClients: readonly Redis[] = [];
  /** The epoch of the master that we last turned to. */
  #epoch = Number.POSITIVE_INFINITY;
  #watchdog: NodeJS.Timeout | undefined;
  #closed = false;
  #lastError = "no answer";

  constructor(url: RedisUrl, sentinelPassword: string | undefined) {
    this.#url = url;
    this.#sentinelPassword = sentinelPassword;
  }

  /** False until it has connected. */
  get isOneServer(): boolean {
    return this.#client?.isCluster === false;
  }

  /** Rejects with `ERR_SHIRO_UNAVAILABLE` on any failure, or once the timeout has passed. */
  async use<T>(work: (client: RedisClient) => Promise<T>, timeout = this.timeout): Promise<T> {
    try {
      if (!this.#client) await this.#open();
      if (this.#client?.status !== "ready") throw new Error(this.#lastError);
      return await withTimeout(work(this.#client), timeout);
    } catch (error) {
      const isLost = error instanceof Error && error.name === "MaxRetriesPerRequestError";
      throw unavailable(`Redis at ${this.#url.label}`, isLost ? new Error("the connection was lost") : error);
    }
  }

  close(): void {
    this.#closed = true;
    clearInterval(this.#watchdog);
    this.#sentinels?.close();
    this.#disconnect();
  }

  #disconnect(): void {
    this.#client = undefined;
    for (const client of this.#clients) client.disconnect();
    this.#clients.clear();
  }

  /** Opening goes on after a caller has stopped waiting, and serves the next one. */
  async #open(): Promise<void> {
    if (this.#closed) throw new Error("the store is closed");
    this.#watchdog ??= cutSilentConnections(
      () => [...this.#sentinelClients, ...[...this.#clients].flatMap((one) => ("nodes" in one ? one.nodes() : one))],
      2 * this.timeout,
    );
    this.#opening ??= this.#connect().finally(() => {
      this.#opening = undefined;
    });
    const opening = this.#opening;
    for (let trips = 1; ; trips++) {
      const heard = this.#bytesRead();
      const isOver = await withTimeout(opening, this.timeout).then(
        () => true,
        () => false,
      );
      if (isOver) return;
      if (trips === OPENING_TRIPS || this.#bytesRead() === heard) throw new Error("no answer");
    }
  }

  #bytesRead(): number {
    const nodes = [...this.#clients].flatMap((one) => ("nodes" in one ? one.nodes() : one));
    return nodes.reduce((sum, node) => sum + (node.stream?.bytesRead ?? 0), 0);
  }

  async #connect(): Promise<void> {
    const { endpoints, master } = this.#url;
    if (master === undefined) {
      for (const endpoint of endpoints) if (!this.#client) await this.#connectTo(endpoint);
      return;
    }
    try {
      this.#sentinels ??= this.#watchSentinels(master);
      // A failover cuts short the connecting to the old master, and the new one is tried at once.
      for (let tried = -1; !this.#client; ) {
        const { epoch, ...endpoint } = await this.#sentinels.master();
        if (epoch <= tried) return;
        [this.#epoch, tried] = [epoch, epoch];
        await this.#connectTo(endpoint);
      }
    } catch (error) {
      this.#lastError = (error as Error).message;
    }
  }

  #watchSentinels(name: string): Sentinels {
    this.#sentinelClients = this.#url.endpoints.map((endpoint) =>
      new (ioredis().Redis)({
        ...this.#options(endpoint),
        ...endpoint,
        username: undefined,
        password: this.#sentinelPassword,
        db: 0,
        lazyConnect: true,
        enableOfflineQueue: false,
        enableReadyCheck: false,
        retryStrategy: () => null,
      }).on("error", () => undefined),
    );
    // An old master may go on answering, but it no longer hears of logouts.
    return new Sentinels(this.#sentinelClients, name, ({ epoch }) => epoch > this.#epoch && this.#disconnect());
  }

  async #connectTo(endpoint: Endpoint): Promise<void> {
    if (this.#closed) return;
    const { endpoints, master, db } = this.#url;
    const options = this.#options(master === undefined || isIP(endpoint.host) ? endpoints[0] : endpoint);
    const lazily = { lazyConnect: true, enableOfflineQueue: false };
    // With sentinels, a lost connection is not made again before they have been asked.
    const retryStrategy = () => (master === undefined ? RETRY_MS : null);
    let client: RedisClient = this.#watched(
      new (ioredis().Redis)({ ...options, ...endpoint, ...lazily, retryStrategy }),
    );
    try {
      await client.connect();
      // If selecting the database failed, ioredis would carry on in database 0, so select it explicitly.
      if (db) await client.select(db);
      if (master !== undefined) {
        if (!(await client.info("replication")).includes("role:master")) {
          this.#lastError = "the server that the sentinels name is not a master";
          return;
        }
      } else if ((await client.info("cluster")).includes("cluster_enabled:1") && !this.#closed) {
        this.#drop(client);
        const cluster = new (ioredis().Cluster)([...endpoints], {
          ...lazily,
          // With the ready check, a first connection to a cluster that is down never resolves or rejects.
          enableReadyCheck: false,
          slotsRefreshInterval: 2000,
          slotsRefreshTimeout: options.connectTimeout,
          maxRedirections: 4,
          clusterRetryStrategy: () => RETRY_MS,
          redisOptions: options,
        });
        client = this.#watched(cluster);
        await client.connect();
      }
      if (this.#clients.has(client)) this.#client = client;
    } catch (error) {
      // For a failure to connect, the error event has already given a better message.
      if (error instanceof Error && error.name === "ReplyError") this.#lastError = error.message;
    } finally {
      if (this.#client !== client) this.#drop(client);
    }
  }

  /** Under TLS, the certificate must have the name of `named`. */
  #options(named: Endpoint | undefined): RedisOptions & { connectTimeout: number } {
    const { username, password, db, isTls } = this.#url;
    return {
      username,
      password,
      db,
      tls: isTls ? { servername: isIP(named?.host ?? "") ? undefined : named?.host } : undefined,
      connectTimeout: Math.min(2 * this.timeout, 2 ** 31 - 1),
      disconnectTimeout: RETRY_MS,
      // A command that we have given up on must not run later.
      autoResendUnfulfilledCommands: false,
      maxRetriesPerRequest: 0,
      // After a failover the name leads to the new master.
      reconnectOnError: ({ message }) => message.includes("READONLY"),
    };
  }

  #drop(client: RedisClient): void {
    if (this.#client === client) this.#client = undefined;
    if (this.#clients.delete(client) && client.status !== "end") client.disconnect();
  }

  #watched<T extends RedisClient>(client: T): T {
    this.#clients.add(client);
    (client as EventEmitter)
      .on("error", (error: Error) => {
        this.#lastError = error.message || (systemCode(error) ?? "no answer");
      })
      .on("end", () => this.#drop(client));
    return client;
  }
}

/** Whether Redis answered with this error code, which is the first word of its reply. */
export function isReply(error: unknown, code: string): boolean {
  return error instanceof Error && error.name === "ReplyError" && error.message.startsWith(`${code} `);
}
