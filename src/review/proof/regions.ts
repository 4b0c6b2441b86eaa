// Cuts the space of all paths into regions, within each of which every path gets the same answers.

import type { Reason } from "../../base/answer.js";
import { ifKnown, reason } from "../../base/answer.js";
import type { Budget } from "../../base/budget.js";
import { known } from "../../base/errors.js";
import type { ChainStep, Rule, SecurityConfig } from "../../engine/config/model.js";
import type { Resolution } from "../../engine/urls/chain-resolver.js";
import { areRivals } from "../../engine/urls/chain-resolver.js";
import { findPath } from "./find-path.js";
import { ENDS_IN_SLASH, PathSet } from "./path-set.js";
import { RuleSpace } from "./rule-space.js";

export interface Region {
  /** One of its paths. */
  readonly path: string;
  /** For each config, the rule that decides it. */
  readonly rules: readonly Rule[];
  /** Of all those rules. */
  readonly steps: readonly ChainStep[];
  /** False where a filter reads the path itself, so that one path does not speak for the others. */
  readonly uniform: boolean;
  /** Whether it is only a page that a filter singles out, such as the login page. */
  readonly special: boolean;
}

/** A rule of one config, by its place. */
export type RuleRef = readonly [space: RuleSpace, place: number];

/** The container answers 404 to these before Shiro sees them. */
const NEVER_SERVED = ["/WEB-INF/**", "/META-INF/**"].map((text) => new PathSet(text, true));
const SPARING_LOGIN_PAGE = new Set<unknown>(["authc", "passThru", "user", "noAccess"]);

/** The rules of a config, with a last one for the paths that none of them matches. Throws if they are in doubt. */
export function totalSpace({ urls }: SecurityConfig, budget: Budget): RuleSpace {
  const { rules, ...rest } = known(urls);
  const open = rules.some(({ pattern }) => pattern === "/**") ? [] : [{ pattern: "/**", chain: "", steps: [] }];
  return new RuleSpace({ ...rest, rules: [...rules, ...open] }, budget);
}

/** The regions that make up a set of paths. */
export function regionsIn(space: RuleSpace, set: PathSet): Region[] {
  return space.near(set).flatMap((place) => regionsOf([[space, place]], [set]));
}

/** The regions of the paths that go to each of these rules, in its own config. `splitters` cut them further. */
export function regionsOf(
  claimants: readonly RuleRef[],
  within: readonly PathSet[] = [],
  splitters: readonly PathSet[] = [],
): Region[] {
  const inside = [...within, ...claimants.map(([space, place]) => space.set(place))];
  const outside = [
    ...NEVER_SERVED,
    ...claimants.flatMap(([space, place]) =>
      space.nearAll(inside).flatMap((other) => (other < place ? [space.set(other)] : [])),
    ),
  ];
  const { budget } = (claimants[0] as RuleRef)[0];
  const first = findPath(inside, outside, budget);
  if (first === undefined) return [];

  const cuts = new Map(
    [...claimants.flatMap(cutsFor), ...splitters].map((set) => [
      `${set.slashOnly} ${set.ignoresCase} ${set.text}`,
      set,
    ]),
  );
  let pieces = [{ inside, outside, path: first }];
  // Where a rival matches, the answer is unknown, whichever other rivals do too.
  const rivals = new Set(claimants.flatMap(rivalsOf));
  for (const cut of [...rivals, ...cuts.values()]) {
    pieces = pieces.flatMap((piece) => {
      if (rivals.has(piece.inside[0] as PathSet) && piece.inside.length > inside.length) return [piece];
      const holds = cut.has(piece.path);
      const without = { ...piece, outside: [...piece.outside, cut] };
      const within = { ...piece, inside: [cut, ...piece.inside] };
      const other = holds ? without : within;
      const path = findPath(other.inside, other.outside, budget);
      return path === undefined ? [piece] : holds ? [{ ...without, path }, within] : [without, { ...within, path }];
    });
  }
  return pieces.map(({ path, inside: sets }) => {
    const found = claimants.map(([space]) => space.resolve(path) as Resolution);
    const steps = found.flatMap((resolution) => resolution.steps ?? []);
    const uniform =
      sets.some((set) => set.isLiteral && !set.ignoresCase) || steps.every(({ filter }) => filter.kind !== "urlPerm");
    return { path, rules: found.map(({ rule }) => rule), steps, uniform, special: sets.length > inside.length };
  });
}

function rivalsOf([space, place]: RuleRef): PathSet[] {
  const later = space.unordered ? space.near(space.set(place)).filter((other) => other > place) : [];
  return later.filter((other) => areRivals(space.rule(place), space.rule(other))).map((other) => space.set(other));
}

/** What else, besides being first to match, a rule's answer depends on. */
function cutsFor([space, place]: RuleRef): PathSet[] {
  const { pattern, steps } = space.rule(place);
  const namesake = pattern.endsWith("/") ? space.placeOf(pattern.slice(0, -1)) : undefined;
  const loginPages = [...steps, ...(namesake === undefined ? [] : space.rule(namesake).steps)]
    .flatMap(({ filter }) => (SPARING_LOGIN_PAGE.has(filter.kind) ? (ifKnown(filter.settings.loginUrl) ?? []) : []))
    .map((url) => new PathSet(url, space.ignoresCase))
    .filter((page) => space.isNear(page, place));
  // Reached through this rule, the namesake's filters take their arguments from the first rule that matches and names them.
  const lenders =
    namesake === undefined ? [] : space.near(space.set(place)).filter((other) => other > place && other < namesake);
  return [
    ...loginPages,
    ...(pattern.endsWith("/") ? [ENDS_IN_SLASH] : []),
    ...lenders.map((other) => space.set(other)),
  ];
}

export function notUniform({ rules }: Region): Reason {
  const message = "urlPerm takes each path for a permission, so one path proves nothing about the others";
  return reason("not-provable", message, rules.at(-1)?.at, "Ask about single paths");
}
