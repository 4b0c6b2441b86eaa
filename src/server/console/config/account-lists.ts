import { type Position, positionOf, reason } from "../../../base/answer.js";
import { getOrCreate, once } from "../../../base/lazy.js";
import { showRole } from "../../../base/secrets.js";
import { isDisabled } from "../../../engine/credentials/disabled.js";
import type { Engine } from "../../../engine/subjects/engine.js";
import { listGrants, listRoles, listUsers, namesIn } from "../../../engine/subjects/inventory.js";
import { findOwnRealm } from "../../../manage/edit/own-realm.js";
import type { Page, RoleRow, UserDetail, UserRow } from "../api.js";
import type { Input } from "../input.js";
import { refusal } from "../refusals.js";
import { NameIndex, type NameSet } from "./name-index.js";

type PlacedRole = RoleRow & Partial<Position>;

/** The users and roles of all realms, in the order of their names. A name that several realms have is listed once. */
export class AccountLists {
  readonly #engine: Engine;
  readonly #file: string;

  /** `file` is the one whose accounts are edited. */
  constructor(engine: Engine, file: string) {
    this.#engine = engine;
    this.#file = file;
  }

  users({ text, role, disabled, offset, limit }: Input<"users">): Page<UserRow> {
    const { rows, index, withRole, byState } = this.#users();
    const among = [
      ...(role === undefined ? [] : [withRole(role)]),
      ...(disabled === undefined ? [] : [byState(disabled)]),
    ];
    const { items, total } = index.search(text, among, offset, limit);
    return { items: items.map((number) => rows[number] as UserRow), total };
  }

  async user(name: string): Promise<UserDetail> {
    const engine = this.#engine;
    await engine.fetchUsers([name]);
    const listings = listUsers(engine, name);
    const own = findOwnRealm({ ...engine.config, file: this.#file });
    const shown = listings.find(({ realm }) => realm === own?.name) ?? listings[0];
    if (!shown) throw refusal("not-found", `there is no user named ${name}`);
    const elsewhere = reason(
      "other-realm",
      `this account is in the realm ${shown.realm}, which the console cannot change`,
      undefined,
      "Change it where that realm keeps its accounts",
    );
    return {
      name,
      roles: [...new Set(listings.flatMap(({ roles }) => roles))],
      disabled: this.#isDisabled(name),
      passwordForm: shown.passwordForm,
      permissions: listGrants(engine, name),
      readOnly: shown.realm === own?.name ? null : elsewhere,
      ...positionOf(shown as Position),
    };
  }

  roles({ text, offset, limit }: Input<"roles">): Page<RoleRow> {
    const { rows, index } = this.#roles();
    const { items, total } = index.search(text, [], offset, limit);
    return { items: items.map((number) => rows[number] as RoleRow), total };
  }

  role(name: string): PlacedRole {
    const role = this.#roles().rows.find((row) => row.name === name);
    if (!role) throw refusal("not-found", `there is no role named ${name}`);
    return role;
  }

  readonly #stores = once(() =>
    this.#engine.activeRealms.flatMap((realm) => (realm.kind === "opaque" ? [] : this.#engine.store(realm))),
  );

  #isDisabled(name: string): boolean {
    return this.#stores().some((store) => isDisabled(store.account(name)));
  }

  readonly #users = once(() => {
    const stores = this.#stores();
    const names = [...new Set(stores.flatMap(namesIn))].sort(byName());
    const members = new Map<string, number[]>();
    const rows = names.map((name, number): UserRow => {
      const roles = [...new Set(stores.flatMap((store) => [...store.rolesOf(name).keys()].map(showRole)))];
      for (const role of roles) getOrCreate(members, role, () => []).push(number);
      return { name, roles, disabled: this.#isDisabled(name) };
    });
    const index = new NameIndex(names);
    const [ofRoles, ofStates] = [new WeakMap<number[], NameSet>(), new Map<boolean, NameSet>()];
    const withRole = (role: string) => {
      const numbers = members.get(role) ?? [];
      return getOrCreate(ofRoles, numbers, () => index.setOf(numbers));
    };
    const byState = (wanted: boolean) =>
      getOrCreate(ofStates, wanted, () =>
        index.setOf(rows.flatMap((row, number) => (row.disabled === wanted ? number : []))),
      );
    return { rows, index, members, withRole, byState };
  });

  readonly #roles = once(() => {
    const { members } = this.#users();
    const merged = new Map<string, PlacedRole>();
    for (const { realm: _, ...role } of listRoles(this.#engine)) {
      const earlier = merged.get(role.name);
      const permissions = [...new Set([...(earlier?.permissions ?? []), ...role.permissions])];
      const count = members.get(role.name)?.length ?? 0;
      merged.set(role.name, { ...(earlier?.defined ? earlier : role), permissions, members: count });
    }
    const names = [...merged.keys()].sort(byName());
    return { rows: names.map((name) => merged.get(name) as PlacedRole), index: new NameIndex(names) };
  });
}

/** As people expect it: `ann` beside `Ann`, and `user2` before `user10`. */
function byName(): (a: string, b: string) => number {
  return new Intl.Collator("en", { numeric: true }).compare;
}
