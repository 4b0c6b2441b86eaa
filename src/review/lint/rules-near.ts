import { getOrCreate } from "../../base/lazy.js";
import type { PathSet } from "../proof/path-set.js";
import type { RuleSpace } from "../proof/rule-space.js";

const starts = new WeakMap<RuleSpace, string[]>();

/**
 * The rules that may share a path with a set, in order. The space's own index takes a segment such as `admin*` to be near
 * every other, so this also drops the rules that start with other letters.
 */
export function rulesNear(space: RuleSpace, set: PathSet): number[] {
  const all = getOrCreate(starts, space, () => space.rules.map(({ pattern }) => startOf(pattern)));
  const own = startOf(set.text);
  return space.near(set).filter((place) => own.startsWith(all[place] ?? "") || all[place]?.startsWith(own));
}

/** The plain letters that the first segment starts with. */
function startOf(pattern: string): string {
  return /^\/([\w-]*)/.exec(pattern)?.[1]?.toLowerCase() ?? "";
}
