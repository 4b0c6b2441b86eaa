import { setImmediate } from "node:timers/promises";
import type { PoolClient } from "pg";
import { getOrCreate } from "../../base/lazy.js";
import type { Difference } from "./mirrored-table.js";
import { bucketOf, MirroredTable, SLICE } from "./mirrored-table.js";
import type { Postgres } from "./postgres.js";
import type { ChangeState } from "./postgres-changes.js";
import { ASK_STATE } from "./postgres-changes.js";
import { ACCOUNT_TABLES } from "./schema.js";
import { checkFormatVersion } from "./stored-document.js";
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

/** A row of `realm_changes`. `xmin` tells it from a row with the same id in a restored database. */
interface LogMark {
  readonly id: string;
  readonly xmin: string;
}

/** The names to read again in each table, with their buckets. A table that is left out is compared whole. */
type Suspects = Map<string, Map<string, number>>;

/**
 * A copy in memory of a PostgreSQL realm, which is updated in place. It reads the names that `realm_changes` lists. Where
 * that log is missing or has a gap, it compares checksums.
 */
export class PostgresMirror {
  readonly #database: Postgres;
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
  #state: ChangeState | undefined;
  #mark: LogMark | undefined;

  constructor(database: Postgres) {
    this.#database = database;
  }

  /** The rules as they are now, and accounts that follow every later update. */
  tables(): Tables {
    const flat = ({ groups }: MirroredTable) => [...groups.values()].flat();
    const unused = { realm_format: [], users: [], user_roles: [], roles: [], roles_permissions: [] };
    return {
      label: this.#database.label,
      rows: { ...unused, filter_chains: flat(this.#chains), settings: flat(this.#settings) },
      accounts: this.#accounts,
    };
  }

  /** Makes the next update read every row. Do not call it during an update. */
  distrust(): void {
    [this.#state, this.#mark] = [undefined, undefined];
    for (const table of this.#all) table.distrust();
  }

  /** Catches up with the server. `changed` is called in the same turn as the copy changes. Updates must not overlap. */
  async update(changed: (change: MirrorChange) => void): Promise<void> {
    const known = this.#state;
    if (known) {
      const now = await this.#database.ask<ChangeState>(ASK_STATE);
      if (now?.revision === known.revision && now.structure === known.structure) return;
    }
    const { state, mark, differences } = await this.#database.reading((client) => this.#findDifferences(client));
    const namesIn = (table: MirroredTable) => [...(differences.get(table)?.groups.keys() ?? [])];
    const change = {
      rules: namesIn(this.#chains).length + namesIn(this.#settings).length > 0,
      grants: namesIn(this.#grants).length > 0,
      users: namesIn(this.#users).concat(namesIn(this.#userRoles)),
      passwords: await this.#withOtherPassword(differences.get(this.#users)),
    };
    for (const [table, difference] of differences) table.apply(difference);
    if (change.grants) this.#accounts.grantsRevision++;
    [this.#state, this.#mark] = [state, mark];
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

  async #findDifferences(client: PoolClient) {
    const { rows } = await client.query<ChangeState & { version: number | null }>(
      `select state.*, (select max(version) from realm_format) as version from (${ASK_STATE}) state`,
    );
    const [state] = rows;
    checkFormatVersion(`${state?.version ?? "none"}`, this.#database.label);
    const since = state?.structure === this.#state?.structure ? this.#mark : undefined;
    const log = state?.hasLog ? await readLog(client, since) : undefined;

    const differences = new Map<MirroredTable, Difference>();
    const whole = this.#all.filter(({ name }) => !log?.suspects.has(name));
    const sums = await client.query<{ name: string; checksums: Record<number, string> | null }>(
      whole.map((table) => table.askChecksums).join(" union all "),
    );
    for (const table of this.#all) {
      const names = log?.suspects.get(table.name);
      const checksums = sums.rows.find(({ name }) => name === table.name)?.checksums ?? {};
      if (!names) differences.set(table, await table.compare(client, checksums));
      else if (names.size > 0) differences.set(table, await table.lookUp(client, names));
    }
    return { state, mark: log?.mark, differences };
  }
}

/** The newest row of the log, and what it lists after `since`. */
async function readLog(
  client: PoolClient,
  since: LogMark | undefined,
): Promise<{ mark: LogMark | undefined; suspects: Suspects }> {
  const { rows } = await client.query<LogMark & { table: string; names: string[] | null; buckets: number[] }>(
    `select id, xmin::text, table_name as table, names,
       array(select ${bucketOf("name")} from unnest(names) name) as buckets
     from realm_changes where id >= coalesce($1, (select max(id) from realm_changes)) order by id`,
    [since?.id],
  );
  const [first, ...later] = rows;
  const suspects: Suspects = new Map();
  // With no later row, the log does not say why the revision changed.
  if (first?.id === since?.id && first?.xmin === since?.xmin && later.length > 0) {
    for (const { table, names, buckets } of later)
      for (const [index, name] of (names ?? []).entries())
        getOrCreate(suspects, table, () => new Map()).set(name, buckets[index]);
    for (const table of ACCOUNT_TABLES) getOrCreate(suspects, table, () => new Map());
    for (const { table, names } of later) if (!names) suspects.delete(table);
  }
  return { mark: rows.at(-1), suspects };
}
