import { setImmediate } from "node:timers/promises";
import { getOrCreate } from "../../base/lazy.js";
import type { Cell, TableName } from "./schema.js";

type Group = readonly (readonly Cell[])[];
/** Rows as a server sends them: each ends in its bucket, and those of one name are together. */
type Fetched = readonly (readonly Cell[])[];

/** What a table's copy lacks. It is gathered first, so that all tables can then be updated at one moment. */
export interface Difference {
  /** The rows of each name that changed. None for a name that is gone. */
  readonly groups: Map<string, { readonly bucket: number; readonly rows: Group }>;
  /** The new checksum of each bucket that was looked at, or undefined where only some of its names were. */
  readonly checksums: Map<number, string | undefined>;
}

export const BUCKETS = 512;
/** How many rows are handled before other work gets a turn. */
export const SLICE = 2000;

/**
 * A copy of one table on a server, grouped by the name in its first column. The names are spread over buckets, so that
 * comparing checksums finds a change without transferring the table. That needs only the right to read.
 */
export class MirroredTable {
  readonly name: TableName;
  readonly groups = new Map<string, Group>();
  readonly #namesByBucket = new Map<number, Set<string>>();
  readonly #checksums = new Map<number, string | undefined>();

  constructor(name: TableName) {
    this.name = name;
  }

  /** Makes the next comparison read every row. */
  distrust(): void {
    this.#checksums.clear();
  }

  /** Reads the buckets whose checksums differ from the copy's. */
  async compare(
    theirs: Readonly<Record<number, string>>,
    fetch: (differs: readonly boolean[]) => Promise<Fetched>,
  ): Promise<Difference> {
    const checksums = new Map<number, string>();
    const differs = Array.from({ length: BUCKETS }, (_, bucket) => {
      const checksum = theirs[bucket] ?? "";
      if (checksum !== this.#checksums.get(bucket)) checksums.set(bucket, checksum);
      return checksums.has(bucket);
    });
    if (checksums.size === 0) return { groups: new Map(), checksums };
    const groups = await this.#changed(await fetch(differs), this.#namesIn(checksums.keys()));
    return { groups, checksums };
  }

  /** Compares only these names, each given with its bucket, with all the rows that they have now. */
  async compareNames(names: ReadonlyMap<string, number>, rows: Fetched): Promise<Difference> {
    const groups = await this.#changed(rows, names);
    return { groups, checksums: new Map(Array.from(groups.values(), ({ bucket }) => [bucket, undefined])) };
  }

  apply({ groups, checksums }: Difference): void {
    for (const [name, { bucket, rows }] of groups) {
      const { size } = this.groups;
      if (rows.length > 0) this.groups.set(name, rows);
      else this.groups.delete(name);
      if (this.groups.size > size) getOrCreate(this.#namesByBucket, bucket, () => new Set<string>()).add(name);
      else if (this.groups.size < size) this.#namesByBucket.get(bucket)?.delete(name);
    }
    for (const [bucket, checksum] of checksums) this.#checksums.set(bucket, checksum);
  }

  *#namesIn(buckets: Iterable<number>): Generator<[string, number]> {
    for (const bucket of buckets) for (const name of this.#namesByBucket.get(bucket) ?? []) yield [name, bucket];
  }

  /** `expected` are the names that were asked for, so that one without rows is known to be gone. */
  async #changed(rows: Fetched, expected: Iterable<[name: string, bucket: number]>): Promise<Difference["groups"]> {
    const changed: Difference["groups"] = new Map();
    const found = new Set<string>();
    let first = 0;
    for (const [index, row] of rows.entries()) {
      if (index % SLICE === SLICE - 1) await setImmediate();
      if (rows[index + 1]?.[0] === row[0]) continue;
      const name = `${row[0]}`;
      const group = rows.slice(first, index + 1).map((cells) => cells.slice(0, -1));
      first = index + 1;
      found.add(name);
      if (!areEqual(this.groups.get(name), group)) changed.set(name, { bucket: Number(row.at(-1)), rows: group });
    }
    let count = 0;
    for (const [name, bucket] of expected) {
      if (++count % SLICE === 0) await setImmediate();
      if (!found.has(name) && this.groups.has(name)) changed.set(name, { bucket, rows: [] });
    }
    return changed;
  }
}

function areEqual(ours: Group | undefined, theirs: Group): boolean {
  return ours?.length === theirs.length && ours.every((row, i) => row.every((cell, j) => cell === theirs[i]?.[j]));
}
