// Several patterns as one nondeterministic automaton. It reads a path a character at a time, without its final slash.
import { ANY_SEGMENTS, foldCase } from "../../engine/urls/ant.js";
import type { PathSet } from "./path-set.js";

type Kind = "literal" | "one" | "run" | "beforeSegments" | "inSegments" | "end";

/** A place in a pattern. */
export interface PatternPosition {
  readonly id: number;
  /** Which of the sets it is in. */
  readonly owner: number;
  readonly kind: Kind;
  readonly char: string;
  readonly ignoresCase: boolean;
  /** Whatever the places from this id up to it could still match, it matches too. */
  readonly supersedes: number;
  /** Whether a path may stop here, without a final slash and with one. */
  plain: boolean;
  slashed: boolean;
  /** Whether every way to go on from here matches. */
  total: boolean;
}

/** The places that some text leads to, in descending order. */
export type State = readonly PatternPosition[];

export class Automaton {
  readonly start: State;
  readonly #places: PatternPosition[] = [];

  constructor(sets: readonly PathSet[]) {
    this.start = this.#close(sets.flatMap((set, owner) => (set.pattern.rooted ? [this.#add(set, owner)] : [])));
  }

  get size(): number {
    return this.#places.length;
  }

  step(state: State, char: string): State {
    const folded = foldCase(char);
    const next: number[] = [];
    for (const { id, kind, char: wanted, ignoresCase } of state) {
      if (kind === "inSegments" || (kind === "run" && char !== "/")) next.push(id);
      else if (kind === "literal" && wanted === (ignoresCase ? folded : char)) next.push(id + 1);
      else if (kind === (char === "/" ? "beforeSegments" : "one")) next.push(id + 1);
    }
    return this.#close(next);
  }

  /** Returns the id of the set's first place. */
  #add({ pattern, ignoresCase, slashOnly }: PathSet, owner: number): number {
    const first = this.#places.length;
    const push = (kind: Kind, char = "", supersedes = this.#places.length): PatternPosition => {
      const id = this.#places.length;
      const place = { id, owner, kind, char, ignoresCase, supersedes, plain: false, slashed: false, total: false };
      this.#places.push(place);
      return place;
    };
    const { segments } = pattern;
    const deep = segments.includes(ANY_SEGMENTS);
    for (const [index, piece] of segments.entries()) {
      const isLast = index === segments.length - 1;
      if (piece === ANY_SEGMENTS) {
        push("beforeSegments");
        push("inSegments", "", first).total = isLast && !slashOnly;
        continue;
      }
      const slash = push("literal", "/");
      // `/a/*` also takes `/a/`.
      slash.slashed = isLast && piece === "*" && !deep;
      for (const char of piece.split("")) {
        if (char === "*") push("run", "", slash.id + 1);
        else push(char === "?" ? "one" : "literal", char);
      }
    }
    Object.assign(push("end"), { slashed: true, plain: !slashOnly && (deep || !pattern.keepsSlash) });
    return first;
  }

  /** Adds the places that need no character, and drops those that another supersedes. */
  #close(ids: number[]): State {
    const reached = new Set(ids);
    for (const id of reached) {
      const { kind } = this.#places[id] as PatternPosition;
      if (kind === "run" || kind === "inSegments") reached.add(id + 1);
      else if (kind === "beforeSegments") reached.add(id + 2);
    }
    const state: PatternPosition[] = [];
    let below = Number.POSITIVE_INFINITY;
    for (const id of [...reached].sort((a, b) => b - a)) {
      if (id >= below) continue;
      const place = this.#places[id] as PatternPosition;
      state.push(place);
      below = place.supersedes;
    }
    return state;
  }
}
