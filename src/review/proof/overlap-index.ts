import type { Budget } from "../../base/budget.js";
import { getOrCreate } from "../../base/lazy.js";
import { ANY_SEGMENTS, isGlob, matchSegment, segment } from "../../engine/urls/ant.js";

interface Node {
  /** By name. Every segment with a wildcard goes under `*`. */
  readonly children: Map<string, Node>;
  /** The patterns that end here, and those that go on with `**`. */
  readonly ending: number[];
  readonly deep: number[];
}

const newNode = (): Node => ({ children: new Map(), ending: [], deep: [] });

/** Finds the patterns that may share a path with another. It never misses one, whatever the rules for letter case. */
export class OverlapIndex {
  readonly #root = newNode();
  readonly #endings: readonly string[];

  constructor(patterns: readonly string[]) {
    this.#endings = patterns.map((text, place) => {
      const { rooted, segments } = segment(text, true);
      const cut = segments.indexOf(ANY_SEGMENTS);
      const node = (cut < 0 ? segments : segments.slice(0, cut)).reduce(
        (parent, piece) => getOrCreate(parent.children, isGlob(piece) ? "*" : piece, newNode),
        this.#root,
      );
      if (rooted) (cut < 0 ? node.ending : node.deep).push(place);
      return fixedEnding(segments);
    });
  }

  /** The indexes of the patterns that may share a path with `text`, in ascending order. */
  candidates(text: string, budget: Budget): number[] {
    const { segments } = segment(text, true);
    const lists: number[][] = [];
    const everythingBelow = (node: Node): void => {
      const nodes = [node];
      for (const { ending, deep, children } of nodes) {
        lists.push(ending, deep);
        for (const child of children.values()) nodes.push(child);
      }
    };
    let level = [this.#root];
    for (const [index, piece] of segments.entries()) {
      if (piece === ANY_SEGMENTS) {
        for (const node of level.splice(0)) everythingBelow(node);
        break;
      }
      // `/a/*` and `/a` share `/a/`.
      const takesNothing = piece === "*" && index === segments.length - 1;
      for (const node of level) lists.push(node.deep, takesNothing ? node.ending : []);
      level = level.flatMap((node) => childrenFor(node, piece, budget));
    }
    for (const node of level) lists.push(node.ending, node.deep, node.children.get("*")?.ending ?? []);

    const ending = fixedEnding(segments);
    const found = lists.flat();
    budget.spend((lists.length + found.length) / 16);
    const compatible = (other: string) => ending.endsWith(other) || other.endsWith(ending);
    return found.filter((place) => compatible(this.#endings[place] as string)).sort((a, b) => a - b);
  }
}

function childrenFor({ children }: Node, piece: string, budget: Budget): Node[] {
  if (!isGlob(piece)) return [piece, "*"].flatMap((name) => children.get(name) ?? []);
  budget.spend(children.size / 16);
  return [...children].filter(([name]) => name === "*" || matchSegment(piece, name)).map(([, child]) => child);
}

/** The text that every matching path ends in, final slash aside. */
function fixedEnding(segments: readonly string[]): string {
  const text = `/${segments.join("/")}`;
  return segments.length === 0 ? "" : text.slice(Math.max(text.lastIndexOf("*"), text.lastIndexOf("?")) + 1);
}
