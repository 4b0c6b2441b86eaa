import { randomUUID } from "node:crypto";
import type { ChangeFinder } from "./mirror.js";
import { BUCKETS, type Difference, type MirroredTable } from "./mirrored-table.js";
import type { MysqlRealm, Select } from "./mysql-realm.js";
import { columnsOf, keyColumnOf, type TableName } from "./schema.js";
import { checkFormatVersion } from "./stored-document.js";

/** Between checks that nobody waits for, the server rests this many times as long as the last one took. */
const REST = 4;

/**
 * Finds changes by comparing checksums, first of each table and then of its buckets. Triggers could not replace that:
 * in MySQL they miss TRUNCATE and cascades, and hosted servers often refuse to create them.
 */
export class MysqlChangeFinder implements ChangeFinder {
  restsUntil = 0;
  readonly #database: MysqlRealm;
  /** Random, so that nobody can prepare two rows with the same checksum. */
  readonly #seed = randomUUID().slice(-12);
  #checksums: readonly unknown[] = [];
  #lastTook = 0;

  constructor(database: MysqlRealm) {
    this.#database = database;
  }

  forget(): void {
    this.#checksums = [];
  }

  async find(tables: readonly MirroredTable[]): Promise<Map<MirroredTable, Difference>> {
    const differences = new Map<MirroredTable, Difference>();
    const sums = tables.map(({ name }) => `(select ${this.#checksumOf(name)} from ${name})`);
    let took = 0;
    this.#checksums = await this.#database.reading(async (select) => {
      const started = Date.now();
      const [[version, ...checksums] = []] = await select(`select (select max(version) from realm_format), ${sums}`);
      took = Date.now() - started;
      checkFormatVersion(`${version ?? "none"}`, this.#database.label);
      for (const [i, table] of tables.entries())
        if (checksums[i] !== this.#checksums[i]) differences.set(table, await this.#compare(table, select));
      return checksums;
    });
    // A check that waited for a lock says nothing about how much work the next one is.
    this.restsUntil = Date.now() + REST * Math.min(took, this.#lastTook);
    this.#lastTook = took;
    return differences;
  }

  async #compare(table: MirroredTable, select: Select): Promise<Difference> {
    const { name } = table;
    const bucket = `(crc32(${keyColumnOf(name)}) & ${BUCKETS - 1})`;
    const sums = await select(`select ${bucket}, ${this.#checksumOf(name)} from ${name} group by 1`);
    // The collation takes `ann ` for `ann`, so only an order by bytes keeps each name's rows together.
    const order = `cast(${keyColumnOf(name)} as binary), 2`;
    return table.compare(Object.fromEntries(sums), (differs) => {
      const buckets = differs.flatMap((isDifferent, index) => (isDifferent ? [index] : []));
      return select(
        `select ${columnsOf(name)}, ${bucket} from ${name} where ${bucket} in (${buckets}) order by ${order}`,
      );
    });
  }

  /** The SQL for the sum of 60 bits of each row's hash, as text. */
  #checksumOf(table: TableName): string {
    const cells = columnsOf(table).map((column) => `quote(cast(${column} as binary))`);
    const hash = `sha2(concat_ws(',', '${this.#seed}', ${cells}), 256)`;
    return `cast(sum(cast(conv(left(${hash}, 15), 16, 10) as unsigned)) as char)`;
  }
}
