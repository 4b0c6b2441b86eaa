import { failure, known, ShiroError } from "../../base/errors.js";
import { once } from "../../base/lazy.js";
import type { Bean } from "../../engine/config/bean.js";
import type { SessionSettings } from "../../engine/config/session-settings.js";
import { sessionSettingsOf } from "../../engine/config/session-settings.js";
import type { ShiroVersion } from "../../engine/config/versions.js";
import { Engine } from "../../engine/subjects/engine.js";
import { Evaluator } from "../../engine/urls/evaluator.js";
import { whenUnlocked } from "../../sources/database/locks.js";
import { isDatabaseUrl } from "../../sources/database/names.js";
import type { Source } from "../../sources/source.js";
import { loadDespiteFaults, StartFailure } from "../../sources/source.js";
import { Bindings } from "./bindings.js";
import type { Events } from "./events.js";
import type { Extensions } from "./extensions.js";
import { IdentityCache } from "./identity-cache.js";
import { IdentityReader } from "./identity-reader.js";
import { RealmServer } from "./realm-server.js";
import { RecentLogins } from "./recent-logins.js";
import { inodeOf } from "./watched-files.js";

export interface LoadSettings {
  readonly extensions: Extensions;
  readonly events: Events;
  /** How long to wait for a locked database. */
  readonly timeout: number;
  /** How long what a realm's server said is used. */
  readonly cacheFor: number;
}

/** How long the answers of an application's realm are cached. */
const CUSTOM_REALM_MS = 60_000;

/** One loaded version of a config that can be enforced. An edit makes a new one. */
export class LoadedConfig {
  readonly source: Source;
  readonly engine: Engine;
  readonly evaluator: Evaluator;
  readonly settings: SessionSettings;
  readonly beans: ReadonlyMap<string, Bean>;
  readonly bindings: Bindings;
  /** The SQLite files that its realms have open, each with its inode. */
  readonly databaseFiles = new Map<string, bigint | undefined>();
  /** Replaced when accounts change in place, so that it can be the key of what is derived from all of them. */
  accountsVersion: object = {};
  readonly timeout: number;
  /** The realms that we ask on their servers. */
  readonly servers: readonly RealmServer[];
  readonly reader: IdentityReader;
  readonly identities: IdentityCache;
  /** Only for a config with servers. */
  readonly recentLogins: RecentLogins | undefined;

  /** Throws if Shiro would not start, or if an answer could be unknown. It connects to no server. */
  constructor(source: Source, version: ShiroVersion, { extensions, events, timeout, cacheFor }: LoadSettings) {
    const build = loadDespiteFaults(source, version);
    if (build.faults.length > 0) throw new StartFailure(build.faults, build.config.warnings);
    this.source = source;
    this.beans = build.beans;
    this.settings = sessionSettingsOf(build.beans);
    this.bindings = new Bindings(build, extensions);
    const doubts = [...new Map(this.bindings.doubts.map((item) => [item.message, item])).values()];
    // A product's realm can be asked on its server only once the product is named.
    const unnamed = build.config.warnings.filter(({ code }) => source.connect && code === "product-not-named");
    if (doubts.length > 0) throw new ShiroError("ERR_SHIRO_UNKNOWN", [...doubts, ...unnamed]);
    this.timeout = timeout;
    this.engine = new Engine(build.config, (config, usual, store) => {
      const realm = this.bindings.open(config, usual, store);
      if (config.kind !== "database") return realm;
      if (!isDatabaseUrl(config.database)) this.databaseFiles.set(config.database, inodeOf(config.database));
      return { ...realm, authenticate: (token) => whenUnlocked(timeout, () => realm.authenticate(token)) };
    });
    this.evaluator = new Evaluator(this.engine, new Set(this.bindings.filters.keys()));
    const custom = this.bindings.realms;
    const servers = this.engine.serverRealms.filter((realm) => !this.bindings.replaces(realm));
    this.servers = servers.map((realm) => new RealmServer(realm, events));
    this.reader = new IdentityReader({ engine: this.engine, custom, servers: this.servers, stores: this.stores });
    const lifetime = Math.min(custom.length > 0 ? CUSTOM_REALM_MS : Infinity, servers.length > 0 ? cacheFor : Infinity);
    this.identities = new IdentityCache(this.reader, lifetime, timeout);
    this.recentLogins = servers.length > 0 ? new RecentLogins(this.identities, cacheFor) : undefined;
  }

  /** The realms whose accounts we read from a file or from our copy of a database. */
  readonly stores = once(() =>
    this.engine.activeRealms.flatMap((realm) =>
      realm.kind === "opaque" || realm.kind === "server" ? [] : { realm, store: this.engine.store(realm) },
    ),
  );

  /** The disabled accounts of its SQLite files, as they were when it was loaded. */
  readonly disabledInDatabases = once(
    () => new Set(this.stores().flatMap(({ store }) => store.disabledUsers?.() ?? [])),
  );

  get hasRules(): boolean {
    return known(this.engine.config.urls).rules.some(({ at }) => at);
  }

  /** Throws if there are no rules, because a misspelt [urls] header would otherwise leave every path open. */
  requireRules(): void {
    if (this.hasRules) return;
    const remedy = "Add [urls], with /** = anon if all is to be open";
    throw failure(
      "ERR_SHIRO_CONFIG",
      "no-rules",
      "there are no rules to enforce",
      { file: this.engine.config.file },
      remedy,
    );
  }
}
