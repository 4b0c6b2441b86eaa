import { setTimeout as sleep } from "node:timers/promises";
import type { Reason } from "../../base/answer.js";
import { whenUnlocked } from "../../sources/database/locks.js";
import type { MirrorChange } from "../../sources/database/mirror.js";
import type { Source } from "../../sources/source.js";
import { usersChangedBetween, withdrawnUsers } from "./changed-accounts.js";
import { ConfigLoader, isPassing, reasonsOf } from "./config-loader.js";
import type { FollowedDatabase } from "./followed-database.js";
import type { LoadedConfig } from "./loaded-config.js";
import type { Origins } from "./origins.js";
import { WatchedFiles } from "./watched-files.js";

export interface LiveOptions {
  load(source: Source): LoadedConfig;
  readonly encoding: string | undefined;
  /** Whether to watch for changes. A config with a database server is always watched. */
  readonly watch: boolean;
  /** How long the rules and accounts of a database that is out of reach are still used, in milliseconds. */
  readonly staleFor: number;
  /** Called after each change. `refusal` has the reasons if some part of the config does not load. */
  reloaded(refusal: readonly Reason[] | undefined): void;
  /** Called with the users who were removed, or given another password, after `since`. */
  accountsChanged(users: Iterable<string> | AsyncIterable<string>, since: number): void;
}

const POLL_MS = 250;
/** When more users than this change at once, it is quicker to drop every cached identity. */
const MANY_USERS = 1000;
/** How often a config that was refused is tried again, since the cause may lie outside its files. */
const RETRY_MS = 1000;
/** How long the start, and a reload on demand, wait for a lock or an unfinished write. */
const PATIENCE_MS = 3000;
/** How long a lock on a SQLite realm may last before the node is not ready. A commit takes less. */
const READY_MS = 500;
/** How long a replaced config's databases stay open, since requests in progress may still read them. */
const LINGER_MS = 60_000;

/**
 * The config in force. An edit that loads replaces it atomically. Any other leaves the last good version of that part in
 * place.
 */
export class LivePolicy {
  readonly #databases: readonly FollowedDatabase[];
  readonly #files: WatchedFiles;
  readonly #loader: ConfigLoader;
  readonly #options: LiveOptions;
  /** The closing of replaced configs' servers, which waits for the calls in progress. */
  readonly #closing = new Set<Promise<void>>();
  #timer: NodeJS.Timeout | undefined;
  #loaded!: LoadedConfig;
  #refusal: readonly Reason[] | undefined;
  #retryAt = Infinity;
  #unchangedAt = Date.now();
  #isClosed = false;

  private constructor(origins: Origins, options: LiveOptions) {
    this.#databases = [origins.rules, origins.realm].flatMap((origin) => origin?.database ?? []);
    this.#options = options;
    this.#files = new WatchedFiles(this.#isWatching);
    this.#loader = new ConfigLoader(origins, this.#files, options.load);
  }

  static async open(origins: Origins, options: LiveOptions): Promise<LivePolicy> {
    const policy = new LivePolicy(origins, options);
    try {
      for (const database of policy.#databases) await database.open();
      policy.#loaded = await policy.#loadFirst();
    } catch (error) {
      await Promise.all(policy.#databases.map((database) => database.close()));
      throw error;
    }
    for (const database of policy.#databases) database.onChange = (change, since) => policy.#follow(change, since);
    if (policy.#isWatching) policy.#timer = setInterval(() => policy.#poll(), POLL_MS).unref();
    return policy;
  }

  /** The last config that loaded, however stale it is. */
  get last(): LoadedConfig {
    return this.#loaded;
  }

  /** Throws `ERR_SHIRO_UNAVAILABLE` when its database has been out of reach for too long. */
  get current(): LoadedConfig {
    for (const database of this.#databases) database.requireFresh(this.#options.staleFor + 2 * POLL_MS);
    return this.#loaded;
  }

  /** Checks a database server for changes first, because a login must not use stale accounts. */
  async confirmed(): Promise<LoadedConfig> {
    if (this.#databases.length > 0) await Promise.all(this.#databases.map((database) => database.confirm()));
    return this.#loaded;
  }

  /** Rejects unless every database and directory that a login needs can be read. */
  async checkReady(): Promise<void> {
    await this.confirmed();
    await whenUnlocked(READY_MS, () => this.#loaded.stores().map(({ store }) => store.revision()));
    await Promise.all(this.#loaded.servers.map((server) => server.ping()));
  }

  /** Reads everything again, whether or not it seems changed, and reports the outcome through `reloaded`. Never rejects. */
  async reload(): Promise<void> {
    const results = await Promise.allSettled(this.#databases.map((database) => database.reread()));
    const lost = results.flatMap((result) => (result.status === "rejected" ? reasonsOf(result.reason) : []));
    const deadline = Date.now() + PATIENCE_MS;
    for (this.#files.poll(); this.#files.isSettling && Date.now() < deadline; this.#files.poll()) await sleep(50);
    if (this.#isClosed) return;
    const refusal = [...lost, ...(this.#load(false).refusal ?? [])];
    this.#options.reloaded(refusal.length > 0 ? refusal : undefined);
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    clearInterval(this.#timer);
    this.#closeServersOf(this.#loaded);
    await Promise.all([...this.#closing, ...this.#databases.map((database) => database.close())]);
    await this.#loaded.engine.close();
  }

  #closeServersOf({ servers }: LoadedConfig): void {
    for (const server of servers) {
      const closing = server.close().finally(() => this.#closing.delete(closing));
      this.#closing.add(closing);
    }
  }

  get #isWatching(): boolean {
    return this.#options.watch || this.#databases.length > 0;
  }

  async #loadFirst(): Promise<LoadedConfig> {
    for (const deadline = Date.now() + PATIENCE_MS; ; this.#files.poll()) {
      try {
        return this.#loader.first();
      } catch (error) {
        if (!isPassing(error) || Date.now() > deadline) throw error;
      }
      await sleep(50);
    }
  }

  #poll(): void {
    for (const database of this.#databases) database.poll();
    const askedAt = Date.now();
    if (this.#files.poll()) this.#update(false);
    else if (askedAt >= this.#retryAt) this.#update(true);
    if (!this.#files.isSettling) this.#unchangedAt = askedAt;
  }

  /** The config reads its accounts from the database's copy, so only a change to the rules needs a new one. */
  #follow({ rules, grants, users, passwords }: MirrorChange, since: number): void {
    this.#loaded.accountsVersion = {};
    if (grants || users.length > MANY_USERS) this.#loaded.identities.forget();
    else for (const user of users) this.#loaded.identities.forget(user);
    this.#options.accountsChanged(passwords, since);
    if (rules) this.#update(false);
    else this.#options.reloaded(this.#refusal);
  }

  #update(isRetry: boolean): void {
    const earlier = JSON.stringify(this.#refusal);
    const { refusal, isPassing } = this.#load(isRetry);
    if (!isPassing && !(isRetry && refusal && JSON.stringify(refusal) === earlier)) this.#options.reloaded(refusal);
  }

  #load(isRetry: boolean) {
    const [before, startedAt] = [this.#loaded, Date.now()];
    const outcome = this.#loader.next(before, isRetry);
    const { loaded, refusal } = outcome;
    if (refusal && (!isRetry || loaded !== before)) {
      const earlier = before.identities.withdrawn;
      loaded.identities.withdrawn = withdrawnUsers(loaded, earlier, this.#files, this.#options.encoding);
      this.#options.accountsChanged(
        [...loaded.identities.withdrawn].filter((user) => !earlier.has(user)),
        Date.now(),
      );
    }
    this.#loaded = loaded;
    this.#refusal = outcome.isPassing ? undefined : refusal;
    // A large config is tried less often, so that trying takes a small share of the time.
    const pause = Math.max(outcome.isPassing ? 0 : RETRY_MS, 20 * (Date.now() - startedAt));
    this.#retryAt = refusal ? Date.now() + pause : Infinity;
    if (loaded !== before) {
      this.#closeServersOf(before);
      closeLater(before.stores().flatMap(({ store }) => store.close?.bind(store) ?? []));
      this.#options.accountsChanged(usersChangedBetween(before, loaded), this.#unchangedAt);
    }
    return outcome;
  }
}

/** A function of its own, so that the timer keeps nothing else of the old config alive. */
function closeLater(closers: readonly (() => void)[]): void {
  for (const close of closers) setTimeout(close, LINGER_MS).unref();
}
