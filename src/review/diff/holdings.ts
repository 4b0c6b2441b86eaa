// Roles and permissions that users gain or lose.

import type { Position } from "../../base/answer.js";
import { Doubt, ifKnown, listed, positionOf } from "../../base/answer.js";
import { getOrCreate } from "../../base/lazy.js";
import { showRole } from "../../base/secrets.js";
import { isPermission, parsePermission } from "../../engine/permissions/wildcard.js";
import { NOTHING, suppose } from "../../engine/subjects/suppose.js";
import type { HolderIndex } from "../proof/holder-index.js";
import type { UserSet } from "../proof/roster.js";
import { DECISION_STEPS } from "../proof/survey.js";
import type { Direction } from "./changes.js";
import type { Comparison } from "./comparison.js";

/** How many plain permissions are tried in looking for a simpler witness than a grant's own list. */
const SPELLINGS = 32;

export function compareHoldings(comparison: Comparison): void {
  const [old, now] = comparison.holderIndexes();
  for (const [direction, from, to] of [
    ["widened", old, now],
    ["narrowed", now, old],
  ] as const) {
    compareRoles(comparison, direction, from, to);
    comparePermissions(comparison, direction, from, to);
  }
}

/** `to` is the side that has more. */
function compareRoles(comparison: Comparison, direction: Direction, from: HolderIndex, to: HolderIndex): void {
  const { roster, changes } = comparison;
  for (const role of to.roles()) {
    const users = roster.members(to.withRole(role) & ~from.withRole(role));
    const [user] = users;
    if (user === undefined) continue;
    const name = showRole(role);
    const without = from.engine.activeRealms.length === 0 ? undefined : from.access(user).roleAt(role);
    const cause = { text: `role ${name}`, ...positionOf(ifKnown(to.access(user).roleAt(role))) };
    const message = `${listed(users)} ${verb(direction, users)} role ${name}`;
    if (without instanceof Doubt) comparison.doubt(`whether ${message}`, without.reason);
    // The pieces of a hash that lacks its quotes are roles to Shiro, and must not get into a witness.
    else if (name !== role && role !== "")
      changes.push({ direction: "changed", kind: "role", cause, message, users, witness: null });
    else changes.push({ direction, kind: "role", cause, message, users, witness: { user, role } });
  }
}

/** A user who gains any permission has a grant that their old grants do not imply, so only the grants need be asked about. */
function comparePermissions(comparison: Comparison, direction: Direction, from: HolderIndex, to: HolderIndex): void {
  const { roster, budget } = comparison;
  const sameReading = from.caseRules === to.caseRules;
  const unchanged = new Set(from.grants().map(({ role, text }) => `${role}\n${text}`));
  const stable = new Map(
    to
      .roles()
      .map((role) => [
        role,
        sameReading && from.isSingleRealm && to.isSingleRealm && (to.withRole(role) & ~from.withRole(role)) === 0n,
      ]),
  );
  const groups = new Map<string, { role: string; at: Position; userSet: UserSet; permissions: string[] }>();

  for (const { role, text, at } of to.grants()) {
    const isOld = unchanged.has(`${role}\n${text}`);
    if ((isOld && stable.get(role)) || !isPermission(text)) continue;
    budget.spend(DECISION_STEPS);
    if (to.hasDoubtfulGrants || from.hasDoubtfulGrants) {
      const doubt = [from, to]
        .map((side) => suppose(side.engine, { ...NOTHING, roles: [role] }).grantFor(text))
        .find((grant) => grant instanceof Doubt);
      if (doubt && (!isOld || to.withRole(role) !== from.withRole(role)))
        comparison.doubt(`the grants of role ${showRole(role)}`, doubt.reason);
      if (doubt) continue;
    }
    for (const permission of new Set(sameReading ? [text] : [text, text.toLowerCase(), text.toUpperCase()])) {
      const userSet = to.withRole(role) & to.withPermission(permission) & ~from.withPermission(permission);
      const roleGains = !from.rolesGranting(permission).has(role) && to.rolesGranting(permission).has(role);
      if (userSet === 0n && !roleGains) continue;
      getOrCreate(groups, `${role}\n${userSet.toString(32)}`, () => ({
        role,
        at,
        userSet,
        permissions: [],
      })).permissions.push(permission);
      break;
    }
  }

  for (const { role, at, userSet, permissions } of groups.values()) {
    const users = roster.members(userSet);
    const [user] = users;
    const cause = { text: `role ${showRole(role)}`, ...positionOf(at) };
    const base = { kind: "permission", cause, users } as const;
    if (user === undefined) {
      const message = `the role ${verb(direction, [role])} ${listed(permissions)}, which changes nothing for today's users`;
      comparison.changes.push({ ...base, direction: "changed", message, witness: null });
      continue;
    }
    const message = `${listed(users)} ${verb(direction, users)} ${listed(permissions)}`;
    const without = (permission: string) =>
      from.engine.activeRealms.length === 0 ? undefined : from.access(user).grantFor(permission);
    const [whole = ""] = permissions;
    const doubt = without(whole);
    if (doubt instanceof Doubt) comparison.doubt(`whether ${message}`, doubt.reason);
    else {
      const permission =
        plainSpellings(whole).find((one) => !without(one) && ifKnown(to.access(user).grantFor(one))) ?? whole;
      comparison.changes.push({ ...base, direction, message, witness: { user, permission } });
    }
  }
}

function verb(direction: Direction, who: readonly string[]): string {
  return `${direction === "widened" ? "gain" : "lose"}${who.length === 1 ? "s" : ""}`;
}

/** `doc:read` and `doc:edit`, for `doc:read,edit`. */
function plainSpellings(text: string): string[] {
  const spellings = (parsePermission(text, true) ?? []).reduce<string[][]>(
    (heads, names) => heads.flatMap((head) => names.map((name) => [...head, name])).slice(0, SPELLINGS),
    [[]],
  );
  return spellings.map((parts) => parts.join(":")).filter(isPermission);
}
