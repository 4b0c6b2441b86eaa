// The operations on users and roles. Each checks what is asked, changes the draft, and reports.

import { listed } from "../../base/answer.js";
import { badArgument } from "../../base/errors.js";
import { trim } from "../../base/java.js";
import { showGrant, showRole } from "../../base/secrets.js";
import { didYouMean, probablyMeant } from "../../base/suggest.js";
import { parseChain } from "../../engine/config/chain-syntax.js";
import { type GrantSyntax, implies, isPermission, parsePermission } from "../../engine/permissions/wildcard.js";
import { unlessShiroThrows } from "../../engine/subjects/access.js";
import { checkName } from "../seed/names.js";
import type { Draft, Holder, Holding } from "./draft.js";
import { refuseOtherRealm } from "./own-realm.js";
import type { Report } from "./report.js";
import { doubtfulReading, meantPermissions, meantRoles } from "./slips.js";

export function existing(draft: Draft, holder: Holder, name: string): Holding {
  const holding = draft.get(holder, name);
  if (!holding && holder === "user") refuseOtherRealm(draft, name);
  if (!holding)
    throw badArgument(
      `there is no ${holder} named ${name}`,
      didYouMean(name, draft.names(holder), `See ${draft.command("show", `${holder}s`)}`),
    );
  return holding;
}

export function checkNew(draft: Draft, holder: Holder, name: string): void {
  checkName(name, holder);
  if (draft.get(holder, name))
    throw badArgument(
      `there is a ${holder} named ${name} already`,
      `Use ${holder} ${holder === "user" ? "passwd or user " : ""}grant`,
    );
}

/** Returns the roles without duplicates. Shiro accepts a role that is not defined, but it is usually a typo. */
export function checkRoles(draft: Draft, report: Report, roles: readonly string[]): string[] {
  for (const role of roles) {
    checkName(role, "role");
    if (draft.get("role", role) || draft.membersOf(role).length > 0) continue;
    const meant = probablyMeant(role, draft.names("role"));
    report.warn(
      "undefined-role",
      `role ${role} is not defined, so it grants no permission`,
      undefined,
      meant && `Did you mean ${meant}?`,
    );
  }
  return [...new Set(roles)];
}

/**
 * Refuses roles or permissions that look like a slip, such as two in one argument, and names the command that was
 * probably meant. `words` are the command's words before the items.
 */
export function refuseSlips(
  draft: Draft,
  report: Report,
  words: readonly [holder: Holder, verb: string, name: string],
  items: readonly string[],
): void {
  const [holder, , name] = words;
  const held = new Set(draft.get(holder, name)?.items);
  const fresh = items.filter((item) => !held.has(item));
  const meant = holder === "user" ? meantRoles(draft, fresh) : meantPermissions(draft, fresh);
  const slip = fresh.find((item) => !meant.includes(item));
  // A malformed permission is refused later, with its own message.
  if (slip !== undefined && meant.length > 0 && (holder === "user" || isPermission(slip))) {
    throw badArgument(
      `Shiro would take "${slip}" for one ${holder === "user" ? "role" : "permission"}, exactly as it is written`,
      `Pass --literal if that is right. You probably mean: ${report.command(...words, ...meant)}`,
    );
  }
  for (const permission of holder === "role" ? fresh : []) {
    const reading = doubtfulReading(permission);
    const remedy = "If you meant several, give each as an argument of its own";
    if (reading) report.warn("one-permission", `"${permission}" is one permission: ${reading}`, undefined, remedy);
  }
}

export function removeUser(draft: Draft, report: Report, name: string): void {
  existing(draft, "user", name);
  report.tracking("user", [name], () => draft.remove("user", name));
}

export function grantRoles(draft: Draft, report: Report, name: string, roles: readonly string[]): void {
  const { items } = existing(draft, "user", name);
  const added = checkRoles(draft, report, roles).filter((role) => !items.includes(role));
  if (added.length > 0) report.tracking("user", [name], () => draft.grant("user", name, added));
}

export function revokeRoles(draft: Draft, report: Report, name: string, roles: readonly string[]): void {
  const { items } = existing(draft, "user", name);
  const missing = roles.find((role) => !items.includes(role));
  if (missing !== undefined)
    throw badArgument(
      `${name} does not have role ${missing}`,
      `${name} has ${listed(items.map(showRole)) || "no role"}`,
    );
  report.tracking("user", [name], () => {
    for (const role of roles) draft.revoke("user", [name], role);
  });
}

export function addRole(draft: Draft, report: Report, name: string, permissions: readonly string[]): void {
  checkNew(draft, "role", name);
  report.tracking("role", [name], () => draft.addRole(name, checkPermissions(permissions)));
}

/** Also removes the role from its users, who would otherwise still pass `roles[…]`. */
export function removeRole(draft: Draft, report: Report, name: string): void {
  const members = draft.membersOf(name);
  const defined = members.length === 0 ? existing(draft, "role", name) : draft.get("role", name);
  report.tracking("user", members, () => draft.revoke("user", members, name));
  if (defined) report.tracking("role", [name], () => draft.remove("role", name));
  for (const [pattern, { chain, at }] of draft.rules()) {
    if (!parseChain(chain).some((item) => item.args?.includes(name))) continue;
    report.warn("undefined-role", `${pattern} still asks for ${name}, which nobody has now`, at, "Change the rule");
  }
}

export function grantPermissions(draft: Draft, report: Report, name: string, permissions: readonly string[]): void {
  if (!draft.get("role", name) && draft.membersOf(name).length > 0) {
    addRole(draft, report, name, permissions);
    return;
  }
  const { items } = existing(draft, "role", name);
  const added = checkPermissions(permissions).filter((permission) => !items.includes(permission));
  if (added.length > 0) report.tracking("role", [name], () => draft.grant("role", name, added));
}

/** How the edited realm reads its grants. A config that does not load can still be repaired, and is read as stock Shiro's. */
function syntaxOfRoles(draft: Draft): GrantSyntax {
  const realms = unlessShiroThrows(() => draft.config().realms) ?? [];
  const realm = realms.find(({ name }) => name === "iniRealm") ?? realms[0];
  const resolvers = realm?.kind === "opaque" ? undefined : realm?.resolvers;
  return { keepsCase: resolvers?.grantsKeepCase === true, patterns: resolvers?.patterns };
}

/** Removes grants as they are written, ignoring letter case unless the realm heeds it. It cannot remove part of a wider grant. */
export function revokePermissions(draft: Draft, report: Report, name: string, permissions: readonly string[]): void {
  const { items, at } = existing(draft, "role", name);
  const { keepsCase, patterns } = syntaxOfRoles(draft);
  const spellings = (permission: string) =>
    keepsCase || items.includes(permission)
      ? items.filter((item) => item === permission)
      : items.filter((item) => item.toLowerCase() === permission.toLowerCase());
  const revoked = new Set(permissions.flatMap(spellings));
  const kept = items.filter((item) => !revoked.has(item));
  for (const permission of permissions) {
    const asked = parsePermission(permission, keepsCase) ?? [];
    const wider = kept.find((item) => implies(parsePermission(item, keepsCase) ?? [[]], asked, patterns));
    if (spellings(permission).length === 0) {
      const remedy = wider
        ? `It has it through ${wider}: revoke that, and grant what should remain`
        : `It has ${listed(items.map((item) => showGrant(name, item))) || "none"}`;
      throw badArgument(`role ${name} has no grant ${permission}`, remedy);
    }
    if (wider) report.warn("still-granted", `role ${name} still has ${permission}, through ${wider}`, at);
  }
  report.tracking("role", [name], () => {
    // Its users keep the role, because Shiro does not need a [roles] line for it.
    if (kept.length === 0 && !draft.holdsEmptyRoles) draft.remove("role", name);
    else for (const item of revoked) draft.revoke("role", [name], item);
  });
}

function checkPermissions(permissions: readonly string[]): string[] {
  const malformed = permissions.find((permission) => !isPermission(permission) || trim(permission) !== permission);
  if (malformed !== undefined)
    throw badArgument(`"${malformed}" is not a permission`, "Write it as parts with colons between, such as doc:read");
  return [...new Set(permissions)];
}
