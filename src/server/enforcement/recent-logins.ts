import { createHmac, randomBytes } from "node:crypto";
import { getOrCreate } from "../../base/lazy.js";
import { ExpiringMap } from "./expiring-map.js";
import type { IdentityCache } from "./identity-cache.js";
import type { Authenticated, Claim } from "./login-results.js";

const LOGINS_KEPT = 10_000;

interface Recent {
  readonly digest: string;
  readonly claim: Claim;
  readonly result: Authenticated;
}

/** The passwords that worked a moment ago, so that a client which sends one with every request causes few binds. */
export class RecentLogins {
  readonly #identities: IdentityCache;
  readonly #lifetime: number;
  readonly #key = randomBytes(32);
  readonly #kept = new ExpiringMap<Recent>(LOGINS_KEPT);
  readonly #inProgress = new Map<string, Promise<Authenticated>>();

  constructor(identities: IdentityCache, lifetime: number) {
    this.#identities = identities;
    this.#lifetime = lifetime;
  }

  /** Runs one login for all the requests that offer the same from one address while it is in progress. */
  share(offer: readonly unknown[], logIn: () => Promise<Authenticated>): Promise<Authenticated> {
    const digest = this.#digestOf(offer);
    return getOrCreate(this.#inProgress, digest, () => logIn().finally(() => this.#inProgress.delete(digest)));
  }

  /** It does not depend on the password, so that the time of a locked login does not show whether that is right. */
  claimOf(user: string): Claim | undefined {
    return this.#kept.get(user)?.claim;
  }

  /** The login again, with today's roles, if the password is the same and the account has not changed. */
  async repeat(user: string, password: string): Promise<Authenticated | undefined> {
    const recent = this.#kept.get(user);
    if (recent?.digest !== this.#digestOf([user, password])) return undefined;
    const { access, name, credential } = recent.result.identity;
    const identity = await this.#identities.get(access.user, name);
    return identity?.credential === credential ? { ...recent.result, identity } : undefined;
  }

  /** `since` is a time before the password was checked. */
  keep(user: string, password: string, claim: Claim, result: Authenticated, since: number): void {
    this.#kept.set(user, { digest: this.#digestOf([user, password]), claim, result }, since + this.#lifetime);
  }

  #digestOf(values: readonly unknown[]): string {
    return createHmac("sha256", this.#key).update(JSON.stringify(values)).digest("base64");
  }
}
