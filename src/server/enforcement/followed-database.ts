import { ShiroError, unavailable } from "../../base/errors.js";
import { STEP_MS, withTimeout } from "../../base/timeout.js";
import type { Environment } from "../../engine/config/context.js";
import { type ChangeFinder, Mirror, type MirrorChange } from "../../sources/database/mirror.js";
import { openRemote } from "../../sources/database/open-remote.js";
import type { RemoteRealm } from "../../sources/database/remote-realm.js";

/**
 * A realm database on a server, while it is enforced. A slow check is left to finish, so that the copy catches up however
 * far away the server is. Only those who wait for it give up, once the server has been silent for `timeout`.
 */
export class FollowedDatabase {
  readonly mirror: Mirror;
  /** Called for a change that was made after `since`. */
  onChange: ((change: MirrorChange, since: number) => void) | undefined;
  readonly #database: RemoteRealm;
  readonly #finder: ChangeFinder;
  readonly #timeout: number;
  #checking: Promise<void> | undefined;
  #askedAt = 0;
  /** When the last check that succeeded began, and when it ended. */
  #unchangedAt = 0;
  #checkedAt = 0;
  #problem: ShiroError | undefined;

  constructor(url: string, env: Environment, timeout: number) {
    const { realm, finder } = openRemote(url, env, timeout);
    this.#database = realm;
    this.#finder = finder;
    this.mirror = new Mirror(realm.label, finder);
    this.#timeout = timeout;
  }

  async open(): Promise<void> {
    this.#unchangedAt = Date.now();
    await this.mirror.update(() => undefined);
    this.#checkedAt = Date.now();
  }

  /** Starts a check that nobody waits for, unless the server needs a rest. */
  poll(): void {
    if (Date.now() >= (this.#finder.restsUntil ?? 0)) void this.#check();
  }

  /** Starts a check, unless one is in progress. Never rejects. */
  #check(): Promise<void> {
    this.#checking ??= this.#update().finally(() => {
      this.#checking = undefined;
    });
    return this.#checking;
  }

  /** Rejects unless the copy has every change that was committed before this call. */
  async confirm(): Promise<void> {
    if (this.#problem) throw this.#problem;
    // A check that is already in progress may have queried the database before the change.
    if (this.#checking) await this.#waitFor(this.#checking);
    await this.#waitFor(this.#check());
  }

  /** Reads every row again. */
  async reread(): Promise<void> {
    while (this.#checking) await this.#waitFor(this.#checking);
    this.mirror.distrust();
    await this.#waitFor(this.#check());
  }

  /** Throws if the database is out of reach, and the copy was last confirmed more than `age` milliseconds ago. */
  requireFresh(age: number): void {
    if (Date.now() - this.#checkedAt <= age) return;
    if (this.#problem) throw this.#problem;
    if (this.#checking && this.#patienceLeft() <= 0) throw this.#silence();
  }

  async close(): Promise<void> {
    await this.#database.close();
    await this.#checking;
  }

  async #update(): Promise<void> {
    this.#askedAt = Date.now();
    try {
      await this.mirror.update((change) => this.onChange?.(change, this.#unchangedAt));
      [this.#unchangedAt, this.#checkedAt, this.#problem] = [this.#askedAt, Date.now(), undefined];
    } catch (error) {
      this.#problem =
        error instanceof ShiroError
          ? new ShiroError("ERR_SHIRO_UNAVAILABLE", error.reasons)
          : unavailable(this.#database.title, error);
    }
  }

  async #waitFor(check: Promise<void>): Promise<void> {
    while (this.#checking === check) {
      const { activeAt } = this.#database;
      await withTimeout(check, Math.max(STEP_MS, this.#patienceLeft())).catch(() => {
        if (this.#database.activeAt === activeAt) throw this.#silence();
      });
    }
    if (this.#problem) throw this.#problem;
  }

  #patienceLeft(): number {
    return Math.max(this.#askedAt, this.#database.activeAt) + this.#timeout - Date.now();
  }

  #silence(): ShiroError {
    return unavailable(this.#database.title, new Error("no answer, or a table is locked"));
  }
}
