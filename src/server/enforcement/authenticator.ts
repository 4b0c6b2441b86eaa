import { Doubt, ifKnown } from "../../base/answer.js";
import { badArgument, failure, known } from "../../base/errors.js";
import { utf8 } from "../../base/java.js";
import { getOrCreate } from "../../base/lazy.js";
import { derive } from "../../engine/credentials/derive.js";
import { expectationOf } from "../../engine/credentials/expectation.js";
import { Password } from "../../engine/credentials/password.js";
import type { Recipe } from "../../engine/credentials/recipe.js";
import { isAffordable } from "../../engine/credentials/recipe.js";
import { authenticate } from "../../engine/subjects/authenticate.js";
import { addressKey } from "../session-stores/addresses.js";
import { Locked, RetryLimiter } from "../session-stores/retry-limit.js";
import type { RetryLimit, SessionStore } from "../session-stores/store.js";
import { accountKey } from "../session-stores/tokens.js";
import type { Events } from "./events.js";
import type { LivePolicy } from "./live-policy.js";
import type { Identity, LoadedConfig } from "./loaded-config.js";
import type { AuthenticationToken } from "./subject.js";

/** A login that worked. */
export interface Authenticated {
  readonly user: string;
  readonly identity: Identity;
}

/** A limit of 0 failures is no limit. */
export interface LoginLimits extends RetryLimit {
  readonly addressFailures: number;
}

/** How many accounts supply decoy hash recipes, which make a login for an unknown user take as long as a real one. */
const DECOYS = 64;
/** How many accounts of a realm are searched for them, so that a large one without hashes stalls no request. */
const DECOY_CANDIDATES = 2000;

/** Checks logins under the retry limits, so that an unknown user and a wrong password look alike. */
export class Authenticator {
  readonly #policy: LivePolicy;
  readonly #byName: RetryLimiter | undefined;
  readonly #byAddress: RetryLimiter | undefined;
  readonly #events: Events;
  readonly #decoys = new WeakMap<object, Recipe[]>();
  /** The fallback decoy, for realms whose accounts cannot be listed. */
  #lastRecipe: Recipe | undefined;

  constructor(policy: LivePolicy, store: SessionStore, limits: LoginLimits, events: Events) {
    const limiter = (failures: number, by: Locked["by"]) =>
      failures > 0 ? new RetryLimiter(store, { failures, lockTime: limits.lockTime }, by) : undefined;
    this.#policy = policy;
    this.#byName = limiter(limits.failures, "name");
    this.#byAddress = limiter(limits.addressFailures, "address");
    this.#events = events;
  }

  /** Rejects with `ERR_SHIRO_AUTHENTICATION`, whose one reason is `credentials` or `locked`. */
  async login(offered: AuthenticationToken, ip: string | undefined): Promise<Authenticated> {
    const loaded = await this.#policy.confirmed();
    const { type, username, password } = offered;
    if (type === "password" && (typeof username !== "string" || typeof password !== "string"))
      throw badArgument("the user name and password must be strings");
    const named = typeof username === "string" ? username : undefined;
    if (named !== undefined) loaded.forget(named);
    // Read the identity before checking the password. Otherwise, if the password changed in between, the session would
    // be tied to the new password and would survive the change.
    const before = named === undefined ? undefined : await loaded.identity(named);

    const check = async (): Promise<Authenticated | undefined> => {
      const user = await this.#principalOf(offered, loaded);
      if (user === undefined) return undefined;
      const identity = user === named ? before : await loaded.identity(user);
      return identity ? { user, identity } : undefined;
    };
    const address = named === undefined || ip === undefined ? undefined : addressKey(ip);
    const checkAddress = () =>
      this.#byAddress && address ? this.#byAddress.within({ account: address, exists: false }, check) : check();
    // The name comes first, so that a client which keeps sending an old password does not lock its whole address.
    const result =
      this.#byName && named !== undefined
        ? await this.#byName.within(
            { account: accountKey(countedName(named, loaded)), exists: before !== undefined },
            checkAddress,
          )
        : await checkAddress();
    if (result && !(result instanceof Locked)) return result;
    const cause = result ? "locked" : "credentials";
    const isCertainlyAccount = loaded.stores().some(({ store }) => named !== undefined && store.account(named));
    this.#events.emit({
      type: "login-failure",
      user: isCertainlyAccount ? named : undefined,
      reason: cause,
      ip,
      ...(result && { lockedBy: result.by }),
    });
    const message = result
      ? "there have been too many failed logins; try again later"
      : "the user name or password is wrong";
    throw failure("ERR_SHIRO_AUTHENTICATION", cause, message);
  }

  async #principalOf(offered: AuthenticationToken, loaded: LoadedConfig): Promise<string | undefined> {
    const { type, username: user = "" } = offered;
    const password = type === "password" ? new Password(offered.password) : undefined;
    const attempt = await authenticate(
      loaded.engine,
      password ? { kind: "password", user, password } : { kind: "other", fields: offered },
    );
    this.#lastRecipe = password?.recipe ?? this.#lastRecipe;
    if (attempt.verdict === "allow") return attempt.principal ?? user;
    // The same name always gets the same decoy, as a real account would always take the same time.
    const decoys =
      password && !password.recipe
        ? getOrCreate(this.#decoys, loaded.accountsVersion, () => recipesOf(loaded))
        : undefined;
    const decoy = decoys && (decoys[Buffer.from(accountKey(user)).readUInt32BE() % decoys.length] ?? this.#lastRecipe);
    if (decoy) await derive(decoy, utf8(offered.password ?? ""));
    return undefined;
  }
}

/** A realm that we cannot list may treat `Ann ` as `ann`, so such spellings must share one retry count. */
function countedName(user: string, loaded: LoadedConfig): string {
  const isExact =
    loaded.bindings.realms.length === 0 &&
    loaded.stores().every(({ realm }) => realm.kind !== "database" || !realm.hasOwnLoginQuery);
  return isExact ? user : foldedName(user);
}

export function foldedName(user: string): string {
  return user.normalize("NFKD").replace(/\p{M}/gu, "").trim().toLowerCase();
}

function recipesOf(loaded: LoadedConfig): Recipe[] {
  return loaded.stores().flatMap(({ realm: { matcher }, store }) => {
    const recipes: Recipe[] = [];
    let searched = 0;
    for (const name of matcher instanceof Doubt ? [] : (ifKnown(store.userNames())?.keys() ?? [])) {
      const account = store.account(name);
      const expectation = account && expectationOf(known(matcher), account);
      if (expectation?.kind === "hash" && isAffordable(expectation.recipe)) recipes.push(expectation.recipe);
      if (recipes.length === DECOYS || ++searched === DECOY_CANDIDATES) break;
    }
    return recipes;
  });
}
