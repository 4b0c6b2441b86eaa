// Whether a change to the URL rules that a remedy proposes would let anyone new in.

import { Doubt, ifKnown } from "../../base/answer.js";
import { Budget } from "../../base/budget.js";
import { orUnknown } from "../../base/errors.js";
import { getOrCreate } from "../../base/lazy.js";
import type { ChainStep, Rule } from "../../engine/config/model.js";
import { evaluatorOf } from "../../engine/urls/evaluator.js";
import { findPath } from "../proof/find-path.js";
import type { Leak } from "../proof/leak.js";
import { findLeak } from "../proof/leak.js";
import { PathSet } from "../proof/path-set.js";
import type { RuleSpace } from "../proof/rule-space.js";
import { isAtLeastAsStrict, logsInByHeader } from "./compare-chains.js";
import type { LintedFile } from "./linted-file.js";
import { rulesNear } from "./rules-near.js";

/** A rule to write above the one that now has the place `above`, and the places of the rules to take out. */
export interface RuleChange {
  readonly rule: Rule;
  readonly above: number;
  readonly without?: readonly number[];
}

/** Someone who would get in, or `possible` when we can neither name anyone nor rule it out. */
export type Widening = Leak | "possible";

interface Candidate {
  readonly rule: Rule;
  readonly set: PathSet;
  readonly changed: boolean;
}

/** Advice has a budget of its own, so that working it out never costs a finding. */
const budgets = new WeakMap<LintedFile, Budget>();

export function wideningOf(file: LintedFile, change: RuleChange): Widening | undefined {
  const space = file.space();
  if (!space || space.unordered) return "possible";
  const budget = getOrCreate(budgets, file, () => new Budget());
  const found = orUnknown(() => search(file, space, change, budget));
  if (found instanceof Doubt) return "possible";
  return found ?? (file.hasComputedRules ? "possible" : undefined);
}

/** The sentence that follows a remedy. It is empty when nobody new gets in. */
export function sayWidening(widening: Widening | undefined, subject = "That"): string {
  if (!widening) return "";
  if (widening === "possible") return `. ${subject} can widen access`;
  return `. ${subject} widens access: ${widening.who} can then ${widening.method} ${widening.url}`;
}

/** Tries each pair of rules of which one has a path before the change, and the other has it afterwards. */
function search(file: LintedFile, space: RuleSpace, change: RuleChange, budget: Budget): Widening | undefined {
  const { rule, above, without = [] } = change;
  const put: Candidate = { rule, set: new PathSet(rule.pattern, space.ignoresCase), changed: true };
  budget.spend(1);
  const near = new Set([put.set, ...without.map((place) => space.set(place))].flatMap((set) => rulesNear(space, set)));
  budget.spend(near.size * 8);
  const places = [...near].sort((a, b) => a - b);
  const before = places.map((place) => ({
    place,
    rule: space.rule(place),
    set: space.set(place),
    changed: without.includes(place),
  }));
  const kept = before.filter(({ changed }) => !changed);
  const noRule: Candidate = {
    rule: { pattern: "/**", chain: "", steps: [] },
    set: new PathSet("/**", false),
    changed: false,
  };
  const after = [
    ...kept.filter(({ place }) => place < above),
    put,
    ...kept.filter(({ place }) => place >= above),
    noRule,
  ];

  let possible: Widening | undefined;
  for (const [i, old] of before.entries()) {
    for (const now of old.changed ? after : [put]) {
      // A rule with a final slash answers 500 to the path without it, whatever its chain.
      const fails = /.\/$/.test(old.rule.pattern);
      if (!fails && !/.\/$/.test(now.rule.pattern) && isAtLeastAsStrict(now.rule, old.rule)) continue;
      const within = [old.set, now.set];
      const outside = [...before.slice(0, i), ...after.slice(0, after.indexOf(now))].map(({ set }) => set);
      const path = findPath(within, outside, budget);
      if (path === undefined) continue;
      const loginPages = loginPagesOf(now.rule.steps).filter(
        (page) => within.every((set) => set.has(page)) && !outside.some((set) => set.has(page)),
      );
      const leak = [path, ...loginPages]
        .map((one) => findLeak(evaluatorOf(file.engine()), one, now.rule, old.rule))
        .find(Boolean);
      if (leak) return leak;
      if (fails || !onlyNeedsLogin(old.rule, now.rule)) possible = "possible";
    }
  }
  return possible;
}

/** Apart from its login page, `authc` lets in nobody whom `user` or `noAccess` would refuse. */
function onlyNeedsLogin(old: Rule, now: Rule): boolean {
  const steps = old.steps.filter(({ filter }) => filter.kind !== "user" && filter.kind !== "noAccess");
  const needsLogin = now.steps.some(
    ({ filter, args }) => filter.kind === "authc" && filter.settings.enabled === true && args.length === 0,
  );
  return (
    needsLogin && !/.\/$/.test(now.pattern) && steps.every(({ global }) => global) && !now.steps.some(logsInByHeader)
  );
}

/** The paths to which these steps send someone who must log in. */
export function loginPagesOf(steps: readonly ChainStep[]): string[] {
  const redirecting = steps.filter(({ filter }) =>
    /^(authc|passThru|user|noAccess|roles|perms|rest)$/.test(String(filter.kind)),
  );
  // Nobody gets past a filter that demands a login without one, so the filters after it send nobody to theirs.
  const last = redirecting.findIndex(
    ({ filter, args }) =>
      filter.settings.enabled === true && (filter.kind === "user" || (filter.kind === "authc" && args.length === 0)),
  );
  const urls = (last < 0 ? redirecting : redirecting.slice(0, last + 1)).flatMap(
    ({ filter }) => ifKnown(filter.settings.loginUrl) ?? [],
  );
  return [...new Set(urls.filter((url) => /^\/(?!\/)/.test(url)).map((url) => url.replace(/[?#].*/, "")))];
}
