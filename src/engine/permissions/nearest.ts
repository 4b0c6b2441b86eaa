import { editDistance } from "../../base/suggest.js";
import type { Grant } from "./grant-index.js";
import { firstUncovered, isWildcard, type Permission } from "./wildcard.js";

/** The grant that comes closest to implying `asked`. An earlier part counts for more than all later ones. */
export function nearestGrant(candidates: readonly Grant[], asked: Permission): Grant | undefined {
  let best: Grant | undefined;
  let bestScore = -1;
  for (const grant of candidates) {
    const score = grant.permission.reduce((sum, names, i) => sum + likeness(names, asked[i]) / 3 ** i, 0);
    // The file's order settles a tie, so that the choice does not depend on what was asked before.
    if (score > bestScore || (score === bestScore && best && comesFirst(grant, best)))
      [best, bestScore] = [grant, score];
  }
  return best;
}

/** Says what keeps the grant from implying `asked`. */
export function shortfall({ permission }: Grant, asked: Permission): string {
  const index = firstUncovered(permission, asked);
  const granted = permission[index] ?? [];
  const missing = asked[index]?.filter((name) => !granted.includes(name));
  const has = `part ${index + 1} is "${granted.join(",")}"`;
  return missing ? `${has}, not "${missing.join(",")}"` : `it is narrower: ${has}`;
}

function comesFirst(a: Grant, b: Grant): boolean {
  return ((a.at.line ?? 0) - (b.at.line ?? 0) || (a.at.column ?? 0) - (b.at.column ?? 0)) < 0;
}

function likeness(names: readonly string[], wanted: readonly string[] | undefined): number {
  const name = wanted?.[0];
  if (name === undefined) return 0;
  if (isWildcard(names) || names.includes(name)) return 1;
  const similar = (other: string) => 1 - editDistance(name, other) / Math.max(name.length, other.length);
  const best = Math.max(0, ...names.slice(0, 8).map(similar));
  return best >= 0.5 ? best * 0.6 : 0;
}
