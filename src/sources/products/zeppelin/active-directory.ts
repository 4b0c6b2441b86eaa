// `ActiveDirectoryGroupRealm`, which differs from Shiro's realm in the names that it sends.

import { Doubt, doubt, reason } from "../../../base/answer.js";
import { trim } from "../../../base/java.js";
import type { StepListener } from "../../../engine/config/account-server.js";
import type { HeldRoles } from "../../../engine/config/account-store.js";
import { type ActiveDirectoryRealm, activeDirectoryAccounts } from "../../directory/active-directory.js";
import type { Directory } from "../../directory/directory.js";
import { escapeFilterValue, formatFilter } from "../../directory/filter.js";
import type { DirectoryAccounts } from "../../directory/realm.js";
import { failed, note } from "../../directory/steps.js";

export function groupRealmAccounts(
  directory: Directory,
  realm: ActiveDirectoryRealm,
  { isOld, hasSuffix }: { readonly isOld: boolean; readonly hasSuffix: boolean },
): DirectoryAccounts {
  const { principalSuffix, at } = realm;
  // With a suffix, whatever domain the user types is dropped after the bind. A name of one letter keeps it.
  const principalOf = (user: string) =>
    !isOld && hasSuffix && user.indexOf("@") > 1 ? user.slice(0, user.indexOf("@")) : user;
  const bindName = (user: string) => (!isOld && user.includes("@") ? user : user + principalSuffix);
  const stock = activeDirectoryAccounts(directory, {
    ...realm,
    names: { bindName, argumentFor: isOld ? bindName : principalOf },
  });
  return {
    ...stock,
    async logIn(user, password, onStep) {
      if (!isOld && (user === "" || (user.includes("@") && trim(user.slice(0, user.indexOf("@"))) === ""))) {
        const why = reason("user-bind", "Zeppelin refuses a name that is empty, or has nothing before its @", at);
        onStep?.(failed(why));
        return { verdict: "deny", reasons: [why] };
      }
      const login = await stock.logIn(user, password, onStep);
      const principal = principalOf(user);
      return login.verdict === "allow" && principal !== user ? { ...login, principal } : login;
    },
    async lookUp(user, onStep) {
      const { account, roles } = await stock.lookUp(user, onStep);
      // The name is part of the filter that Java then fills in, so braces in it are read as placeholders.
      const name = principalOf(user);
      const escaped = escapeFilterValue(name);
      if (formatFilter(escaped, [name]) !== escaped || (isOld && escaped !== name)) {
        const message = `Zeppelin reads the special characters of ${name} as part of its search filter`;
        return { account, roles: doubt("bad-search-filter", message, at, "Use a name without them") };
      }
      if (onStep && !isOld && !(roles instanceof Doubt)) remarkOnNotes(roles, realm, onStep);
      return { account, roles };
    },
  };
}

/** For a note's permissions, Zeppelin takes each value of the map for the name of one role. */
function remarkOnNotes(roles: HeldRoles, { groupRoles }: ActiveDirectoryRealm, onStep: StepListener): void {
  const whole = new Set(groupRoles.map.values());
  const unseen = [...roles.keys()].filter((role) => !whole.has(role));
  if (unseen.length === 0) return;
  const message = `[urls] sees ${unseen.join(", ")}, but a note's permissions see only the roles that stand alone in groupRolesMap`;
  onStep(note("near-miss", message, groupRoles.at, "Also map some group to each of these roles alone"));
}
