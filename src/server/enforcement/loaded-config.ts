import { hash } from "node:crypto";
import { failure, known, ShiroError } from "../../base/errors.js";
import { once } from "../../base/lazy.js";
import { showRole } from "../../base/secrets.js";
import type { Bean } from "../../engine/config/bean.js";
import type { SessionSettings } from "../../engine/config/session-settings.js";
import { sessionSettingsOf } from "../../engine/config/session-settings.js";
import type { ShiroVersion } from "../../engine/config/versions.js";
import type { Access } from "../../engine/subjects/access.js";
import { Engine } from "../../engine/subjects/engine.js";
import { Evaluator } from "../../engine/urls/evaluator.js";
import { whenUnlocked } from "../../sources/database/locks.js";
import { isPostgres } from "../../sources/database/names.js";
import type { Source } from "../../sources/source.js";
import { loadDespiteFaults, StartFailure } from "../../sources/source.js";
import { Bindings } from "./bindings.js";
import type { BoundRealm } from "./bound-realm.js";
import type { Extensions } from "./extensions.js";
import { inodeOf } from "./watched-files.js";

/** A user as the realms know them now. */
export interface Identity {
  readonly access: Access;
  readonly roles: readonly string[];
  /** A value that changes whenever the user's stored passwords do. */
  readonly credential: string;
}

const IDENTITIES_KEPT = 10_000;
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
  readonly #timeout: number;
  #withdrawn: ReadonlySet<string> = new Set();
  readonly #identities = new Map<string, { identity: Identity; until: number }>();

  /** Throws if Shiro would not start, or if an answer could be unknown. `timeout` is how long to wait for a locked database. */
  constructor(source: Source, version: ShiroVersion, extensions: Extensions, timeout: number) {
    const build = loadDespiteFaults(source, version);
    if (build.faults.length > 0) throw new StartFailure(build.faults, build.config.warnings);
    this.source = source;
    this.beans = build.beans;
    this.settings = sessionSettingsOf(build.beans);
    this.bindings = new Bindings(build, extensions);
    const doubts = [...new Map(this.bindings.doubts.map((item) => [item.message, item])).values()];
    if (doubts.length > 0) throw new ShiroError("ERR_SHIRO_UNKNOWN", doubts);
    this.#timeout = timeout;
    this.engine = new Engine(build.config, (config, usual, store) => {
      const realm = this.bindings.open(config, usual, store);
      if (config.kind !== "database") return realm;
      if (!isPostgres(config.database)) this.databaseFiles.set(config.database, inodeOf(config.database));
      return { ...realm, authenticate: (token) => whenUnlocked(timeout, () => realm.authenticate(token)) };
    });
    this.evaluator = new Evaluator(this.engine, new Set(this.bindings.filters.keys()));
  }

  /** The realms whose accounts we read ourselves. */
  readonly stores = once(() =>
    this.engine.activeRealms.flatMap((realm) =>
      realm.kind === "opaque" ? [] : { realm, store: this.engine.store(realm) },
    ),
  );

  /** Resolves to undefined for a user who has no account. Returns a promise only when the identity is not cached. */
  identity(user: string): Identity | Promise<Identity | undefined> {
    const kept = this.#identities.get(user);
    return kept && (kept.until === 0 || kept.until > Date.now()) ? kept.identity : this.#load(user);
  }

  /** Drops a user's cached identity, or without a name, all of them. */
  forget(user?: string): void {
    if (user === undefined) this.#identities.clear();
    else this.#identities.delete(user);
  }

  /** The users who are treated as if their accounts were gone. */
  get withdrawn(): ReadonlySet<string> {
    return this.#withdrawn;
  }

  set withdrawn(users: ReadonlySet<string>) {
    this.#withdrawn = users;
    for (const user of users) this.forget(user);
  }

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

  async #load(user: string): Promise<Identity | undefined> {
    const fetched = await Promise.all(this.bindings.realms.map((realm) => realm.fetch(user)));
    return whenUnlocked(this.#timeout, () => this.#identify(user, fetched));
  }

  /** It reads and caches in one turn, so that no change to the accounts can come in between. */
  #identify(user: string, fetched: readonly Awaited<ReturnType<BoundRealm["fetch"]>>[]): Identity | undefined {
    if (this.#withdrawn.has(user)) return undefined;
    const accounts = this.stores().flatMap(({ store }) => store.account(user) ?? []);
    this.forget(user);
    if (accounts.length === 0 && !fetched.some(({ exists }) => exists)) return undefined;
    for (const one of fetched) one.offer();
    const access = this.engine.access(user);
    const stored = [...accounts, ...fetched.flatMap((one) => one.stored ?? [])].map(({ password, salt }) => [
      password,
      salt?.toString("hex"),
    ]);
    const roles = new Set(access.authorizations.flatMap((authorization) => [...known(authorization.roles).keys()]));
    // Shiro reads the pieces of an unquoted Argon2 hash as roles. They must not leave this process.
    const identity = {
      access,
      roles: [...roles].filter((role) => showRole(role) === role),
      credential: hash("sha256", JSON.stringify(stored.sort())),
    };
    if (this.#identities.size >= IDENTITIES_KEPT) this.#identities.clear();
    this.#identities.set(user, { identity, until: fetched.length > 0 ? Date.now() + CUSTOM_REALM_MS : 0 });
    return identity;
  }
}
