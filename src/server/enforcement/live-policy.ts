import type { Reason } from "../../base/answer.js";
import { reason } from "../../base/answer.js";
import { ShiroError, unavailable } from "../../base/errors.js";
import type { Source } from "../../sources/source.js";
import type { LoadedConfig } from "./loaded-config.js";
import type { Origin } from "./origins.js";

export interface LiveOptions {
  load(source: Source): LoadedConfig;
  /** Whether to watch for changes. A database server is always watched. */
  readonly watch: boolean;
  /** How long the rules and accounts of a database that is out of reach are still used, in milliseconds. */
  readonly staleFor: number;
  /** Called for a change that was made after `since`. `refusal` has the reasons if the new config was rejected. */
  changed(before: LoadedConfig, since: number, refusal?: readonly Reason[]): void;
}

const POLL_MS = 250;
/** How long a replaced config stays open, since requests in progress may still read its database. */
const LINGER_MS = 60_000;

/**
 * The config in force. An edit that loads replaces it atomically; any other edit leaves the last good config in place.
 */
export class LivePolicy {
  readonly #origin: Origin;
  readonly #options: LiveOptions;
  readonly #timer: NodeJS.Timeout | undefined;
  #loaded: LoadedConfig;
  #stamp: string;
  #lastSeen: string;
  #checkedAt = Date.now();
  #unchangedAt = Date.now();
  #problem: unknown;
  #checking: Promise<void> | undefined;

  private constructor(origin: Origin, options: LiveOptions, loaded: LoadedConfig, stamp: string) {
    this.#origin = origin;
    this.#options = options;
    this.#loaded = loaded;
    this.#stamp = stamp;
    this.#lastSeen = stamp;
    this.#timer = options.watch || origin.isRemote ? setInterval(() => this.#check(), POLL_MS).unref() : undefined;
  }

  static async open(origin: Origin, options: LiveOptions): Promise<LivePolicy> {
    try {
      const before = await origin.stamp(undefined);
      const loaded = options.load(await origin.read());
      const unchanged = before === (await origin.stamp(undefined));
      return new LivePolicy(origin, options, loaded, unchanged ? await origin.stamp(loaded) : "");
    } catch (error) {
      await origin.close();
      throw error;
    }
  }

  /** The last config that loaded, however stale it is. */
  get last(): LoadedConfig {
    return this.#loaded;
  }

  /** Throws `ERR_SHIRO_UNAVAILABLE` when its database has been out of reach for too long. */
  get current(): LoadedConfig {
    if (this.#origin.isRemote && Date.now() - this.#checkedAt > this.#options.staleFor + 2 * POLL_MS)
      throw this.#problem ?? unavailable("the database", new Error("no answer"));
    return this.#loaded;
  }

  /** Checks a remote database for changes first, because a login must not use stale accounts. */
  async confirmed(): Promise<LoadedConfig> {
    if (!this.#origin.isRemote) return this.#loaded;
    // A check that is already in progress may have queried the database before the change.
    if (this.#checking) await this.#checking;
    if (!this.#problem) await this.#check();
    if (this.#problem) throw this.#problem;
    return this.#loaded;
  }

  /** Reads everything again, whether or not it seems changed, and reports the outcome through `changed`. Never rejects. */
  async reload(): Promise<void> {
    while (this.#checking) await this.#checking;
    await this.#check(true);
    const problem = this.#problem;
    if (!problem) return;
    const reasons = problem instanceof ShiroError ? problem.reasons : [reason("unexpected", String(problem))];
    this.#options.changed(this.#loaded, this.#unchangedAt, reasons);
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    await this.#checking;
    this.#loaded.engine.close();
    await this.#origin.close();
  }

  #check(isForced = false): Promise<void> {
    this.#checking ??= this.#update(isForced)
      .then(
        () => {
          [this.#checkedAt, this.#problem] = [Date.now(), undefined];
        },
        (error) => {
          this.#problem = error;
        },
      )
      .finally(() => {
        this.#checking = undefined;
      });
    return this.#checking;
  }

  async #update(isForced: boolean): Promise<void> {
    const before = this.#loaded;
    const askedAt = Date.now();
    const stamp = await this.#origin.stamp(before);
    // An editor may be halfway through writing a file, so wait until two polls see the same stamp.
    const isSettled = this.#origin.isRemote || stamp === this.#lastSeen;
    this.#lastSeen = stamp;
    if (stamp === this.#stamp) this.#unchangedAt = askedAt;
    if (!isForced && (stamp === this.#stamp || !isSettled)) return;
    const refusal = await this.#adopt(() => this.#origin.read());
    if (refusal) {
      // Account changes apply even when the new rules do not load, so that a removed account stops working.
      const { withRulesOf } = this.#origin;
      if (withRulesOf) await this.#adopt(() => withRulesOf(before.source));
      before.forget();
    }
    this.#options.changed(before, this.#unchangedAt, refusal);
    this.#stamp = stamp;
  }

  /**
   * Resolves to the reasons if the new config is refused. Rejects if it cannot be read now, and so must be tried again.
   */
  async #adopt(read: () => Promise<Source>): Promise<readonly Reason[] | undefined> {
    const before = this.#loaded;
    let next: LoadedConfig | undefined;
    try {
      next = this.#options.load(await read());
      if (before.hasRules) next.requireRules();
      this.#loaded = next;
      setTimeout(() => before.engine.close(), LINGER_MS).unref();
      return undefined;
    } catch (error) {
      next?.engine.close();
      if (!(error instanceof ShiroError)) return [reason("unexpected", String(error))];
      if (error.code === "ERR_SHIRO_UNAVAILABLE" || /\blocked/.test(error.reasons[0]?.message ?? "")) throw error;
      return error.reasons;
    }
  }
}
