import { Doubt, type OrUnknown } from "../../base/answer.js";
import { getOrCreate } from "../../base/lazy.js";
import type { AccountStore } from "../config/account-store.js";
import type { ReadableRealmConfig, RealmConfig, SecurityConfig } from "../config/model.js";
import { opaqueRealm } from "../realms/opaque-realm.js";
import { openStore, readableRealm } from "../realms/readable-realm.js";
import type { Realm } from "../realms/realm.js";
import { Access } from "./access.js";

/** A config with its realms ready to be asked. The library and every command answer through one of these. */
export class Engine {
  readonly config: SecurityConfig;
  readonly authenticating: OrUnknown<readonly Realm[]>;
  readonly authorizing: OrUnknown<readonly Realm[]>;
  readonly #stores = new Map<ReadableRealmConfig, AccountStore>();

  /** `bind` can replace one of our realms with the application's own. */
  constructor(config: SecurityConfig, bind?: (config: RealmConfig, usual: Realm, store: () => AccountStore) => Realm) {
    const realms = new Map<RealmConfig, Realm>();
    const open = (realm: RealmConfig) => {
      const usual = realm.kind === "opaque" ? opaqueRealm(realm) : readableRealm(realm, this.store(realm));
      return bind?.(realm, usual, () => this.store(realm as ReadableRealmConfig)) ?? usual;
    };
    const openAll = (list: OrUnknown<readonly RealmConfig[]>) =>
      list instanceof Doubt ? list : list.map((realm) => getOrCreate(realms, realm, () => open(realm)));
    this.config = config;
    this.authenticating = openAll(config.authenticating);
    this.authorizing = openAll(config.authorizing);
  }

  access(user: string): Access {
    return new Access(user, this.authorizing, this.config.file);
  }

  store(realm: ReadableRealmConfig): AccountStore {
    return getOrCreate(this.#stores, realm, () => openStore(realm));
  }

  close(): void {
    for (const store of this.#stores.values()) store.close?.();
  }

  /** The realms that are, or may be, asked. */
  get activeRealms(): readonly RealmConfig[] {
    const { realms, authenticating, authorizing } = this.config;
    if (authenticating instanceof Doubt || authorizing instanceof Doubt) return realms;
    return [...new Set([...authenticating, ...authorizing])];
  }
}
