import { Doubt, doubt, ifKnown, type OrUnknown, type Position } from "../../base/answer.js";
import { known, orOutage } from "../../base/errors.js";
import type { AccountServer, ServerUser, StepListener } from "../config/account-server.js";
import type { Account, AccountStore, HeldRoles, WrittenGrant } from "../config/account-store.js";
import type { ServerRealmConfig } from "../config/model.js";

/** How many roles' grants are asked for at once. */
const AT_ONCE = 8;
const NO_ROLES: HeldRoles = new Map();

/**
 * What has been fetched from one realm's server, to be read synchronously. An outage is kept as a doubt about what was
 * asked for. `account` and `rolesOf` give only what is certain, so whoever reads them also asks `doubtAbout`.
 */
export class FetchedAccounts implements AccountStore {
  readonly #config: ServerRealmConfig;
  readonly #server: () => AccountServer;
  readonly #users = new Map<string, ServerUser>();
  readonly #grants = new Map<string, OrUnknown<readonly WrittenGrant[]>>();
  #everyone: OrUnknown<ReadonlyMap<string, ServerUser>> | undefined;
  #revision = 0;

  constructor(config: ServerRealmConfig, server: () => AccountServer) {
    this.#config = config;
    this.#server = server;
  }

  /** Fetches a user's account and roles, and with `withGrants` what the roles grant. Each is fetched only once. */
  async fetchUser(user: string, withGrants: boolean, onStep?: StepListener): Promise<void> {
    if (!this.#users.has(user)) {
      const found = await orOutage(() => this.#server().lookUp(user, onStep));
      this.#users.set(user, found instanceof Doubt ? this.#inDoubt(found) : found);
    }
    if (withGrants) await this.fetchRoles(this.rolesOf(user).keys());
  }

  async fetchRoles(roles: Iterable<string>): Promise<void> {
    const waiting = [...new Set(roles)].filter((role) => !this.#grants.has(role));
    let outage: Doubt | undefined;
    const work = async () => {
      for (let role = waiting.pop(); role !== undefined; role = waiting.pop()) {
        const asked = role;
        const grants = outage ?? (await orOutage(() => this.#server().grantsOf(asked)));
        if (grants instanceof Doubt) outage = grants;
        this.#grants.set(role, grants);
      }
    };
    await Promise.all(waiting.slice(0, AT_ONCE).map(work));
  }

  /** If anything about anyone is missing afterwards, the list as a whole is in doubt. */
  async fetchEveryone(): Promise<void> {
    if (this.#everyone) return;
    const everyone: OrUnknown<ReadonlyMap<string, ServerUser>> = await orOutage(() => this.#server().listUsers());
    if (!(everyone instanceof Doubt))
      for (const [name, user] of everyone) if (!this.#users.has(name)) this.#users.set(name, user);
    this.#everyone = everyone;
    await this.fetchRoles(this.definedRoles().keys());
  }

  forget(): void {
    this.#users.clear();
    this.#grants.clear();
    this.#everyone = undefined;
    this.#revision += 1;
  }

  /** What the server said of the user. Both parts are in doubt for a user who was not fetched. */
  user(name: string): ServerUser {
    return (
      this.#users.get(name) ?? this.#inDoubt(this.#everyone instanceof Doubt ? this.#everyone : this.#notFetched(name))
    );
  }

  /** Why we do not know all that these roles grant. */
  doubtAboutGrants(roles: Iterable<string>): Doubt | undefined {
    for (const role of roles) {
      const grants = this.#grants.get(role) ?? this.#notFetched(`the role ${role}`);
      if (grants instanceof Doubt) return grants;
    }
    return undefined;
  }

  doubtAbout(name: string): Doubt | undefined {
    const { account, roles } = this.user(name);
    if (roles instanceof Doubt) return roles;
    return this.doubtAboutGrants(roles.keys()) ?? (account instanceof Doubt ? account : undefined);
  }

  account(name: string): Account | undefined {
    return ifKnown(this.user(name).account);
  }

  rolesOf(name: string): HeldRoles {
    return ifKnown(this.user(name).roles) ?? NO_ROLES;
  }

  readonly grantsOf = (role: string): readonly WrittenGrant[] =>
    ifKnown(this.#grants.get(role) ?? known<never>(this.#notFetched(`the role ${role}`))) ?? [];

  revision(): string {
    return String(this.#revision);
  }

  userNames(): OrUnknown<ReadonlyMap<string, unknown>> {
    return this.#everyone ?? this.#notFetched("the list of users");
  }

  /** The list has these names too. It is in doubt if the roles or grants of someone on it are. */
  namesWithoutAccount(): OrUnknown<readonly string[]> {
    for (const { roles } of ifKnown(this.#everyone)?.values() ?? []) if (roles instanceof Doubt) return roles;
    return this.doubtAboutGrants(this.definedRoles().keys()) ?? [];
  }

  /** A server has no list of roles, so these are the ones that its users hold. */
  definedRoles(): ReadonlyMap<string, Position> {
    const roles = new Map<string, Position>();
    for (const name of ifKnown(this.#everyone)?.keys() ?? [])
      for (const [role, at] of this.rolesOf(name)) if (!roles.has(role)) roles.set(role, at);
    return roles;
  }

  #inDoubt(why: Doubt): ServerUser {
    return { account: why, roles: this.#config.givesNoRoles ? NO_ROLES : why };
  }

  #notFetched(what: string): Doubt {
    const { name, address, at } = this.#config;
    return doubt("not-looked-up", `${name} has not asked ${address} about ${what}`, at);
  }
}
