// The gains or the losses of an edit, as the review shows them.

import type { Effects } from "../../manage/edit/effects.js";
import { factsOf } from "../../review/diff/facts.js";
import type { AccessChange, AccessChanges } from "./api.js";

type Change = Effects["gains"][number];

/** The limit is for each kind, so that thousands of new roles cannot crowd out the pages that they open. */
const MOST_OF_A_KIND = 400;
const MOST_USERS = 50;
const KINDS: readonly Change["kind"][] = ["account", "login", "role", "permission", "request"];

/** What concerns anonymous visitors comes first, and within a kind what concerns the most users. The counts cover every change. */
export function accessChanges(changes: readonly Change[]): AccessChanges {
  const users = new Set<string>();
  for (const change of changes) for (const user of change.users) users.add(user);
  const rank = (change: Change) => (isAnonymous(change) ? -2 : KINDS.indexOf(change.kind));
  const sorted = changes.toSorted((a, b) => rank(a) - rank(b) || b.users.length - a.users.length);
  const first = sorted.filter(
    (change, i) => i < MOST_OF_A_KIND || rank(sorted[i - MOST_OF_A_KIND] as Change) !== rank(change),
  );
  return {
    items: first.map(shown),
    total: changes.length,
    userCount: users.size,
    anonymous: changes.some(isAnonymous),
  };
}

function isAnonymous(change: Change): boolean {
  const facts = factsOf(change);
  if (facts?.is === "request") return facts.anonymous;
  const { user, roles, url } = change.witness ?? {};
  return url !== undefined && user === undefined && roles === undefined;
}

function shown(change: Change): AccessChange {
  const { message, users, cause, applications } = change;
  return {
    what: whatOf(change),
    message,
    anonymous: isAnonymous(change),
    users: users.slice(0, MOST_USERS),
    userCount: users.length,
    cause,
    applications,
  };
}

function whatOf(change: Change): AccessChange["what"] {
  const { kind, direction, witness } = change;
  // An account that is added or removed has no direction. One that has was enabled or disabled.
  if (kind === "account" && direction !== "changed") return { is: "login" };
  // A login that is widened or narrowed is one that takes any password, which only the message says.
  if (kind === "account" || (kind === "login" && direction === "changed")) return { is: kind };
  if (kind === "role" && witness?.role) return { is: "role", role: witness.role };
  return factsOf(change);
}
