import { Doubt, doubt, type OrUnknown } from "../../../base/answer.js";
import { lowerCase } from "../../../base/java.js";
import type { StepListener } from "../../../engine/config/account-server.js";
import type { HeldRoles } from "../../../engine/config/account-store.js";
import type { Directory } from "../../directory/directory.js";
import { failed } from "../../directory/steps.js";
import { explainGroups } from "./explain.js";
import { GroupReader, memberDn, roleOf } from "./groups.js";
import type { SearchingRealm } from "./model.js";
import { findDn, NoDn, type UserDn } from "./users.js";

/** Gives the roles of a user, whose login has the DN `login`. */
export type RoleReader = (
  user: string,
  login: OrUnknown<UserDn | NoDn>,
  onStep?: StepListener,
) => Promise<OrUnknown<HeldRoles>>;

/** It keeps the groups that it has fetched, so each question gets a new one. */
export function roleReader(directory: Directory, realm: SearchingRealm): RoleReader {
  const { groupSearch, dialect } = realm;
  const groups = new GroupReader(directory, realm);
  const memberOf = async (name: string, isAsTyped: boolean, login: OrUnknown<UserDn | NoDn>) => {
    if (!groupSearch.usesLoginDn) return { dn: memberDn(name, groupSearch) };
    return isAsTyped ? login : findDn(name, realm, directory);
  };
  return async (user, login, onStep) => {
    const name = groupSearch.lowersName ? lowerCase(user) : user;
    const member = await memberOf(name, name === user, login);
    if (member instanceof Doubt) return member;
    if (member instanceof NoDn) {
      const { message, remedy } = member.reason;
      const at = (realm.userSearch?.filter ?? realm.dnTemplate).at;
      return dialect.throwsOnFailure
        ? doubt("roles-fail", `${message}, so ${dialect.afterFailure}`, at, remedy)
        : new Map();
    }
    const held = await groups.groupsOf({ name, dn: member.dn }, onStep);
    if (held instanceof Doubt) {
      if (held.reason.code === "roles-fail") onStep?.(failed({ ...held.reason, code: "groups" }));
      return held;
    }
    const loginDn = "dn" in login ? login.dn : undefined;
    if (onStep) await explainGroups({ name, dn: member.dn, loginDn }, held, realm, directory, onStep);
    return new Map(held.map((group) => roleOf(group, realm)));
  };
}
