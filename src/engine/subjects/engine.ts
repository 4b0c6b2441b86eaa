import { Doubt, ifKnown, type OrUnknown } from "../../base/answer.js";
import { getOrCreate } from "../../base/lazy.js";
import type { AccountServer, StepListener } from "../config/account-server.js";
import type { AccountStore } from "../config/account-store.js";
import type { ReadableRealmConfig, RealmConfig, SecurityConfig, ServerRealmConfig } from "../config/model.js";
import { FetchedAccounts } from "../realms/fetched-accounts.js";
import { opaqueRealm } from "../realms/opaque-realm.js";
import { openStore, readableRealm } from "../realms/readable-realm.js";
import type { Realm } from "../realms/realm.js";
import { serverRealm } from "../realms/server-realm.js";
import { Access } from "./access.js";

/**
 * A config with its realms ready to be asked. The library and every command answer through one of these. Its checks are
 * synchronous, so what they need from a server is fetched first. An outage makes the answers that depend on it unknown.
 */
export class Engine {
  readonly config: SecurityConfig;
  readonly authenticating: OrUnknown<readonly Realm[]>;
  readonly authorizing: OrUnknown<readonly Realm[]>;
  /** The active realms that are on a server. */
  readonly serverRealms: readonly ServerRealmConfig[];
  readonly #stores = new Map<ReadableRealmConfig, AccountStore>();
  readonly #fetched = new Map<ServerRealmConfig, FetchedAccounts>();
  readonly #servers = new Map<ServerRealmConfig, AccountServer>();

  /** Hears of each server just before it is first asked. */
  onConnect: ((realm: ServerRealmConfig) => void) | undefined;

  /** `bind` can replace one of our realms with the application's own. */
  constructor(config: SecurityConfig, bind?: (config: RealmConfig, usual: Realm, store: () => AccountStore) => Realm) {
    const realms = new Map<RealmConfig, Realm>();
    const open = (realm: RealmConfig) => {
      const usual = this.#usualRealm(realm);
      return bind?.(realm, usual, () => this.store(realm as ReadableRealmConfig)) ?? usual;
    };
    const openAll = (list: OrUnknown<readonly RealmConfig[]>) =>
      list instanceof Doubt ? list : list.map((realm) => getOrCreate(realms, realm, () => open(realm)));
    this.config = config;
    this.authenticating = openAll(config.authenticating);
    this.authorizing = openAll(config.authorizing);
    this.serverRealms = this.activeRealms.filter((realm) => realm.kind === "server");
  }

  access(user: string): Access {
    return new Access(user, this.authorizing, this.config.file);
  }

  store(realm: ReadableRealmConfig): AccountStore {
    if (realm.kind === "server") return this.#fetchedFrom(realm);
    return getOrCreate(this.#stores, realm, () => openStore(realm));
  }

  server(realm: ServerRealmConfig): AccountServer {
    if (!this.#servers.has(realm)) this.onConnect?.(realm);
    return getOrCreate(this.#servers, realm, () => realm.openServer());
  }

  /** Whether the realm's server checks passwords itself, as a directory does, so that we never see them. */
  hidesPasswords(realm: RealmConfig): boolean {
    return realm.kind === "server" && this.server(realm).logIn !== undefined;
  }

  /** Fetches what `access` needs for a user. It asks no realm that gives no roles. */
  async fetchAccess(user: string, onStep?: StepListener): Promise<void> {
    const authorizing = ifKnown(this.config.authorizing) ?? [];
    for (const realm of this.serverRealms.filter((one) => !one.givesNoRoles && authorizing.includes(one)))
      await this.#fetchedFrom(realm).fetchUser(
        user,
        true,
        onStep && ((step) => onStep({ ...step, realm: realm.name })),
      );
  }

  /** Fetches the accounts, roles and grants of these users from every server. */
  fetchUsers(users: readonly string[]): Promise<void> {
    return this.#onEachServer((fetched) => fetched.fetchUsers(users));
  }

  fetchRoles(roles: readonly string[]): Promise<void> {
    return this.#onEachServer((fetched) => fetched.fetchRoles(roles));
  }

  /** Fetches every user that the servers can list, with their roles and grants. */
  fetchEveryone(): Promise<void> {
    return this.#onEachServer((fetched) => fetched.fetchEveryone());
  }

  /** After `fetchEveryone`, fetches the users that only other realms list, and a name that stands for all others. */
  async fetchOthers(users: readonly string[], stranger: string): Promise<void> {
    await this.#onEachServer((fetched) => fetched.fetchNamesakes(users));
    await this.#onEachServer((fetched) => fetched.fetchStranger(stranger));
  }

  /** The first server that failed since `forget`. */
  get outage(): Doubt | undefined {
    return [...this.#fetched.values()].find(({ outage }) => outage)?.outage;
  }

  /** Drops what was fetched, so that the next question gets a fresh answer. */
  forget(): void {
    for (const fetched of this.#fetched.values()) fetched.forget();
  }

  /** Like `access`, but it asks the servers afresh and keeps nothing. It is for long-lived programs, and may run concurrently. */
  async lookUp(user: string): Promise<Access> {
    const configs = ifKnown(this.config.authorizing) ?? [];
    const realms = ifKnown(this.authorizing)?.map(async (usual, index) => {
      const config = configs[index];
      if (config?.kind !== "server" || config.givesNoRoles) return usual;
      const server = () => this.server(config);
      const fetched = new FetchedAccounts(config, server);
      await fetched.fetchUser(user, true);
      return serverRealm(config, fetched, server);
    });
    return new Access(user, realms ? await Promise.all(realms) : this.authorizing, this.config.file);
  }

  /** Closes its databases at once, and resolves when its connections have ended too. It never rejects because of a server. */
  close(): Promise<void> {
    for (const store of this.#stores.values()) store.close?.();
    const servers = [...this.#servers.values()];
    this.#servers.clear();
    return Promise.allSettled(servers.map((server) => server.close())).then(() => undefined);
  }

  /** The realms that are, or may be, asked. */
  get activeRealms(): readonly RealmConfig[] {
    const { realms, authenticating, authorizing } = this.config;
    if (authenticating instanceof Doubt || authorizing instanceof Doubt) return realms;
    return [...new Set([...authenticating, ...authorizing])];
  }

  #usualRealm(realm: RealmConfig): Realm {
    if (realm.kind === "opaque") return opaqueRealm(realm);
    if (realm.kind === "server") return serverRealm(realm, this.#fetchedFrom(realm), () => this.server(realm));
    return readableRealm(realm, this.store(realm));
  }

  #fetchedFrom(realm: ServerRealmConfig): FetchedAccounts {
    return getOrCreate(this.#fetched, realm, () => new FetchedAccounts(realm, () => this.server(realm)));
  }

  async #onEachServer(fetch: (fetched: FetchedAccounts) => Promise<void>): Promise<void> {
    await Promise.all(this.serverRealms.map((realm) => fetch(this.#fetchedFrom(realm))));
  }
}
