// For one request: whose answer differs between the two configs.

import type { OrUnknown, Reason } from "../../base/answer.js";
import { Doubt, doubt, listed } from "../../base/answer.js";
import { known } from "../../base/errors.js";
import { getOrCreate, once } from "../../base/lazy.js";
import { showRole } from "../../base/secrets.js";
import { isPermission } from "../../engine/permissions/wildcard.js";
import type { Access } from "../../engine/subjects/access.js";
import { unseenAccounts } from "../../engine/subjects/inventory.js";
import type { Supposition } from "../../engine/subjects/suppose.js";
import { NOTHING, suppose, supposeExactly } from "../../engine/subjects/suppose.js";
import type { Decision } from "../../engine/urls/evaluator.js";
import { evaluatorOf } from "../../engine/urls/evaluator.js";
import type { Visitor } from "../../engine/urls/filters/filter.js";
import { needsOf } from "../proof/needs.js";
import type { ProbeRequest } from "../proof/probe-request.js";
import type { UserSet } from "../proof/roster.js";
import { unusedName } from "../proof/roster.js";
import { DECISION_STEPS } from "../proof/survey.js";
import type { Comparison, Direction, Witness } from "./changes.js";
import { directionOf } from "./changes.js";

/** Those whose answer changes in one way. */
export interface ResponseChange {
  readonly direction: Direction;
  /** Such as `302 to /login → 200`. */
  readonly effect: string;
  /** The first of them, as the start of a `batch` question. Null for someone whom no question can name. */
  readonly witness: Witness | null;
  anonymous: boolean;
  loggedIn: UserSet;
  remembered: UserSet;
  /** Those who are not among the users, in words. */
  readonly others: string[];
}

/** Each subset of this many roles and permissions can be tried. */
const MOST_NEEDS = 8;

type Visitors = readonly [before: Visitor | undefined, after: Visitor | undefined];

export class ResponseComparer {
  readonly #comparison: Comparison;
  readonly #stranger: string;

  constructor(comparison: Comparison) {
    this.#comparison = comparison;
    this.#stranger = unusedName(comparison.roster);
  }

  /** With `sameChain`, only those whose roles or permissions differ can fare differently. */
  changesFor(probe: ProbeRequest, sameChain: boolean, what: string): ResponseChange[] {
    const comparison = this.#comparison;
    const { roster, budget } = comparison;
    const [old, now] = comparison.holderIndexes();
    const [before, after] = [old.relevantSets(probe), now.relevantSets(probe)];
    const unlike = before.reduce((all, userSet, i) => all | (userSet ^ (after[i] ?? 0n)), 0n);
    const flips = new Map<string, ResponseChange>();
    const alikeForAnyone = once(() => comparison.sameUnseenRealms() && (sameChain || this.#alikeForAnyone(probe)));

    const compare = (
      visitors: Visitors,
      witness: Witness | null,
      sameHoldings: boolean,
    ): ResponseChange | undefined => {
      const [was, is] = this.#decide(probe, visitors);
      const unknown = [is, was].find(({ verdict }) => verdict === "unknown");
      if (unknown) {
        if (!sameHoldings || !alikeForAnyone()) comparison.doubt(what, unknown.reasons.at(-1) as Reason);
        return undefined;
      }
      if (responseOf(was) === responseOf(is)) return undefined;
      const effect = `${responseOf(was)} → ${responseOf(is)}`;
      const direction = witness ? directionOf(was.verdict, is.verdict) : "changed";
      return getOrCreate(flips, effect, () => ({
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
    for (const group of roster.partition([...before, ...after], budget, sameChain ? unlike : roster.everyone)) {
      const user = roster.first(group);
      const [loggedIn, remembered] = inBothStates(
        [old.access(user), now.access(user)],
        { user },
        (group & unlike) === 0n,
      );
      if (loggedIn) loggedIn.loggedIn |= group;
      if (remembered) remembered.remembered |= group;
    }
    if (sameChain && comparison.sameUnseenRealms()) return [...flips.values()];

    // Someone who is not there today is worth a word only where nobody who is there shows the change.
    for (const [who, accesses, witness] of this.#others(probe, sameChain)) {
      const [loggedIn, remembered] = inBothStates(accesses, witness, true);
      const isNews = (flip: ResponseChange | undefined) => flip && flip.loggedIn === 0n && flip.others.length === 0;
      if (isNews(loggedIn)) loggedIn?.others.push(who);
      if (isNews(remembered) && remembered?.remembered === 0n) remembered.others.push(`${who} (remembered)`);
    }
    return [...flips.values()];
  }

  *#others(
    probe: ProbeRequest,
    sameChain: boolean,
  ): Iterable<[who: string, accesses: [Access, Access], witness: Witness | null]> {
    const [old, now] = this.#comparison.holderIndexes();
    const needs = needsOf(probe.region.steps, probe.parts.method, probe.region.path);
    const supposed = (held: Supposition): [Access, Access] => [suppose(old.engine, held), suppose(now.engine, held)];
    if (this.#comparison.chainsOnly) {
      for (const held of known(subsetsOf(needs)))
        yield [`a user with ${listed([...held.roles, ...held.permissions]) || "no role"}`, supposed(held), held];
      return;
    }
    const user = this.#stranger;
    yield ["any other user", [old.access(user), now.access(user)], { user }];
    const hasUnseenUsers = [old, now].some(({ engine }) => unseenAccounts(engine).length > 0);
    const named = probe.region.steps.flatMap(({ filter, args }) =>
      hasUnseenUsers && filter.kind === "anyRoleOrUser" ? args : [],
    );
    for (const name of new Set(named))
      if (this.#comparison.roster.setOf([name]) === 0n)
        yield [`a user named ${name}`, [old.access(name), now.access(name)], { user: name }];
    const [before, after] = probe.region.rules;
    if (sameChain || before?.chain === after?.chain) return;
    const defined = new Set([...old.roles(), ...now.roles()].filter((role) => needs.roles.includes(role)));
    const granting = needs.permissions.flatMap((permission) =>
      [old, now].flatMap((side) => [...side.rolesGranting(permission)]),
    );
    // A role that somebody has is spoken for by them.
    for (const role of new Set([...defined, ...granting])) {
      if ((old.withRole(role) | now.withRole(role)) === 0n)
        yield [`someone with role ${showRole(role)}`, supposed({ ...NOTHING, roles: [role] }), null];
    }
  }

  /** Whether the two chains agree whatever a realm that we cannot see says. */
  #alikeForAnyone(probe: ProbeRequest): boolean {
    const subsets = subsetsOf(needsOf(probe.region.steps, probe.parts.method, probe.region.path));
    if (subsets instanceof Doubt) return false;
    const visitors = subsets.flatMap((held) =>
      [true, false].map((authenticated) => ({ access: supposeExactly(held), authenticated })),
    );
    return [undefined, ...visitors].every((visitor) => {
      const [was, is] = this.#decide(probe, [visitor, visitor]);
      return was.verdict !== "unknown" && responseOf(was) === responseOf(is);
    });
  }

  #decide({ request }: ProbeRequest, visitors: Visitors): [Decision, Decision] {
    const { before, after, budget } = this.#comparison;
    budget.spend(2 * DECISION_STEPS);
    return [
      evaluatorOf(before.engine).decideNow(request, visitors[0]),
      evaluatorOf(after.engine).decideNow(request, visitors[1]),
    ];
  }
}

function responseOf({ status, location }: Decision): string {
  return `${status ?? "unknown"}${location === undefined ? "" : ` to ${location}`}`;
}

/** Smallest first. */
function subsetsOf({ roles, permissions }: Supposition): OrUnknown<Supposition[]> {
  const items = [
    ...roles.map((role) => ({ ...NOTHING, roles: [role] })),
    ...permissions.filter(isPermission).map((one) => ({ ...NOTHING, permissions: [one] })),
  ];
  if (items.length > MOST_NEEDS)
    return doubt("work-budget", `a chain asks about more than ${MOST_NEEDS} roles and permissions`);
  const size = (held: Supposition) => held.roles.length + held.permissions.length;
  const subsets = [NOTHING];
  for (const item of items) {
    subsets.push(
      ...subsets.map((held) => ({
        roles: [...held.roles, ...item.roles],
        permissions: [...held.permissions, ...item.permissions],
      })),
    );
  }
  return subsets.sort((a, b) => size(a) - size(b));
}
