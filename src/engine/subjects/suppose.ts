// Hypothetical users, who are in no realm and are described only by their roles and permissions.

import { Doubt } from "../../base/answer.js";
import { badArgument } from "../../base/errors.js";
import { isPermission } from "../permissions/wildcard.js";
import type { Authorization, Realm } from "../realms/realm.js";
import { RoleGrants } from "../realms/role-grants.js";
import { Access } from "./access.js";
import type { Engine } from "./engine.js";

export interface Supposition {
  readonly roles: readonly string[];
  readonly permissions: readonly string[];
}

export const NOTHING: Supposition = { roles: [], permissions: [] };
/** What such a user is called in reasons. */
const SOMEONE = "the supposed user";
/** The role that carries the supposed permissions. No chain can name it, because chains trim its leading space. */
const SUPPOSED_ROLE = " (supposed)";

/** A user with exactly these roles and permissions. The roles grant nothing further. */
export function supposeExactly(held: Supposition): Access {
  return new Access(SOMEONE, [], "", [authorizationOf(held)]);
}

/** A user with these roles and permissions, plus whatever the config's realms grant to the roles. */
export function suppose({ authorizing, config }: Engine, held: Supposition): Access {
  const own = authorizationOf(held);
  const roles = new Map(held.roles.map((role) => [role, NOWHERE]));
  const realms: readonly Realm[] = authorizing instanceof Doubt || config.accountless ? [] : authorizing;
  const granted = realms.map((realm) => realm.authorizationOfRoles(roles));
  return new Access(SOMEONE, authorizing instanceof Doubt ? authorizing : [], config.file, [own, ...granted]);
}

const NOWHERE = { file: "" };

export function authorizationOf({ roles, permissions }: Supposition): Authorization {
  const malformed = permissions.find((permission) => !isPermission(permission));
  if (malformed !== undefined) throw badArgument(`"${malformed}" is not a permission`, "Write one such as doc:read");
  const written = permissions.map((text) => ({ text, at: NOWHERE }));
  const grants = new RoleGrants({ grantsKeepCase: false, questionsKeepCase: false }, () => written);
  const carried = grants.authorization(NOWHERE, new Map([[SUPPOSED_ROLE, NOWHERE]]));
  return { ...carried, roles: new Map(roles.map((role) => [role, NOWHERE])) };
}
