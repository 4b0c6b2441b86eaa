// A `deny` of something garbled always holds, because nobody is granted it. These checks run on a `deny` or `not-roles` that
// holds, and fail it when it probably does not say what its author meant. Whatever the config itself spells so is no slip.

import { probablyMeant } from "../../base/suggest.js";
import { isPermission } from "../../engine/permissions/wildcard.js";
import { METHODS } from "../proof/request-variants.js";
import type { Survey } from "../proof/survey.js";
import type { Assertion, Claim } from "./parse.js";

export interface Slip {
  readonly message: string;
  readonly remedy: string;
}

/** Whether a `deny` of this other reading of an item would fail. */
type IsRefuted = (claim: Claim) => boolean;

const STRAY_PUNCTUATION = /[\s;|&+'"`‘’[\](){}<>]/u;
const SEPARATE_ITEMS = "Put a comma between items, and no quotes or brackets around them";

/** `previous` is the assertion before it in the file. */
export function findSlip(
  assertion: Assertion,
  previous: Assertion | undefined,
  survey: Survey,
  isRefuted: IsRefuted,
): Slip | undefined {
  const { claim } = assertion;
  if (claim.kind === "request") return requestSlip(claim, isRefuted);
  if (claim.kind === "role") return roleSlip(claim.name, survey);
  if (survey.permissionsNamed().has(claim.name.toLowerCase())) return undefined;
  const before =
    previous?.at.line === assertion.at.line && previous?.claim.kind === "permission" ? previous.claim.name : undefined;
  return (
    permissionSlip(claim.name, survey) ??
    joinedPermissions(claim.name, survey) ??
    cutPermission(claim.name, before, isRefuted)
  );
}

function roleSlip(name: string, survey: Survey): Slip | undefined {
  const roles = survey.roles().roster.names;
  if (roles.includes(name)) return undefined;
  const message = `there is no role named ${name}`;
  const meant = roles.find((role) => role.toLowerCase() === name.toLowerCase());
  if (meant !== undefined) return { message, remedy: `Did you mean ${meant}?` };
  if (
    name.startsWith("/") ||
    survey.permissionsNamed().has(name.toLowerCase()) ||
    (name.includes(":") && !roles.some((role) => role.includes(":")))
  )
    return { message, remedy: "Put permissions and requests under deny" };
  // A name may well have a space, as `Domain Admins` does. It is a slip when one of its pieces is a role.
  const pieces = name.split(new RegExp(`${STRAY_PUNCTUATION.source}|[,:/]`, "u"));
  return pieces.some((piece) => roles.includes(piece)) ? { message, remedy: SEPARATE_ITEMS } : undefined;
}

function permissionSlip(text: string, survey: Survey): Slip | undefined {
  const role = survey
    .roles()
    .roster.names.find((name) =>
      [name, `role:${name}`, `roles:${name}`].some((form) => form.toLowerCase() === text.toLowerCase()),
    );
  const namesRoles = /^roles?:/i.test(text) && [...survey.permissionsNamed()].some((named) => /^roles?:/.test(named));
  if (role !== undefined && !namesRoles)
    return {
      message: `${role} is a role, and deny takes permissions and requests`,
      remedy: `Write not-roles = ${role}`,
    };

  const namesIn = (permission: string) => permission.toLowerCase().split(/[:,]/);
  const odd = namesIn(text).filter((name) => STRAY_PUNCTUATION.test(name));
  const spelt = new Set(odd.length > 0 ? [...survey.permissionsNamed()].flatMap(namesIn) : []);
  if (odd.every((name) => spelt.has(name))) return undefined;
  return {
    message: "this is read as one permission, with its spaces and punctuation, and the config has none like it",
    remedy: SEPARATE_ITEMS,
  };
}

/** `"doc:read,profile:edit"` in quotes is one permission of three parts. */
function joinedPermissions(text: string, survey: Survey): Slip | undefined {
  const pieces = text.split(",");
  if (pieces.length < 2) return undefined;
  const resources = new Set([...survey.permissionsNamed()].flatMap((named) => named.split(":")[0]?.split(",") ?? []));
  const startsAnother = (piece: string) =>
    piece.includes(":") && resources.has(piece.toLowerCase().split(":")[0] ?? "");
  if (!pieces[0]?.includes(":") || !pieces.slice(1).some(startsAnother)) return undefined;
  return { message: "the quotes make this one permission, and it reads like several", remedy: "Remove the quotes" };
}

/** Without quotes, `doc:read,edit` is the two items `doc:read` and `edit`. */
function cutPermission(text: string, before: string | undefined, isRefuted: IsRefuted): Slip | undefined {
  if (!before?.includes(":")) return undefined;
  const name = before.replace(/[^:]*$/, () => text);
  if (!isPermission(name) || !isRefuted({ kind: "permission", name })) return undefined;
  return {
    message: `this is read as the permission ${text} by itself, and ${name} is allowed`,
    remedy: "Write each permission in full",
  };
}

function requestSlip({ method, pattern }: Claim & { kind: "request" }, isRefuted: IsRefuted): Slip | undefined {
  const meant = method === undefined || METHODS.includes(method) ? undefined : probablyMeant(method, new Set(METHODS));
  if (meant !== undefined && isRefuted({ kind: "request", method: meant, pattern }))
    return {
      message: `${method} is no usual method, and ${meant} ${pattern} is allowed`,
      remedy: `Did you mean ${meant}?`,
    };
  // `/;/admin` and `/a/..;/admin` are the usual tests of a known bypass, and not lists.
  if (/\/\.{0,2};/.test(pattern)) return undefined;
  const pieces = pattern.split(/[\s|'"`]+|[;,]+(?=\/|$)/).filter((piece) => piece !== "");
  const claimOf = (piece: string): Claim =>
    piece.startsWith("/") ? { kind: "request", method, pattern: piece } : { kind: "permission", name: piece };
  const allowed = pieces.find(
    (piece) => piece !== pattern && (piece.startsWith("/") || /^\w+:\w/.test(piece)) && isRefuted(claimOf(piece)),
  );
  return allowed === undefined
    ? undefined
    : { message: `this is read as one path, and ${allowed} is allowed`, remedy: SEPARATE_ITEMS };
}
