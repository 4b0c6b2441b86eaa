// Finds the visitors for whom the two configs answer one request differently.

import type { Reason } from "../../base/answer.js";
import { listed, reason } from "../../base/answer.js";
import { getOrCreate, once } from "../../base/lazy.js";
import { showRole } from "../../base/secrets.js";
import type { Access } from "../../engine/subjects/access.js";
import type { Supposition } from "../../engine/subjects/suppose.js";
import { NOTHING, suppose, supposeLiterally } from "../../engine/subjects/suppose.js";
import type { Decision } from "../../engine/urls/decision.js";
import type { Ruling } from "../../engine/urls/evaluator.js";
import { evaluatorOf } from "../../engine/urls/evaluator.js";
import type { Visitor } from "../../engine/urls/filters/filter.js";
import { inputsOf } from "../../engine/urls/filters/registry.js";
import { needsOf, needsOfEndpoint, needsOfProbe, subsetsOf, userNamesIn } from "../proof/needs.js";
import type { ProbeRequest } from "../proof/probe-request.js";
import { isRefusedByAnnotation } from "../proof/reach.js";
import type { UserSet } from "../proof/roster.js";
import { DECISION_STEPS } from "../proof/survey.js";
import type { Witness } from "../questions/witness.js";
import type { Direction } from "./changes.js";
import { directionOf } from "./changes.js";
import type { Comparison } from "./comparison.js";
import { checksAlike } from "./handlers.js";

/** One change of response, with all the visitors who get it. */
export interface ResponseChange {
  readonly direction: Direction;
  /** Such as `302 to /login → 200`. */
  readonly effect: string;
  /** The first such visitor, as the fields of a `batch` question. Null when no question can describe the visitor. */
  readonly witness: Witness | null;
  anonymous: boolean;
  loggedIn: UserSet;
  remembered: UserSet;
  /** Descriptions of affected visitors who have no account today, such as `any other user`. */
  readonly others: string[];
}

type Visitors = readonly [before: Visitor | undefined, after: Visitor | undefined];

export class ResponseComparer {
  readonly #comparison: Comparison;

  constructor(comparison: Comparison) {
    this.#comparison = comparison;
  }

  /** `sameChain` says that the chain and the annotations are unchanged, so that only users whose roles or permissions changed need be tried. */
  changesFor(probe: ProbeRequest, sameChain: boolean, what: string): ResponseChange[] {
    const comparison = this.#comparison;
    const { roster, budget } = comparison;
    const [old, now] = comparison.holderIndexes();
    const [before, after] = [old.relevantSets(probe), now.relevantSets(probe)];
    // A filter that we cannot see into may ask for any role or permission, or refuse those who have one.
    const mayAskAnything = probe.region.steps.some((step) => !inputsOf(step));
    const changedUsers = mayAskAnything ? comparison.usersWithChangedHoldings() : 0n;
    const differing = before.reduce((all, userSet, i) => all | (userSet ^ (after[i] ?? 0n)), changedUsers);
    const changes = new Map<string, ResponseChange>();
    let isUndecided = false;
    const agreesForAnyUser = once(() => comparison.sameUnseenRealms() && (sameChain || this.#agreesForAnyUser(probe)));

    const compare = (
      visitors: Visitors,
      witness: Witness | null,
      sameHoldings: boolean,
    ): ResponseChange | undefined => {
      const [was, is] = this.#decide(probe, visitors);
      const unknown = [is, was].find(({ verdict }) => verdict === "unknown");
      if (unknown) {
        isUndecided = true;
        if (!sameHoldings || !agreesForAnyUser()) comparison.doubt(what, unknown.reasons.at(-1) as Reason);
        return undefined;
      }
      const effect = effectOf(was, is);
      if (effect === undefined) return undefined;
      const direction = witness ? directionOf(was.verdict, is.verdict) : "changed";
      return getOrCreate(changes, effect, () => ({
        direction,
        effect,
        witness,
        anonymous: false,
        loggedIn: 0n,
        remembered: 0n,
        others: [],
      }));
    };
    const inBothStates = (accesses: readonly [Access, Access], witness: Witness | null, sameHoldings: boolean) =>
      [true, false].map((authenticated) =>
        compare(
          [
            { access: accesses[0], authenticated },
            { access: accesses[1], authenticated },
          ],
          witness && { ...witness, remembered: authenticated ? undefined : true },
          sameHoldings,
        ),
      );

    const anonymous = sameChain ? undefined : compare([undefined, undefined], {}, true);
    if (anonymous) anonymous.anonymous = true;
    for (const group of roster.partition(
      [...before, ...after, changedUsers],
      budget,
      sameChain ? differing : roster.everyone,
    )) {
      const user = roster.first(group);
      const [loggedIn, remembered] = inBothStates(
        [old.access(user), now.access(user)],
        { user },
        (group & differing) === 0n,
      );
      if (loggedIn) loggedIn.loggedIn |= group;
      if (remembered) remembered.remembered |= group;
    }
    if (sameChain && comparison.sameUnseenRealms()) return [...changes.values()];

    // A user who might be added later is mentioned only for a change that no existing user shows.
    for (const [who, accesses, witness] of this.#hypotheticalUsers(probe, sameChain, what)) {
      const [loggedIn, remembered] = inBothStates(accesses, witness, true);
      const isUnreported = (change: ResponseChange | undefined) =>
        change && change.loggedIn === 0n && change.others.length === 0;
      if (isUnreported(loggedIn)) loggedIn?.others.push(who);
      if (isUnreported(remembered) && remembered?.remembered === 0n) remembered.others.push(`${who} (remembered)`);
    }
    // The users of a Spring application are supposed to have wildcard permissions, but its realm may read them otherwise.
    const seemsSame = changes.size === 0 && !isUndecided;
    if (comparison.chainsOnly && seemsSame && this.#asksOtherPermissions(probe) && !agreesForAnyUser())
      comparison.doubt(
        what,
        reason(
          "unknown-realm",
          "the two sides ask for permissions that are written differently, and we cannot see how the realm reads them",
          probe.region.rules[1]?.at,
        ),
      );
    return [...changes.values()];
  }

  #asksOtherPermissions({ region, parts, handling }: ProbeRequest): boolean {
    const [was, is] = region.rules.map(({ steps }, side) => {
      const ofAnnotations = (handling[side]?.endpoints ?? []).map(needsOfEndpoint);
      const all = [needsOf(steps, parts.method, region.path), ...ofAnnotations];
      return all
        .flatMap(({ permissions }) => permissions)
        .sort()
        .join("\n");
    });
    return was !== is;
  }

  *#hypotheticalUsers(
    probe: ProbeRequest,
    sameChain: boolean,
    what: string,
  ): Iterable<[who: string, accesses: [Access, Access], witness: Witness | null]> {
    const [old, now] = this.#comparison.holderIndexes();
    const needs = needsOfProbe(probe);
    const supposed = (held: Supposition): [Access, Access] => [suppose(old.engine, held), suppose(now.engine, held)];
    // The accounts that are lent to a project may be a sample, so they do not settle what a changed annotation does.
    if (this.#comparison.chainsOnly || !checksAlike(probe)) {
      const { subsets, doubt } = subsetsOf(needs);
      if (doubt) this.#comparison.doubt(what, doubt);
      for (const held of subsets)
        yield [`a user with ${listed([...held.roles, ...held.permissions]) || "no role"}`, supposed(held), held];
      if (this.#comparison.chainsOnly) return;
    }
    const user = this.#comparison.unlistedName();
    yield ["any other user", [old.access(user), now.access(user)], { user }];
    const hasUnseenUsers = !this.#comparison.seesAllAccounts();
    for (const name of hasUnseenUsers ? userNamesIn(probe.region.steps) : [])
      if (this.#comparison.roster.setOf([name]) === 0n)
        yield [`a user named ${name}`, [old.access(name), now.access(name)], { user: name }];
    const [before, after] = probe.region.rules;
    if (sameChain || before?.chain === after?.chain) return;
    const defined = new Set([...old.roles(), ...now.roles()].filter((role) => needs.roles.includes(role)));
    const granting = needs.permissions.flatMap((permission) =>
      [old, now].flatMap((side) => [...side.rolesGranting(permission)]),
    );
    // A role that a user holds was covered when that user was tried.
    for (const role of new Set([...defined, ...granting])) {
      if ((old.withRole(role) | now.withRole(role)) === 0n)
        yield [`someone with role ${showRole(role)}`, supposed({ ...NOTHING, roles: [role] }), null];
    }
  }

  /** Whether the two chains agree for every combination of roles and permissions that a realm might give. */
  #agreesForAnyUser(probe: ProbeRequest): boolean {
    const { subsets, doubt } = subsetsOf(needsOfProbe(probe));
    if (doubt) return false;
    const visitors = subsets.flatMap((held) =>
      [true, false].map((authenticated) => ({ access: supposeLiterally(held), authenticated })),
    );
    return [undefined, ...visitors].every((visitor) => {
      const [was, is] = this.#decide(probe, [visitor, visitor]);
      return was.verdict !== "unknown" && effectOf(was, is) === undefined;
    });
  }

  #decide({ request, handling }: ProbeRequest, visitors: Visitors): [Ruling, Ruling] {
    const { before, after, budget } = this.#comparison;
    budget.spend(2 * DECISION_STEPS);
    // A probe that was made without regard to handlers is about the chain alone.
    const decide = handling.length > 0 ? "decideNow" : "decideChain";
    return [
      evaluatorOf(before.engine)[decide](request, visitors[0]),
      evaluatorOf(after.engine)[decide](request, visitors[1]),
    ];
  }
}

export function responseOf(decision: Decision): string {
  const { verdict, status, location } = decision;
  if (isRefusedByAnnotation(decision)) return "refused by an annotation";
  // A filter of the application may refuse a request and still answer 200.
  if (verdict === "deny" && (status ?? 200) === 200) return status ? "refused with 200" : "refused";
  return `${status ?? "unknown"}${location === undefined ? "" : ` to ${location}`}`;
}

/** Undefined if the two do the same. A logout differs from any other redirect to the same page. */
function effectOf(was: Ruling, is: Ruling): string | undefined {
  const [before, after] = [responseOf(was), responseOf(is)];
  if (before !== after) return `${before} → ${after}`;
  if ((was.cause === "logout") === (is.cause === "logout")) return undefined;
  return `${after}, which ${is.cause === "logout" ? "now" : "no longer"} logs out`;
}
