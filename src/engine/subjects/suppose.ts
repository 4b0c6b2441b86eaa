// Hypothetical users, who are in no realm and are described only by their roles and permissions.

import { Doubt, ifKnown } from "../../base/answer.js";
import { badArgument } from "../../base/errors.js";
import type { RealmConfig } from "../config/model.js";
import { type GrantSyntax, isPermission, parsePermission } from "../permissions/wildcard.js";
import type { Authorization } from "../realms/realm.js";
import { RoleGrants } from "../realms/role-grants.js";
import { Access } from "./access.js";
import type { Engine } from "./engine.js";

export interface Supposition {
  readonly roles: readonly string[];
  readonly permissions: readonly string[];
}

export const NOTHING: Supposition = { roles: [], permissions: [] };
/** What such a user is called in reasons. */
export const SOMEONE = "the supposed user";
/** The role that carries the supposed permissions. No chain can name it, because chains trim its leading space. */
const SUPPOSED_ROLE = " (supposed)";

/** A user with exactly these roles and permissions. The roles grant nothing further. */
export function supposeExactly(held: Supposition): Access {
  return new Access(SOMEONE, [], "", [authorizationOf(held)]);
}

/** A user with these roles and permissions, plus whatever the config's realms grant to the roles. */
export function suppose(engine: Engine, held: Supposition): Access {
  const { authorizing, config } = engine;
  const configs = config.accountless ? [] : (ifKnown(config.authorizing) ?? []);
  const resolvers = configs.flatMap((realm) => (realm.kind === "opaque" ? [] : realm.resolvers));
  const keepsCase = resolvers.some(({ questionsKeepCase }) => questionsKeepCase === true);
  const patterns = resolvers.find((some) => some.patterns)?.patterns;
  const roles = new Map(held.roles.map((role) => [role, NOWHERE]));
  const granted = configs.flatMap((realm, index) =>
    grantsReachNobody(engine, realm) ? [] : (ifKnown(authorizing)?.[index]?.authorizationOfRoles(roles) ?? []),
  );
  const own = authorizationOf(held, { keepsCase, patterns });
  return new Access(SOMEONE, authorizing instanceof Doubt ? authorizing : [], config.file, [own, ...granted]);
}

/**
 * A realm gives a role's permissions only to those who have the role in that same realm. So `[roles]` without `[users]`
 * reaches nobody when the accounts are in another realm. In a file with no other realm, the users are only missing so far.
 */
export function grantsReachNobody({ activeRealms }: Engine, realm: RealmConfig): boolean {
  return realm.kind === "text" && realm.users.size === 0 && activeRealms.some((other) => other !== realm);
}

/** A user who passes a check only for exactly these texts, as they might under a permission resolver that we cannot see. */
export function supposeLiterally({ roles, permissions }: Supposition): Access {
  const grantFor = (text: string) => {
    const permission = parsePermission(text, true);
    if (!permission) return null;
    return permissions.includes(text) ? { role: SUPPOSED_ROLE, text, permission, at: NOWHERE } : undefined;
  };
  return new Access(SOMEONE, [], "", [{ ...authorizationOf({ roles, permissions: [] }), grantFor }]);
}

const NOWHERE = { file: "" };

export function authorizationOf(
  { roles, permissions }: Supposition,
  { keepsCase, patterns }: GrantSyntax = { keepsCase: false },
): Authorization {
  const malformed = permissions.find((permission) => !isPermission(permission));
  if (malformed !== undefined) throw badArgument(`"${malformed}" is not a permission`, "Write one such as doc:read");
  const written = permissions.map((text) => ({ text, at: NOWHERE }));
  const grants = new RoleGrants({ grantsKeepCase: keepsCase, questionsKeepCase: keepsCase, patterns }, () => written);
  const carried = grants.authorization(NOWHERE, new Map([[SUPPOSED_ROLE, NOWHERE]]));
  return { ...carried, roles: new Map(roles.map((role) => [role, NOWHERE])) };
}

/** A user who holds only these roles. Where the config has no accounts, what they grant is unknown, and not nothing. */
export function supposeMember(engine: Engine, ...roles: string[]): Access {
  const held = { ...NOTHING, roles };
  const [realm] = engine.config.accountless ? engine.activeRealms : [];
  if (realm?.kind !== "opaque") return suppose(engine, held);
  return new Access(SOMEONE, [], engine.config.file, [{ ...authorizationOf(held), grantFor: () => realm.doubt }]);
}
