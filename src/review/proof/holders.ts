import { Doubt, settled } from "../../base/answer.js";
import { obtain, once } from "../../base/lazy.js";
import { showRole } from "../../base/secrets.js";
import type { ReadableRealmConfig } from "../../engine/config/model.js";
import type { Grant } from "../../engine/permissions/grant-index.js";
import { isPermission } from "../../engine/permissions/wildcard.js";
import type { AccountStore, WrittenGrant } from "../../engine/realms/store.js";
import type { Access } from "../../engine/subjects/access.js";
import type { Engine } from "../../engine/subjects/engine.js";
import { listedUsers } from "../../engine/subjects/inventory.js";
import type { Supposition } from "../../engine/subjects/suppose.js";
import { NOTHING, suppose } from "../../engine/subjects/suppose.js";
import { GrantShelf } from "./grants-by-resource.js";
import { needsOf } from "./needs.js";
import type { Trial } from "./probe-request.js";
import type { Crowd } from "./roster.js";
import { Roster } from "./roster.js";

interface RealmRoles {
  readonly realm: ReadableRealmConfig;
  readonly store: AccountStore;
  readonly members: ReadonlyMap<string, Crowd>;
  readonly shelf: () => GrantShelf;
}

/**
 * Who holds what, for all users at once. It serves to find the users who fare alike, so that the evaluator need be asked
 * about only one of each kind.
 */
export class Population {
  readonly roster: Roster;
  readonly #realms: readonly RealmRoles[];
  readonly #actions = new Map<string, string[]>();
  readonly #holders = new Map<string, Crowd>();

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

  static ofUsers(engine: Engine, roster = new Roster(listedUsers(engine))): Population {
    return new Population(engine, roster, false);
  }

  /** For each role that is defined, held or asked for in a chain: someone who holds only that. */
  static ofRoles(engine: Engine): Population {
    const asked = (settled(engine.config.urls)?.rules ?? []).flatMap(({ steps }) => needsOf(steps, "GET").roles);
    const held = Population.ofUsers(engine)
      .roles()
      .filter((role) => showRole(role) === role);
    return new Population(engine, new Roster([...held, ...asked]), true);
  }

  access(name: string): Access {
    return obtain(this.#accesses, name, () =>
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
          ({ realm: { resolvers } }) => `${settled(resolvers.grantsKeepCase)} ${settled(resolvers.questionsKeepCase)}`,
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

  /** Those for whom a permission that no grant implies may be in doubt or an error, and not simply denied. */
  readonly quirks = once((): Crowd[] => {
    const each = this.#realms.map(({ realm, members, store }) => {
      const having = (test: (grants: readonly WrittenGrant[]) => boolean) =>
        [...members].reduce((all, [role, crowd]) => (test(store.grantsOf(role)) ? all | crowd : all), 0n);
      if (Object.values(realm.resolvers).some((value) => value instanceof Doubt))
        return [having(() => true), having((grants) => grants.length > 0)];
      return [0n, realm.kind === "sql" ? having((grants) => grants.some(({ text }) => !isPermission(text))) : 0n];
    });
    return [0, 1].map((i) => each.reduce((all, crowds) => all | (crowds[i] ?? 0n), 0n));
  });

  /** The names that grants have right after a resource, as methods. */
  actionsOn(resource: string): string[] {
    return obtain(this.#actions, resource, () => this.#realms.flatMap(({ shelf }) => shelf().actionsOn(resource)));
  }

  /** Those who are on the same side of each of these crowds fare alike with the request. */
  dividers({ region: { steps, path }, parts }: Trial): Crowd[] {
    const needs = needsOf(steps, parts.method, path);
    const named = this.#asRoles
      ? []
      : steps.flatMap(({ filter, args }) => (filter.kind === "anyRoleOrUser" ? args : []));
    const byName = named.map((name) => this.roster.crowd([name]));
    return [...this.holders(needs), ...byName, ...(needs.permissions.length > 0 ? this.quirks() : [])];
  }

  withRole(role: string): Crowd {
    if (this.#asRoles) return this.roster.crowd([role]);
    return this.#realms.reduce((all, { members }) => all | (members.get(role) ?? 0n), 0n);
  }

  withPermission(permission: string): Crowd {
    return obtain(this.#holders, permission, () =>
      this.#realms.reduce(
        (all, realm) =>
          realm
            .shelf()
            .implying(permission)
            .reduce((some, { role }) => some | (realm.members.get(role) ?? 0n), all),
        0n,
      ),
    );
  }

  /** Every grant that implies a permission. */
  grantsOf(permission: string): Grant[] {
    return this.#realms.flatMap((realm) => realm.shelf().implying(permission));
  }

  rolesGranting(permission: string): Set<string> {
    return new Set(this.grantsOf(permission).map((grant) => grant.role));
  }

  /** One crowd for each thing that is needed. */
  holders({ roles, permissions }: Supposition): Crowd[] {
    return [
      ...roles.map((role) => this.withRole(role)),
      ...permissions.map((permission) => this.withPermission(permission)),
    ];
  }
}

function readableRealms({ config }: Engine): ReadableRealmConfig[] {
  return (settled(config.authorizing) ?? config.realms).filter((realm) => realm.kind !== "opaque");
}

function rolesOf(
  realm: ReadableRealmConfig,
  store: AccountStore,
  roster: Roster,
  heldBy: (name: string) => Iterable<string>,
): RealmRoles {
  const names = new Map([...store.definedRoles().keys()].map((role): [string, string[]] => [role, []]));
  for (const user of roster.names) for (const role of heldBy(user)) obtain(names, role, () => []).push(user);
  const shelf = once(() => new GrantShelf(realm, store, names.keys()));
  return { realm, store, shelf, members: new Map([...names].map(([role, users]) => [role, roster.crowd(users)])) };
}
