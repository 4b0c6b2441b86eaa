import { reason } from "../../base/answer.js";
import type { RealmConfig } from "../../engine/config/model.js";
import { asEnabled, isDisabled } from "../../engine/credentials/disabled.js";
import type { Credentials } from "../../engine/credentials/expectation.js";
import { checkPassword } from "../../engine/realms/check-password.js";
import type { Attempt, Authorization, Realm, Token } from "../../engine/realms/realm.js";
import { authorizationOf, NOTHING } from "../../engine/subjects/suppose.js";
import type { CustomMatcher, CustomRealm } from "./extensions.js";

export type PasswordToken = Extract<Token, { kind: "password" }>;

function verdictOf(accepted: boolean, principal?: string): Attempt {
  return accepted
    ? { verdict: "allow", principal, reasons: [] }
    : { verdict: "deny", reasons: [reason("wrong-password", "the realm refuses the login")] };
}

export async function checkWith(
  matcher: CustomMatcher,
  { user, password }: PasswordToken,
  stored: Credentials | undefined,
): Promise<Attempt> {
  if (!stored) return { verdict: "deny", reasons: [reason("no-such-user", "there is no such user")] };
  // The matcher runs for a disabled account too, so that the refusal takes as long as any other.
  const matches = await matcher(
    { username: user, password: password.reveal() },
    { password: asEnabled(stored).password, salt: stored.salt },
  );
  return verdictOf(matches === true && !isDisabled(stored));
}

/**
 * A realm of the application. It is asynchronous, so a user's roles and permissions are fetched before the engine asks.
 */
export class BoundRealm implements Realm {
  readonly name: string;
  readonly #config: RealmConfig;
  readonly #own: CustomRealm;
  readonly #matcher: CustomMatcher | undefined;
  #offered: Authorization | undefined;

  constructor(config: RealmConfig, own: CustomRealm, matcher: CustomMatcher | undefined) {
    this.name = config.name;
    this.#config = config;
    this.#own = own;
    this.#matcher = matcher;
  }

  async authenticate(token: Token): Promise<Attempt> {
    if (this.#own.authenticate) {
      const offered =
        token.kind === "password"
          ? { type: "password", username: token.user, password: token.password.reveal() }
          : token.fields;
      const principal = await this.#own.authenticate(offered);
      return verdictOf(typeof principal === "string" && principal !== "", principal);
    }
    if (token.kind !== "password") return verdictOf(false);
    const stored = await this.#stored(token.user);
    if (this.#matcher) return checkWith(this.#matcher, token, stored);
    if (!stored) return { verdict: "deny", reasons: [reason("no-such-user", "there is no such user")] };
    return checkPassword(
      { ...stored, name: token.user, at: { file: "" } },
      token.password,
      this.#config.matcher ?? { kind: "clear" },
    );
  }

  /** Calling `offer` makes this result the one that the engine sees, until another result is offered. */
  async fetch(user: string): Promise<{ exists: boolean; stored: Credentials | undefined; offer(): void }> {
    const { authorize, storedPassword } = this.#own;
    const [held, stored] = await Promise.all([this.#own.authorize?.(user), this.#stored(user)]);
    const authorization = authorizationOf({
      roles: [held?.roles ?? []].flat(),
      permissions: [held?.permissions ?? []].flat(),
    });
    return {
      exists: storedPassword ? stored !== undefined : !authorize || Boolean(held),
      stored,
      offer: () => {
        this.#offered = authorization;
      },
    };
  }

  authorization(): Authorization {
    const offered = this.#offered ?? authorizationOf(NOTHING);
    this.#offered = undefined;
    return offered;
  }

  authorizationOfRoles(): Authorization {
    return authorizationOf(NOTHING);
  }

  similarUser(): undefined {
    return undefined;
  }

  async #stored(user: string): Promise<Credentials | undefined> {
    const stored = await this.#own.storedPassword?.(user);
    return stored ? { password: stored.password, salt: stored.salt && Buffer.from(stored.salt) } : undefined;
  }
}
