import { whenUnlocked } from "../../sources/database/locks.js";
import { ExpiringMap } from "./expiring-map.js";
import { type Findings, type Identity, type IdentityReader, isAccount } from "./identity-reader.js";

const IDENTITIES_KEPT = 10_000;
/** How long an identity is kept when a server failed to give its roles, so that a repair takes effect soon. */
const INCOMPLETE_MS = 1000;

/** The identities of one loaded config, by principal. Only those of users who have logged in are kept. */
export class IdentityCache {
  readonly #reader: IdentityReader;
  readonly #lifetime: number;
  readonly #timeout: number;
  readonly #kept = new ExpiringMap<{ readonly identity: Identity; readonly foundAt: number }>(IDENTITIES_KEPT);
  readonly #loading = new Map<string, { readonly name: string; readonly identity: Promise<Identity | undefined> }>();
  #withdrawn: ReadonlySet<string> = new Set();

  /** `timeout` is how long to wait for a locked database. */
  constructor(reader: IdentityReader, lifetime: number, timeout: number) {
    this.#reader = reader;
    this.#lifetime = lifetime;
    this.#timeout = timeout;
  }

  /** Returns a promise only when the identity is not cached. Concurrent calls share one look-up. */
  get(principal: string, name = principal): Identity | Promise<Identity | undefined> {
    const kept = this.#kept.get(principal)?.identity;
    if (kept?.name === name) return kept;
    const shared = this.#loading.get(principal);
    if (shared?.name === name) return shared.identity;
    const identity: Promise<Identity | undefined> = this.#reader
      .find(principal)
      .then((findings) => this.renew(findings, name))
      .finally(() => {
        if (this.#loading.get(principal)?.identity === identity) this.#loading.delete(principal);
      });
    this.#loading.set(principal, { name, identity });
    return identity;
  }

  /** The identity of a user who is to be run as, unless there is certainly no such account, or it is disabled. */
  async existing(user: string): Promise<Identity | undefined> {
    const identity = await this.get(user);
    return identity && isAccount(identity) && !identity.isDisabled ? identity : undefined;
  }

  /** Makes the identity from these findings, and caches it. */
  async renew(findings: Findings, name: string): Promise<Identity | undefined> {
    const { user, foundAt, onServers } = findings;
    const [ofName] = await Promise.all([
      name === user ? undefined : this.#reader.find(name),
      ...onServers.map((one) => one.fetchGrants()),
    ]);
    // Local accounts are read and cached in one turn, so that no change to them can come in between.
    return whenUnlocked(this.#timeout, () => {
      if (this.#withdrawn.has(user) || this.#withdrawn.has(name)) return undefined;
      const identity = this.#reader.identify(ofName ? [findings, ofName] : [findings]);
      // A slow look-up must not replace the result of one that began later.
      if ((this.#kept.get(user)?.foundAt ?? 0) > foundAt) return identity;
      const lifetime = Math.min(this.#lifetime, onServers.every((one) => one.isComplete) ? Infinity : INCOMPLETE_MS);
      if (identity) this.#kept.set(user, { identity, foundAt }, foundAt + lifetime);
      else this.#kept.delete(user);
      return identity;
    });
  }

  /** Drops a principal's identity, or without one, all of them. */
  forget(principal?: string): void {
    for (const map of [this.#kept, this.#loading])
      if (principal === undefined) map.clear();
      else map.delete(principal);
  }

  /** The users who are treated as if their accounts were gone. */
  get withdrawn(): ReadonlySet<string> {
    return this.#withdrawn;
  }

  set withdrawn(users: ReadonlySet<string>) {
    this.#withdrawn = users;
    for (const user of users) this.forget(user);
  }
}
