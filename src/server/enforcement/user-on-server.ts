import { Doubt, type OrUnknown, reason } from "../../base/answer.js";
import { unanswered } from "../../base/errors.js";
import type { AccountServer, ServerLogin } from "../../engine/config/account-server.js";
import type { Account } from "../../engine/config/account-store.js";
import type { Credentials } from "../../engine/credentials/expectation.js";
import { checkPassword } from "../../engine/realms/check-password.js";
import { FetchedAccounts } from "../../engine/realms/fetched-accounts.js";
import type { Attempt, Realm } from "../../engine/realms/realm.js";
import { serverRealm } from "../../engine/realms/server-realm.js";
import { isUntraceable } from "../../sources/directory/names.js";
import { checkWith, type PasswordToken } from "./bound-realm.js";
import type { CustomMatcher } from "./extensions.js";
import type { RealmServer } from "./realm-server.js";

export type ServerAttempt = Attempt & Pick<ServerLogin, "accountState">;

const refused = (code: string, message: string): Attempt => ({ verdict: "deny", reasons: [reason(code, message)] });

/** What one realm's server held under one spelling of a name, at one moment. It never holds the result of an outage. */
export class UserOnServer {
  readonly server: RealmServer;
  /** Answers about the user's roles and permissions, once `fetchGrants` has resolved. */
  readonly realm: Realm;
  readonly #user: string;
  readonly #fetched: FetchedAccounts;
  #connected!: AccountServer;

  private constructor(server: RealmServer, user: string) {
    this.server = server;
    this.#user = user;
    this.#fetched = new FetchedAccounts(server.config, () => this.#connected);
    this.realm = serverRealm(server.config, this.#fetched, () => this.#connected);
  }

  /** Leaves the grants out, so that a stranger's login does not take longer for a name that has roles. */
  static async lookUp(server: RealmServer, user: string): Promise<UserOnServer> {
    const found = new UserOnServer(server, user);
    await found.#fetch(false);
    return found;
  }

  get account(): OrUnknown<Account | undefined> {
    return this.#fetched.user(this.#user).account;
  }

  /** What a session is tied to. A directory shows no password, so an account that it hides gives the same. */
  get credentials(): Credentials | undefined {
    const { account } = this;
    if (account instanceof Doubt) return this.#connected.logIn && { password: "" };
    return account?.defect ? undefined : account;
  }

  /** A directory may accept a name under which it shows no account. */
  get mayAccept(): boolean {
    return this.#connected.logIn !== undefined || this.account !== undefined;
  }

  /** Whether the server gave the user's roles, and all that they grant. */
  get isComplete(): boolean {
    return !this.#fetched.doubtAboutAccess(this.#user);
  }

  fetchGrants(): Promise<void> {
    return this.#fetch(true);
  }

  /** A stored password is the one that was looked up, so that the session is tied to the password that was checked. */
  async authenticate(token: PasswordToken, matcher: CustomMatcher | undefined): Promise<ServerAttempt> {
    const { user, password } = token;
    if (password.reveal() === "") return refused("empty-password", "the password is empty");
    // Each such name would get tries of its own, and a session that goes on after its account is disabled.
    if (this.#connected.logIn && isUntraceable(user))
      return refused("untraceable-name", "we cannot tell which account this name reaches");
    const bound = await this.server.use(async (server) => server.logIn?.(user, password));
    // After a bind, Shiro gives the matcher the submitted password as the stored one.
    if (bound?.verdict === "allow" && matcher)
      return { ...(await checkWith(matcher, token, { password: password.reveal() })), principal: bound.principal };
    if (bound) return bound;
    const { account } = this;
    if (account instanceof Doubt) return { verdict: "unknown", reasons: [account.reason] };
    if (!account) return refused("no-such-user", "there is no such user");
    if (account.defect) return { verdict: "deny", reasons: [account.defect] };
    return matcher ? checkWith(matcher, token, account) : checkPassword(account, password, this.server.config.matcher);
  }

  #fetch(withGrants: boolean): Promise<void> {
    return this.server.use(async (server) => {
      this.#connected = server;
      await this.#fetched.fetchUser(this.#user, withGrants);
      const { outage } = this.#fetched;
      if (outage) throw unanswered([outage.reason]);
    });
  }
}
