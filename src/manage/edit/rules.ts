// The operations on [urls].

import { ifKnown } from "../../base/answer.js";
import { Budget } from "../../base/budget.js";
import { badArgument, orUnknown } from "../../base/errors.js";
import { trim } from "../../base/java.js";
import { didYouMean } from "../../base/suggest.js";
import { parseChain } from "../../engine/config/chain-syntax.js";
import { showChain } from "../../engine/config/stray-lines.js";
import { urlOf } from "../../engine/urls/container.js";
import { RuleSpace } from "../../review/proof/rule-space.js";
import { StartFailure } from "../../sources/source.js";

import type { Draft } from "./draft.js";
import type { Report } from "./report.js";

/** Where a rule should go. At most one may be given. */
export interface Placement {
  readonly before?: string | undefined;
  readonly after?: string | undefined;
  readonly first?: boolean | undefined;
  readonly last?: boolean | undefined;
}

/** Without an explicit placement, the rule goes above the first rule that would hide it. */
export function addRule(draft: Draft, report: Report, pattern: string, chain: string, placement: Placement): void {
  if (!pattern.startsWith("/"))
    throw badArgument("a pattern that does not start with / never matches", `Write /${pattern}`);
  if (trim(pattern) !== pattern || trim(chain) === "")
    throw badArgument(
      "a rule needs a pattern with no space around it, and a chain",
      `For example: ${draft.command("url", "add", "/admin/**", "authc, roles[admin]")}`,
    );
  if (draft.rules().has(pattern))
    throw badArgument(`there is a rule for ${pattern} already`, "Change its chain with url set");
  const caseInsensitive = ignoresCase(draft);
  const above = isPlaced(placement)
    ? successor(draft, pattern, placement)
    : hidingRule(draft, pattern, caseInsensitive);
  draft.addRule(pattern, trim(chain), above);
  report.add("urls", undefined, `${pattern} = ${trim(chain)}`, draft.rules().get(pattern)?.at);
  warnIfHidden(draft, report, pattern);
}

/** The rule keeps its place. */
export function setChain(draft: Draft, report: Report, pattern: string, chain: string): void {
  const [old, text] = [existingRule(draft, pattern).chain, trim(chain)];
  if (text === "")
    throw badArgument("a rule needs a chain", `For example: ${draft.command("url", "set", pattern, "authc")}`);
  if (text === old) return;
  draft.setChain(pattern, text);
  report.add("urls", `${pattern} = ${showChain(pattern, old)}`, `${pattern} = ${text}`, draft.rules().get(pattern)?.at);
  warnIfHidden(draft, report, pattern);
}

export function removeRule(draft: Draft, report: Report, pattern: string): void {
  const { chain, at } = existingRule(draft, pattern);
  draft.removeRule(pattern);
  report.add("urls", `${pattern} = ${showChain(pattern, chain)}`, undefined, at);
}

export function moveRule(draft: Draft, report: Report, pattern: string, placement: Placement): void {
  const { chain, at } = existingRule(draft, pattern);
  if (!isPlaced(placement))
    throw badArgument("say where the rule should go", "Pass --before, --after, --first or --last");
  const above = successor(draft, pattern, placement);
  const patterns = [...draft.rules().keys()];
  if (patterns[patterns.indexOf(pattern) + 1] === above) return;
  draft.moveRule(pattern, above);
  report.add("urls", `${pattern} = ${showChain(pattern, chain)}`, undefined, at);
  report.add("urls", undefined, `${pattern} = ${showChain(pattern, chain)}`, draft.rules().get(pattern)?.at);
  warnIfHidden(draft, report, pattern);
}

function existingRule(draft: Draft, pattern: string) {
  const rule = draft.rules().get(pattern);
  if (!rule)
    throw badArgument(
      `there is no rule for ${pattern}`,
      didYouMean(
        pattern,
        draft.rules(),
        `Quote the pattern so that the shell leaves it alone. See ${draft.command("show", "urls")}`,
      ),
    );
  return rule;
}

function isPlaced({ before, after, first, last }: Placement): boolean {
  const count = [before, after, first, last].filter((option) => option !== undefined).length;
  if (count > 1)
    throw badArgument("a rule can go in only one place", "Pass one of --before, --after, --first and --last");
  return count === 1;
}

/** The pattern of the rule that should follow this one, if any. */
function successor(draft: Draft, pattern: string, { before, after, first }: Placement): string | undefined {
  const others = [...draft.rules().keys()].filter((other) => other !== pattern);
  const anchor = before ?? after;
  if (anchor === undefined) return first ? others[0] : undefined;
  if (anchor === pattern) throw badArgument("a rule cannot go before or after itself", "Name another rule");
  existingRule(draft, anchor);
  return before ?? others[others.indexOf(anchor) + 1];
}

/**
 * If earlier rules match every path of `pattern`, returns the first that matches any. A new pattern counts as the last
 * rule.
 */
function hidingRule(draft: Draft, pattern: string, caseInsensitive: boolean): string | undefined {
  const patterns = [...new Set([...draft.rules().keys(), pattern])];
  const space = spaceOf(patterns, caseInsensitive);
  const place = patterns.indexOf(pattern);
  if (space.reach(place) !== undefined) return undefined;
  return patterns[Math.min(...space.takers(place).map((taken) => taken.place))];
}

function warnIfHidden(draft: Draft, report: Report, pattern: string): void {
  const caseInsensitive = ignoresCase(draft);
  const hiding = hidingRule(draft, pattern, caseInsensitive);
  if (hiding === undefined) {
    const gaveUp = orUnknown(() => warnIfPartlyHidden(draft, report, pattern, caseInsensitive));
    if (gaveUp) report.warn(gaveUp.reason.code, `earlier rules may hide part of ${pattern}: ${gaveUp.reason.message}`);
  } else {
    report.warn(
      "unreachable-rule",
      `${hiding} comes first, and takes the requests for ${pattern}`,
      draft.rules().get(hiding)?.at,
      "Move the rule above it",
    );
  }
}

/** A catch-all is meant to get only what is left, and an earlier rule with the same chain changes no answer. */
function warnIfPartlyHidden(draft: Draft, report: Report, pattern: string, caseInsensitive: boolean): void {
  const rules = draft.rules();
  const patterns = [...rules.keys()];
  const [space, place] = [spaceOf(patterns, caseInsensitive), patterns.indexOf(pattern)];
  const paths = space.set(place);
  if (paths.isEverything) return;
  const chainOf = (other: string) =>
    JSON.stringify(parseChain(rules.get(other)?.chain ?? "").map(({ name, args }) => [name, args]));
  for (const above of space.near(paths).filter((other) => other < place)) {
    const earlier = space.rule(above).pattern;
    const path = chainOf(earlier) === chainOf(pattern) ? undefined : space.takes(above, paths);
    if (path === undefined) continue;
    const { chain, at } = existingRule(draft, earlier);
    report.warn(
      "partly-hidden-rule",
      `${pattern} is partly hidden: ${earlier} = ${chain} comes first, and takes some of its paths, such as ${urlOf(path)}`,
      at,
      `To see what moving it above would change, run ${report.trial("url", "move", pattern, "--before", earlier)}`,
    );
  }
}

function spaceOf(patterns: readonly string[], caseInsensitive: boolean): RuleSpace {
  const rules = patterns.map((pattern) => ({ pattern, chain: "", steps: [] }));
  return new RuleSpace({ rules, caseInsensitive }, new Budget());
}

/** Ignores load errors, because a draft that does not load is refused at the end, with its faults. */
function ignoresCase(draft: Draft): boolean {
  try {
    return ifKnown(draft.config().urls)?.caseInsensitive ?? false;
  } catch (error) {
    if (error instanceof StartFailure) return false;
    throw error;
  }
}
