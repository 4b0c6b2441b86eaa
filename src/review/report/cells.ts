// Works out one row of the matrix. The evaluator is asked about only one of those who must get the same answer.

import { getOrCreate } from "../../base/lazy.js";
import type { Access } from "../../engine/subjects/access.js";
import { NOTHING, suppose } from "../../engine/subjects/suppose.js";
import type { HolderIndex } from "../proof/holder-index.js";
import type { ProbeRequest } from "../proof/probe-request.js";
import { isRefusedByAnnotation, reachOf } from "../proof/reach.js";
import { Roster, type UserSet } from "../proof/roster.js";
import type { Survey } from "../proof/survey.js";
import { ANONYMOUS, type Cell, getsIn, LOGGED_IN, type Outcome } from "./data.js";
import { outcomeOfPermission, outcomeOfReach } from "./outcomes.js";
import type { People } from "./people.js";

/** Up to this many columns are listed by number. */
const FEW = 24;

export class Cells {
  readonly #survey: Survey;
  readonly #numbers: Roster;
  readonly #plainUser: Access;
  readonly #disabled: number;
  /** Each index, with the number of columns that follow its own. */
  readonly #holders: readonly (readonly [HolderIndex, number])[];

  constructor(survey: Survey, { columns, samples }: People) {
    this.#survey = survey;
    this.#numbers = new Roster(columns.map((_, i) => `${i}`));
    this.#plainUser = suppose(survey.engine, NOTHING);
    this.#disabled = columns.filter(({ kind }) => kind === "disabled").length;
    this.#holders = [
      [survey.roles(), samples.roster.names.length + this.#disabled],
      [samples, this.#disabled],
    ];
  }

  ofRequests(probes: readonly ProbeRequest[]): Cell[] {
    const survey = this.#survey;
    return this.#cells(
      (holders) => dividersOf(survey, holders, probes),
      (access) => outcomeOfReach(reachOf(survey, probes, access && { access, authenticated: true })),
    );
  }

  /** `pattern` is that of the rule which takes the route's usual URL. Another rule may let more people in at some other URLs. */
  ofRoute(probes: readonly ProbeRequest[], pattern: string | undefined): Cell[] {
    const survey = this.#survey;
    const patternOf = ({ region }: ProbeRequest) => region.rules[0]?.pattern ?? "";
    const usual = probes.filter((probe) => patternOf(probe) === pattern);
    if (usual.length === 0 || usual.length === probes.length) return this.ofRequests(probes);
    return this.#cells(
      (holders) => [probes, usual].flatMap((some) => dividersOf(survey, holders, some)),
      (access) => {
        const visitor = access && { access, authenticated: true };
        const reach = reachOf(survey, probes, visitor);
        const outcome = outcomeOfReach(reach);
        if (!getsIn(outcome) || reachOf(survey, usual, visitor).extent !== "deny") return outcome;
        return { ...outcome, extent: "partly", only: [...new Set([patternOf(reach.probe), ...reach.only])] };
      },
    );
  }

  ofPermission(name: string): Cell[] {
    return this.#cells(
      (holders) => [holders.withPermission(name), ...holders.irregularSets()],
      (access) => outcomeOfPermission(access, name),
    );
  }

  #cells(dividers: (holders: HolderIndex) => UserSet[], judge: (access: Access | undefined) => Outcome): Cell[] {
    const found = new Map<string, { outcome: Outcome; set: UserSet }>();
    const add = (outcome: Outcome, set: UserSet) => {
      getOrCreate(found, JSON.stringify(outcome), () => ({ outcome, set: 0n })).set |= set;
    };
    const only = (column: number) => 1n << BigInt(this.#numbers.names.length - 1 - column);
    // Someone whose account is disabled can only be an anonymous visitor.
    add(judge(undefined), only(ANONYMOUS) | ((1n << BigInt(this.#disabled)) - 1n));
    add(judge(this.#plainUser), only(LOGGED_IN));
    for (const [holders, following] of this.#holders)
      for (const group of holders.roster.partition(dividers(holders), this.#survey.budget))
        add(judge(holders.access(holders.roster.first(group))), group << BigInt(following));
    const cells = [...found.values()].map(({ outcome, set }) => {
      const few = this.#numbers.members(set, FEW + 1);
      return { ...outcome, columns: few.length > FEW ? set.toString(16) : few.map(Number) };
    });
    const size = ({ columns }: Cell) =>
      typeof columns === "string" ? columns.replaceAll("0", "").length + FEW : columns.length;
    return cells
      .sort((a, b) => size(a) - size(b))
      .map((cell, i) => (i === cells.length - 1 ? { ...cell, columns: [] } : cell));
  }
}

/**
 * The sets that tell apart the users with different cells. A rule over many routes would tell nearly all users apart, but
 * its cell depends only on the chain, and on which kinds of outcome a user gets at some route.
 */
function dividersOf(survey: Survey, holders: HolderIndex, probes: readonly ProbeRequest[]): UserSet[] {
  const { roster } = holders;
  const ofChain = probes.flatMap((probe) => holders.relevantSets({ ...probe, handling: [] }));
  const byOutcome = new Map<string, UserSet>();
  for (const probe of probes.filter(({ handling }) => handling.length > 0))
    for (const group of roster.partition(holders.relevantSets(probe), survey.budget)) {
      const decision = survey.decide(probe, { access: holders.access(roster.first(group)), authenticated: true });
      const cause = decision.verdict === "unknown" ? decision.reasons.at(-1)?.message : isRefusedByAnnotation(decision);
      const outcome = `${decision.verdict} ${cause} ${probe.handling[0]?.isOtherMethod}`;
      byOutcome.set(outcome, (byOutcome.get(outcome) ?? 0n) | group);
    }
  return [...ofChain, ...byOutcome.values()];
}
