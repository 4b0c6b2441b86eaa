import { Doubt, doubt, ifKnown, type OrUnknown, type Position } from "../../base/answer.js";
import { known, orOutage } from "../../base/errors.js";
import type { AccountServer, ServerUser, StepListener } from "../config/account-server.js";
import type { Account, AccountStore, HeldRoles, WrittenGrant } from "../config/account-store.js";
import type { ServerRealmConfig } from "../config/model.js";

/** How many questions one server is asked at a time. */
const AT_ONCE = 8;
/** Up to this many names that a server did not list are all looked up. Of more, only those that resemble a listed one. */
const FEW_NAMES = 200;
const NO_ROLES: HeldRoles = new Map();
const NOBODY: ServerUser = { account: undefined, roles: NO_ROLES };

/**
 * What has been fetched from one realm's server, to be read synchronously. An outage is kept as a doubt about what was
 * asked for. `account` and `rolesOf` give only what is certain, so whoever reads them also asks for the doubts.
 */
export class FetchedAccounts implements AccountStore {
  readonly #config: ServerRealmConfig;
  readonly #server: () => AccountServer;
  readonly #users = new Map<string, ServerUser>();
  readonly #grants = new Map<string, OrUnknown<readonly WrittenGrant[]>>();
  #everyone: OrUnknown<ReadonlyMap<string, ServerUser>> | undefined;
  #outage: Doubt | undefined;
  #revision = 0;

  constructor(config: ServerRealmConfig, server: () => AccountServer) {
    this.#config = config;
    this.#server = server;
  }

  /** The first failure of the server. After it the server is not asked again, so that nobody waits for many timeouts. */
  get outage(): Doubt | undefined {
    return this.#outage;
  }

  /** Fetches a user's account and roles, and with `withGrants` what the roles grant. Each is fetched only once. */
  async fetchUser(user: string, withGrants: boolean, onStep?: StepListener): Promise<void> {
    if (!this.#users.has(user)) {
      const found = await this.#ask((server) => server.lookUp(user, onStep));
      this.#users.set(user, found instanceof Doubt ? this.#inDoubt(found) : found);
    }
    if (withGrants) await this.fetchRoles(this.rolesOf(user).keys());
  }

  async fetchUsers(users: readonly string[]): Promise<void> {
    await forEach(users, (user) => this.fetchUser(user, false));
    await this.fetchRoles(users.flatMap((user) => [...this.rolesOf(user).keys()]));
  }

  /** Like `fetchUsers` for the names of other realms. The server may take one for another spelling of a name that it listed. */
  fetchNamesakes(users: readonly string[]): Promise<void> {
    const [listed, others] = [ifKnown(this.#everyone), users.filter((user) => !this.#users.has(user))];
    if (!listed || others.length <= FEW_NAMES) return this.fetchUsers(others);
    const outlines = new Set(Array.from(listed.keys(), outline));
    for (const user of others) if (!outlines.has(outline(user))) this.#users.set(user, NOBODY);
    return this.fetchUsers(others);
  }

  /**
   * Fetches a made-up name, since a query may give roles to any name. If Shiro's look-up fails for it, as Knox's does for
   * a name without an entry, that says nothing about a user of a server that listed them all.
   */
  async fetchStranger(name: string): Promise<void> {
    await this.fetchUser(name, true);
    if (ifKnown(this.#everyone) && !this.#outage && this.user(name).roles instanceof Doubt)
      this.#users.set(name, NOBODY);
  }

  fetchRoles(roles: Iterable<string>): Promise<void> {
    return forEach(this.#config.givesNoRoles ? [] : roles, async (role) => {
      if (!this.#grants.has(role)) this.#grants.set(role, await this.#ask((server) => server.grantsOf(role)));
    });
  }

  async fetchEveryone(): Promise<void> {
    if (this.#everyone) return;
    const everyone = await this.#ask<ReadonlyMap<string, ServerUser>>((server) => server.listUsers());
    if (!(everyone instanceof Doubt)) for (const [name, user] of everyone) this.#users.set(name, user);
    this.#everyone = everyone;
    await this.fetchRoles(this.definedRoles().keys());
  }

  forget(): void {
    this.#users.clear();
    this.#grants.clear();
    [this.#everyone, this.#outage] = [undefined, undefined];
    this.#revision += 1;
  }

  /** What the server said of the user. It is in doubt for a user who was not fetched. */
  user(name: string): ServerUser {
    return this.#users.get(name) ?? this.#inDoubt(this.#notFetched(name));
  }

  /** Why we do not know all that these roles grant. */
  doubtAboutGrants(roles: Iterable<string>): Doubt | undefined {
    return Array.from(roles, (role) => this.#grantsOf(role)).find((grants) => grants instanceof Doubt);
  }

  doubtAboutAccess(name: string): Doubt | undefined {
    const { roles } = this.user(name);
    return roles instanceof Doubt ? roles : this.doubtAboutGrants(roles.keys());
  }

  doubtAboutAccount(name: string): Doubt | undefined {
    const { account } = this.user(name);
    return account instanceof Doubt ? account : undefined;
  }

  account(name: string): Account | undefined {
    return ifKnown(this.user(name).account);
  }

  rolesOf(name: string): HeldRoles {
    return ifKnown(this.user(name).roles) ?? NO_ROLES;
  }

  readonly grantsOf = (role: string): readonly WrittenGrant[] => {
    if (!this.#grants.has(role)) known(this.#grantsOf(role));
    return ifKnown(this.#grantsOf(role)) ?? [];
  };

  revision(): string {
    return String(this.#revision);
  }

  userNames(): OrUnknown<ReadonlySet<string>> {
    const everyone = this.#everyone ?? this.#notFetched("all its users");
    return everyone instanceof Doubt ? everyone : new Set(this.#listed().filter((name) => this.user(name).account));
  }

  namesWithoutAccount(): readonly string[] {
    return this.#listed().filter((name) => !this.user(name).account);
  }

  whyIncomplete(): Doubt | undefined {
    return this.#outage ?? Array.from(this.#listed(), (name) => this.doubtAboutAccess(name)).find(Boolean);
  }

  /** A server has no list of roles. These are the ones that its users hold, and those that were asked about and grant something. */
  definedRoles(): ReadonlyMap<string, Position> {
    const roles = new Map<string, Position>();
    for (const name of this.#users.keys()) for (const [role, at] of this.rolesOf(name)) roles.set(role, at);
    for (const role of this.#grants.keys()) {
      const [first] = this.grantsOf(role);
      if (first) roles.set(role, first.at);
    }
    return roles;
  }

  async #ask<T>(call: (server: AccountServer) => Promise<OrUnknown<T>>): Promise<OrUnknown<T>> {
    const result = this.#outage ?? (await orOutage(async () => ({ value: await call(this.#server()) })));
    if (!(result instanceof Doubt)) return result.value;
    this.#outage = result;
    return result;
  }

  #listed(): string[] {
    return [...(ifKnown(this.#everyone)?.keys() ?? [])];
  }

  #grantsOf(role: string): OrUnknown<readonly WrittenGrant[]> {
    if (this.#config.givesNoRoles) return [];
    return this.#grants.get(role) ?? this.#notFetched(`the role ${role}`);
  }

  #inDoubt(why: Doubt): ServerUser {
    return { account: why, roles: this.#config.givesNoRoles ? NO_ROLES : why };
  }

  #notFetched(what: string): Doubt {
    const { name, address, at } = this.#config;
    const remedy = "In a program, get the Subject from login or lookUp";
    return doubt("not-looked-up", `${name} has not asked ${address} about ${what}`, at, remedy);
  }
}

/** A name without what a server may ignore: a domain, letter case, accents and spaces. */
function outline(name: string): string {
  return name
    .replace(/^.*\\|@.*$/gs, "")
    .normalize("NFKD")
    .toUpperCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
}

async function forEach(items: Iterable<string>, work: (item: string) => Promise<void>): Promise<void> {
  const waiting = new Set(items).values();
  const worker = async () => {
    for (const item of waiting) await work(item);
  };
  await Promise.all(Array.from({ length: AT_ONCE }, worker));
}
