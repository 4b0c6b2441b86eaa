import type { PoolClient } from "pg";
import { getOrCreate } from "../../base/lazy.js";
import type { ChangeFinder } from "./mirror.js";
import { BUCKETS, type Difference, type MirroredTable } from "./mirrored-table.js";
import type { Postgres } from "./postgres.js";
import type { ChangeState } from "./postgres-changes.js";
import { ASK_STATE } from "./postgres-changes.js";
import { ACCOUNT_TABLES, type Cell, columnsOf, keyColumnOf, type TableName } from "./schema.js";
import { checkFormatVersion } from "./stored-document.js";

/** A row of `realm_changes`. `xmin` tells it from a row with the same id in a restored database. */
interface LogMark {
  readonly id: string;
  readonly xmin: string;
}

/** The names to read again in each table, with their buckets. A table that is left out is compared whole. */
type Suspects = Map<string, Map<string, number>>;

/** The SQL for the bucket of a name. */
const bucketOf = (name: string) => `(hashtext(${name}::text collate "C") & ${BUCKETS - 1})`;

/** Reads the names that `realm_changes` lists. Where that log is missing or has a gap, it compares checksums. */
export class PostgresChangeFinder implements ChangeFinder {
  readonly #database: Postgres;
  /** Random, so that nobody can prepare two rows with the same checksum. */
  readonly #seed = Math.floor(Math.random() * Number.MAX_SAFE_INTEGER);
  #state: ChangeState | undefined;
  #mark: LogMark | undefined;

  constructor(database: Postgres) {
    this.#database = database;
  }

  forget(): void {
    [this.#state, this.#mark] = [undefined, undefined];
  }

  async find(tables: readonly MirroredTable[]): Promise<Map<MirroredTable, Difference>> {
    const known = this.#state;
    if (known) {
      const now = await this.#database.ask<ChangeState>(ASK_STATE);
      if (now?.revision === known.revision && now.structure === known.structure) return new Map();
    }
    const { state, mark, differences } = await this.#database.reading((client) =>
      this.#findDifferences(client, tables),
    );
    [this.#state, this.#mark] = [state, mark];
    return differences;
  }

  async #findDifferences(client: PoolClient, tables: readonly MirroredTable[]) {
    const { rows } = await client.query<ChangeState & { version: number | null }>(
      `select state.*, (select max(version) from realm_format) as version from (${ASK_STATE}) state`,
    );
    const [state] = rows;
    checkFormatVersion(`${state?.version ?? "none"}`, this.#database.label);
    const since = state?.structure === this.#state?.structure ? this.#mark : undefined;
    const log = state?.hasLog ? await readLog(client, since) : undefined;

    const differences = new Map<MirroredTable, Difference>();
    const whole = tables.filter(({ name }) => !log?.suspects.has(name));
    const sums = await client.query<{ name: string; checksums: Record<number, string> | null }>(
      whole.map(({ name }) => this.#askChecksums(name)).join(" union all "),
    );
    for (const table of tables) {
      const names = log?.suspects.get(table.name);
      const checksums = sums.rows.find(({ name }) => name === table.name)?.checksums ?? {};
      const key = keyColumnOf(table.name);
      const select = (condition: string, value: unknown) => selectRows(client, table.name, condition, value);
      const inBuckets = (differs: readonly boolean[]) => select(`($1::boolean[])[${bucketOf(key)} + 1]`, differs);
      if (!names) differences.set(table, await table.compare(checksums, inBuckets));
      else if (names.size > 0)
        differences.set(table, await table.compareNames(names, await select(`${key} = any($1)`, [...names.keys()])));
    }
    return { state, mark: log?.mark, differences };
  }

  /** A query for the table's name, and a JSON object with the checksum of each bucket that has rows. */
  #askChecksums(table: TableName): string {
    const hash = columnsOf(table).reduce(
      (seed, column) => `hashtextextended(coalesce('+' || ${column}::text, '') collate "C", ${seed})`,
      `${this.#seed}`,
    );
    const sums = `select ${bucketOf(keyColumnOf(table))} as bucket, sum(${hash})::text from ${table} group by 1`;
    return `select '${table}' as name, json_object_agg(bucket, sum) as checksums from (${sums}) sums`;
  }
}

async function selectRows(client: PoolClient, table: TableName, condition: string, value: unknown): Promise<Cell[][]> {
  const key = keyColumnOf(table);
  const { rows } = await client.query<Cell[]>({
    text: `select ${columnsOf(table)}, ${bucketOf(key)} from ${table} where ${condition} order by ${key}::text collate "C", 2`,
    values: [value],
    rowMode: "array",
  });
  return rows;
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
