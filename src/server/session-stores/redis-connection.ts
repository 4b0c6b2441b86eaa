import type { EventEmitter } from "node:events";
import { isIP } from "node:net";
import { unescape as unescapeUrl } from "node:querystring";
import type { Cluster, Redis, RedisOptions } from "ioredis";
import { badArgument, systemCode, unavailable } from "../../base/errors.js";
import { requireNow } from "../../base/lazy.js";

export type RedisClient = Redis | Cluster;

/** A request may wait this long for Redis, and then be refused, well within 2 s. */
const TIMEOUT_MS = 900;
const RETRY_MS = 200;

/** A connection to a single server or a cluster; it detects which. It keeps reconnecting until it is closed. */
export class RedisConnection {
  /** The URL without its password. */
  readonly label: string;
  readonly #seeds: readonly { readonly host: string; readonly port: number }[];
  readonly #options: RedisOptions;
  #client: RedisClient | undefined;
  #opening: Promise<void> | undefined;
  #closed = false;
  #lastError = "no answer";

  /** `urls` is one URL, or a comma-separated list of a cluster's nodes. */
  constructor(urls: string, password: string | undefined) {
    const parsed = `${urls}`
      .split(/,(?=\s*rediss?:\/\/)/)
      .map((text) => (URL.canParse(text.trim()) ? new URL(text.trim()) : undefined));
    const [first] = parsed;
    if (
      !first ||
      parsed.some((url) => !url?.hostname || !/^rediss?:$/.test(url.protocol) || !/^\/?\d*$/.test(url.pathname))
    ) {
      throw badArgument("that is no Redis URL", "Write redis://host:port, or rediss:// for TLS");
    }
    this.label = `${first.protocol}//${first.host}`;
    this.#seeds = parsed.flatMap((url) =>
      url ? { host: url.hostname.replace(/^\[|\]$/g, ""), port: Number(url.port || 6379) } : [],
    );
    this.#options = {
      username: unescapeUrl(first.username) || undefined,
      password: password || unescapeUrl(first.password) || undefined,
      db: Number(first.pathname.slice(1)),
      tls:
        first.protocol === "rediss:"
          ? { servername: isIP(this.#seeds[0]?.host ?? "") ? undefined : first.hostname }
          : undefined,
      connectTimeout: 2 * TIMEOUT_MS,
      socketTimeout: 2 * TIMEOUT_MS,
      // A command that we have given up on must not run later.
      autoResendUnfulfilledCommands: false,
      maxRetriesPerRequest: 0,
      // After a failover the name leads to the new master.
      reconnectOnError: ({ message }) => message.includes("READONLY"),
    };
  }

  /** Rejects with `ERR_SHIRO_UNAVAILABLE` on any failure, or once the timeout has passed. */
  async use<T>(work: (client: RedisClient) => Promise<T>, timeout = TIMEOUT_MS): Promise<T> {
    let timer: NodeJS.Timeout | undefined;
    let late = false;
    const run = async () => {
      if (!this.#client) await this.#open();
      if (late || this.#client?.status !== "ready") throw new Error(this.#lastError);
      return work(this.#client);
    };
    const giveUp = new Promise<never>((_, reject) => {
      timer = setTimeout(() => {
        late = true;
        reject(new Error("no answer"));
      }, timeout);
    });
    try {
      return await Promise.race([run(), giveUp]);
    } catch (error) {
      const isLost = error instanceof Error && error.name === "MaxRetriesPerRequestError";
      throw unavailable(`Redis at ${this.label}`, isLost ? new Error("the connection was lost") : error);
    } finally {
      clearTimeout(timer);
    }
  }

  close(): void {
    this.#closed = true;
    this.#client?.disconnect();
  }

  #open(): Promise<void> {
    this.#opening ??= this.#connect().finally(() => {
      this.#opening = undefined;
    });
    return this.#opening;
  }

  async #connect(): Promise<void> {
    const ioredis = requireNow("ioredis") as typeof import("ioredis");
    for (const seed of this.#seeds) {
      let client: RedisClient = this.#watched(
        new ioredis.Redis({
          ...this.#options,
          ...seed,
          lazyConnect: true,
          enableOfflineQueue: false,
          retryStrategy: () => RETRY_MS,
        }),
      );
      try {
        if (this.#closed) return;
        await client.connect();
        // If selecting the database failed, ioredis would carry on in database 0, so select it explicitly.
        if (this.#options.db) await client.select(this.#options.db);
        if ((await client.info("cluster")).includes("cluster_enabled:1")) {
          client.disconnect();
          const options = {
            lazyConnect: true,
            enableOfflineQueue: false,
            // With the ready check, a first connection to a cluster that is down never resolves or rejects.
            enableReadyCheck: false,
            slotsRefreshInterval: 2000,
            maxRedirections: 4,
            clusterRetryStrategy: () => RETRY_MS,
          };
          client = this.#watched(new ioredis.Cluster([...this.#seeds], { ...options, redisOptions: this.#options }));
          await client.connect();
        }
        this.#client = client;
        if (this.#closed) client.disconnect();
        return;
      } catch (error) {
        // For a failure to connect, the error event has already given a better message.
        if (error instanceof Error && error.name === "ReplyError") this.#lastError = error.message;
        client.disconnect();
      }
    }
  }

  #watched<T extends RedisClient>(client: T): T {
    (client as EventEmitter).on("error", (error: Error) => {
      this.#lastError = error.message || (systemCode(error) ?? "no answer");
    });
    return client;
  }
}
