import { Doubt, ifKnown } from "../../base/answer.js";
import { getOrCreate, once } from "../../base/lazy.js";
import { showRole } from "../../base/secrets.js";
import type { AccountStore, WrittenGrant } from "../../engine/config/account-store.js";
import type { ReadableRealmConfig } from "../../engine/config/model.js";
import type { Grant } from "../../engine/permissions/grant-index.js";
import { isPermission } from "../../engine/permissions/wildcard.js";
import type { Access } from "../../engine/subjects/access.js";
import type { Engine } from "../../engine/subjects/engine.js";
import { listedUsers } from "../../engine/subjects/inventory.js";
import type { Supposition } from "../../engine/subjects/suppose.js";
import { NOTHING, suppose } from "../../engine/subjects/suppose.js";
import { GrantsByResource } from "./grants-by-resource.js";
import { needsOf, userNamesIn } from "./needs.js";
import type { ProbeRequest } from "./probe-request.js";
import type { UserSet } from "./roster.js";
import { Roster } from "./roster.js";

interface RealmRoles {
  readonly realm: ReadableRealmConfig;
  readonly store: AccountStore;
  readonly members: ReadonlyMap<string, UserSet>;
  readonly grantIndex: () => GrantsByResource;
}

/**
 * Which users hold each role and permission. It decides nothing: it groups the users who must get the same answer, so that
 * the evaluator is asked about only one user of each group.
 */
export class HolderIndex {
  readonly roster: Roster;
  readonly #realms: readonly RealmRoles[];
  readonly #actions = new Map<string, string[]>();
  readonly #holders = new Map<string, UserSet>();

  readonly engine: Engine;
  readonly #accesses = new Map<string, Access>();
  readonly #asRoles: boolean;

  private constructor(engine: Engine, roster: Roster, asRoles: boolean) {
    this.engine = engine;
    this.roster = roster;
    this.#asRoles = asRoles;
    this.#realms = readableRealms(engine).map((realm) => {
      const store = engine.store(realm);
      return rolesOf(realm, store, roster, (name) => (asRoles ? [name] : store.rolesOf(name).keys()));
    });
  }

  static ofUsers(engine: Engine, roster = new Roster(listedUsers(engine))): HolderIndex {
    return new HolderIndex(engine, roster, false);
  }

  /** An index of imaginary users, one for each role that is defined, held or named in a chain. Each holds only that role. */
  static ofRoles(engine: Engine): HolderIndex {
    const asked = (ifKnown(engine.config.urls)?.rules ?? []).flatMap(({ steps }) => needsOf(steps, "GET").roles);
    const held = HolderIndex.ofUsers(engine)
      .roles()
      .filter((role) => showRole(role) === role);
    return new HolderIndex(engine, new Roster([...held, ...asked]), true);
  }

  access(name: string): Access {
    return getOrCreate(this.#accesses, name, () =>
      this.#asRoles ? suppose(this.engine, { ...NOTHING, roles: [name] }) : this.engine.access(name),
    );
  }

  get isSingleRealm(): boolean {
    return this.#realms.length === 1;
  }

  /** Equal for two configs that read letter case in permissions alike. */
  get caseRules(): string {
    return [
      ...new Set(
        this.#realms.map(
          ({ realm: { resolvers } }) => `${ifKnown(resolvers.grantsKeepCase)} ${ifKnown(resolvers.questionsKeepCase)}`,
        ),
      ),
    ].join();
  }

  get hasDoubtfulGrants(): boolean {
    return this.engine.config.authorizing instanceof Doubt || this.caseRules.includes("undefined");
  }

  /** Every role that is defined or held. */
  readonly roles = once(() => [...new Set(this.#realms.flatMap(({ members }) => [...members.keys()]))]);

  readonly grants = once((): (WrittenGrant & { readonly role: string })[] =>
    this.#realms.flatMap(({ members, store }) =>
      [...members.keys()].flatMap((role) => store.grantsOf(role).map((grant) => ({ ...grant, role }))),
    ),
  );

  /**
   * The users for whom a missing permission is not simply denied: those who have a role in a realm whose resolver we cannot
   * see, and those who have a grant there or a malformed grant in a database.
   */
  readonly irregularSets = once((): UserSet[] => {
    const each = this.#realms.map(({ realm, members, store }) => {
      const having = (test: (grants: readonly WrittenGrant[]) => boolean) =>
        [...members].reduce((all, [role, userSet]) => (test(store.grantsOf(role)) ? all | userSet : all), 0n);
      if (Object.values(realm.resolvers).some((value) => value instanceof Doubt))
        return [having(() => true), having((grants) => grants.length > 0)];
      return [0n, realm.kind === "database" ? having((grants) => grants.some(({ text }) => !isPermission(text))) : 0n];
    });
    return [0, 1].map((i) => each.reduce((all, userSets) => all | (userSets[i] ?? 0n), 0n));
  });

  /** The actions that some role is granted on a resource, written as HTTP methods. */
  actionsOn(resource: string): string[] {
    return getOrCreate(this.#actions, resource, () =>
      this.#realms.flatMap(({ grantIndex }) => grantIndex().actionsOn(resource)),
    );
  }

  /** The sets of users that a request's answer depends on. Two users who are in the same sets get the same answer. */
  relevantSets({ region: { steps, path }, parts }: ProbeRequest): UserSet[] {
    const needs = needsOf(steps, parts.method, path);
    const byName = this.#asRoles ? [] : userNamesIn(steps).map((name) => this.roster.setOf([name]));
    return [...this.holdersOfEach(needs), ...byName, ...(needs.permissions.length > 0 ? this.irregularSets() : [])];
  }

  withRole(role: string): UserSet {
    if (this.#asRoles) return this.roster.setOf([role]);
    return this.#realms.reduce((all, { members }) => all | (members.get(role) ?? 0n), 0n);
  }

  withPermission(permission: string): UserSet {
    return getOrCreate(this.#holders, permission, () =>
      this.#realms.reduce(
        (all, realm) =>
          realm
            .grantIndex()
            .implying(permission)
            .reduce((some, { role }) => some | (realm.members.get(role) ?? 0n), all),
        0n,
      ),
    );
  }

  /** Every grant that implies a permission. */
  grantsOf(permission: string): Grant[] {
    return this.#realms.flatMap((realm) => realm.grantIndex().implying(permission));
  }

  rolesGranting(permission: string): Set<string> {
    return new Set(this.grantsOf(permission).map((grant) => grant.role));
  }

  /** The holders of each role, then of each permission. */
  holdersOfEach({ roles, permissions }: Supposition): UserSet[] {
    return [
      ...roles.map((role) => this.withRole(role)),
      ...permissions.map((permission) => this.withPermission(permission)),
    ];
  }
}

function readableRealms({ config }: Engine): ReadableRealmConfig[] {
  return (ifKnown(config.authorizing) ?? config.realms).filter((realm) => realm.kind !== "opaque");
}

function rolesOf(
  realm: ReadableRealmConfig,
  store: AccountStore,
  roster: Roster,
  heldBy: (name: string) => Iterable<string>,
): RealmRoles {
  const names = new Map([...store.definedRoles().keys()].map((role): [string, string[]] => [role, []]));
  for (const user of roster.names) for (const role of heldBy(user)) getOrCreate(names, role, () => []).push(user);
  const grantIndex = once(() => new GrantsByResource(realm, store, names.keys()));
  return { realm, store, grantIndex, members: new Map([...names].map(([role, users]) => [role, roster.setOf(users)])) };
}
