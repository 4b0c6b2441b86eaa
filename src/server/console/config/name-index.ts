import { getOrCreate } from "../../../base/lazy.js";
import type { Page } from "../api.js";

/** A set of names, as one bit for each. */
export type NameSet = Uint32Array;

/** The numbers of the names that have one character at one position. */
interface Holders {
  readonly numbers: number[];
  /** The same as a set, which is made only for the many that it pays off for. */
  set?: NameSet;
}

const fold = (text: string) => text.normalize("NFKC").toLowerCase().replaceAll("ς", "σ");

/**
 * Finds the names that contain a text, ignoring case. It knows which names have each character at each position, so a
 * search either checks the few that have a rare character of the text, or intersects the sets 32 names at a time.
 */
export class NameIndex {
  readonly #folded: readonly string[];
  readonly #byCharacter = new Map<number, Map<number, Holders>>();
  readonly #words: number;

  constructor(names: readonly string[]) {
    this.#folded = names.map(fold);
    this.#words = Math.ceil(names.length / 32);
    const [newMap, newHolders] = [() => new Map<number, Holders>(), (): Holders => ({ numbers: [] })];
    for (const [number, name] of this.#folded.entries()) {
      for (let position = 0; position < name.length; position++) {
        const positions = getOrCreate(this.#byCharacter, name.charCodeAt(position), newMap);
        getOrCreate(positions, position, newHolders).numbers.push(number);
      }
    }
  }

  setOf(numbers: Iterable<number>): NameSet {
    const set = new Uint32Array(this.#words);
    for (const number of numbers) add(set, number);
    return set;
  }

  /** The numbers of the matching names that are in each of the sets `among`, in order. */
  search(text: string, among: readonly NameSet[], offset: number, limit: number): Page<number> {
    const found = text === "" ? this.#all() : this.#containing(fold(text));
    for (const set of among) intersect(found, set);
    const items: number[] = [];
    let total = 0;
    for (let index = 0; index < found.length; index++) {
      const word = found[index] as number;
      if (word === 0) continue;
      const count = countBits(word);
      if (items.length < limit && total + count > offset) {
        for (let bit = 0, rank = total; bit < 32 && items.length < limit; bit++)
          if (word & (1 << bit) && rank++ >= offset) items.push(32 * index + bit);
      }
      total += count;
    }
    return { items, total };
  }

  #all(): NameSet {
    const [set, spare] = [new Uint32Array(this.#words).fill(~0), 32 * this.#words - this.#folded.length];
    return set.fill(~0 >>> spare, -1);
  }

  #containing(text: string): NameSet {
    const [found, here] = [this.setOf([]), this.setOf([])];
    for (const start of this.#byCharacter.get(text.charCodeAt(0))?.keys() ?? []) {
      const holders = this.#holdersOf(text, start).sort((a, b) => a.numbers.length - b.numbers.length);
      const fewest = holders[0]?.numbers ?? [];
      if (fewest.length * 8 < this.#words) {
        for (const number of fewest) if (this.#folded[number]?.startsWith(text, start)) add(found, number);
        continue;
      }
      here.fill(~0);
      const isLeft = holders.every((one) => {
        one.set ??= this.setOf(one.numbers);
        return intersect(here, one.set);
      });
      if (isLeft) unite(found, here);
    }
    return found;
  }

  /** One for each character of the text, or none if no name has some character there. */
  #holdersOf(text: string, start: number): Holders[] {
    const all: Holders[] = [];
    for (let index = 0; index < text.length; index++) {
      const holders = this.#byCharacter.get(text.charCodeAt(index))?.get(start + index);
      if (!holders) return [];
      all.push(holders);
    }
    return all;
  }
}

function add(set: NameSet, number: number): void {
  set[number >> 5] = (set[number >> 5] as number) | (1 << (number & 31));
}

/** Returns whether any name is left. */
function intersect(set: NameSet, other: NameSet): boolean {
  let left = 0;
  for (let index = 0; index < set.length; index++) {
    const word = (set[index] as number) & (other[index] as number);
    set[index] = word;
    left |= word;
  }
  return left !== 0;
}

function unite(set: NameSet, other: NameSet): void {
  for (let index = 0; index < set.length; index++) set[index] = (set[index] as number) | (other[index] as number);
}

function countBits(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
