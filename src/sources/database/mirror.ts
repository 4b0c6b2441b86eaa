import { setImmediate } from "node:timers/promises";
import { type Difference, MirroredTable, SLICE } from "./mirrored-table.js";
import type { AccountRows, Tables } from "./tables.js";

/** What an update of the copy changed. */
export interface MirrorChange {
  /** Whether a filter chain or a setting did. */
  readonly rules: boolean;
  /** Whether a role's permissions did. */
  readonly grants: boolean;
  /** The users whose account or roles did. */
  readonly users: readonly string[];
  /** Those of them who were removed, or whose stored password is another. */
  readonly passwords: readonly string[];
}

/** How one kind of server is asked what has changed. */
export interface ChangeFinder {
  /** A check that nobody waits for is skipped until then, if checks are costly for the server. */
  readonly restsUntil?: number;
  /** What each table's copy lacks, as of one moment. The caller must apply it, since it is not reported again. */
  find(tables: readonly MirroredTable[]): Promise<ReadonlyMap<MirroredTable, Difference>>;
  /** Makes the next call compare every table. */
  forget(): void;
}

/** A copy in memory of a realm database on a server, which is updated in place. */
export class Mirror {
  readonly #label: string;
  readonly #finder: ChangeFinder;
  readonly #users = new MirroredTable("users");
  readonly #userRoles = new MirroredTable("user_roles");
  readonly #roles = new MirroredTable("roles");
  readonly #grants = new MirroredTable("roles_permissions");
  readonly #chains = new MirroredTable("filter_chains");
  readonly #settings = new MirroredTable("settings");
  readonly #all = [this.#users, this.#userRoles, this.#roles, this.#grants, this.#chains, this.#settings];
  readonly #accounts = {
    users: this.#users.groups,
    user_roles: this.#userRoles.groups,
    roles: this.#roles.groups,
    roles_permissions: this.#grants.groups,
    grantsRevision: 0,
  } satisfies AccountRows;

  constructor(label: string, finder: ChangeFinder) {
    this.#label = label;
    this.#finder = finder;
  }

  /** The rules as they are now, and accounts that follow every later update. */
  tables(): Tables {
    const flat = ({ groups }: MirroredTable) => [...groups.values()].flat();
    const unused = { realm_format: [], users: [], user_roles: [], roles: [], roles_permissions: [] };
    return {
      label: this.#label,
      rows: { ...unused, filter_chains: flat(this.#chains), settings: flat(this.#settings) },
      accounts: this.#accounts,
    };
  }

  /** Makes the next update read every row. Do not call it during an update. */
  distrust(): void {
    this.#finder.forget();
    for (const table of this.#all) table.distrust();
  }

  /** Catches up with the server. `changed` is called in the same turn as the copy changes. Updates must not overlap. */
  async update(changed: (change: MirrorChange) => void): Promise<void> {
    const differences = await this.#finder.find(this.#all);
    const namesIn = (table: MirroredTable) => [...(differences.get(table)?.groups.keys() ?? [])];
    const change = {
      rules: namesIn(this.#chains).length + namesIn(this.#settings).length > 0,
      grants: namesIn(this.#grants).length > 0,
      users: namesIn(this.#users).concat(namesIn(this.#userRoles)),
      passwords: await this.#withOtherPassword(differences.get(this.#users)),
    };
    for (const [table, difference] of differences) table.apply(difference);
    if (change.grants) this.#accounts.grantsRevision++;
    if ([...differences.values()].some(({ groups }) => groups.size > 0)) changed(change);
  }

  async #withOtherPassword(difference: Difference | undefined): Promise<string[]> {
    const users: string[] = [];
    let count = 0;
    for (const [user, { rows }] of difference?.groups ?? []) {
      if (++count % SLICE === 0) await setImmediate();
      const before = this.#users.groups.get(user)?.[0];
      if (before && before[1] !== rows[0]?.[1]) users.push(user);
    }
    return users;
  }
}
