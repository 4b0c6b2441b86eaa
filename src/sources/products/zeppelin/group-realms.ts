// `LdapGroupRealm` and `RoleMappingLdapRealm`, which log people in as Shiro's LDAP realm does, and add roles.

import { Doubt, doubt, listed, type OrUnknown, type Position, plural } from "../../../base/answer.js";
import { split, trim } from "../../../base/java.js";
import type { ServerUser, StepListener } from "../../../engine/config/account-server.js";
import type { HeldRoles } from "../../../engine/config/account-store.js";
import type { Directory } from "../../directory/directory.js";
import { escapeFilterValue, formatFilter } from "../../directory/filter.js";
import { foldName } from "../../directory/names.js";
import type { DirectoryAccounts } from "../../directory/realm.js";
import type { Search } from "../../directory/search.js";
import { failed, note, passed } from "../../directory/steps.js";
import { namesOfMembers, withRoles } from "../group-members.js";
import type { Line } from "../searching-ldap/model.js";

interface GroupSearch {
  /** The realm's bean. */
  readonly name: string;
  readonly base: string | undefined;
  readonly at: Position;
  readonly template: string;
  readonly templateAt: Position;
}

interface RoleMapping {
  readonly byName: Line<ReadonlyMap<string, string>>;
  readonly fallback: Line;
}

type RolesOf = (user: string, onStep?: StepListener) => Promise<OrUnknown<HeldRoles>>;

export function withGroups(stock: DirectoryAccounts, directory: Directory, search: GroupSearch): DirectoryAccounts {
  const { name, base, at, template, templateAt } = search;
  const query: Search = { base: base ?? "", scope: "sub", filter: "(objectClass=groupOfNames)", baseAt: at };
  const remedy = `Set ${name}.contextFactory.environment[ldap.searchBase]`;
  const noBase = doubt("roles-fail", "there is no base to search for groups, so Zeppelin gives no roles", at, remedy);
  const rolesOf: RolesOf = async (user, onStep) => {
    if (base === undefined) {
      onStep?.(failed({ ...noBase.reason, code: "groups" }));
      return noBase;
    }
    const filter = formatFilter(`(&${query.filter}(member=${template}))`, [user]) ?? template;
    const found = await directory.search(
      { ...query, filter, keeps: (one) => one === "cn", filterAt: templateAt },
      onStep,
    );
    if (found instanceof Doubt) return found;
    const roles = found.entries.flatMap((group) => group.values("cn").slice(0, 1));
    if (onStep) {
      const groups = roles.length > 0 ? `${plural(roles.length, "group")}: ${listed(roles)}` : "no groupOfNames";
      onStep(passed("groups", `${user} is in ${groups}`, at));
      for (const role of roles) onStep(passed("role", `the group ${role} gives the role ${role}`, at));
      const ofGroups = found.entries.map(({ dn }) => `(member=${escapeFilterValue(dn)})`).join("");
      const parents = ofGroups ? await directory.peek({ ...query, filter: `(&${query.filter}(|${ofGroups}))` }) : [];
      const nested = parents.flatMap((group) => group.values("cn").slice(0, 1)).filter((one) => !roles.includes(one));
      const message = `the user is in ${listed(nested)} only through a nested group, which gives no role`;
      if (nested.length > 0) onStep(note("near-miss", message, at, "Add the user to that group directly"));
    }
    return new Map(roles.map((role) => [role, at]));
  };
  const members = async () => (base === undefined ? noBase : namesOfMembers(directory, query, "member", template));
  return withOwnRoles(stock, directory, rolesOf, members);
}

export function withMappedRoles(
  stock: DirectoryAccounts,
  directory: Directory,
  { byName, fallback }: RoleMapping,
): DirectoryAccounts {
  const rolesOf: RolesOf = async (user, onStep) => {
    const own = byName.value.get(user);
    const { at } = own === undefined ? fallback : byName;
    const roles = split(own ?? fallback.value, ",").map(trim);
    onStep?.(passed("role", `${own === undefined ? "defaultRole" : "rolesByUsername"} gives ${listed(roles)}`, at));
    const meant =
      onStep && own === undefined && [...byName.value.keys()].find((key) => foldName(key) === foldName(user));
    if (meant) {
      const message = `the key "${meant}" differs from this name only in letter case or spaces`;
      onStep(note("near-miss", message, byName.at, `Log in as ${meant}`));
    }
    return new Map(roles.map((role) => [role, at]));
  };
  const accounts = withOwnRoles(stock, directory, rolesOf, async () => [...byName.value.keys()]);
  return {
    ...accounts,
    async lookUp(user, onStep) {
      // The realm opens the service account's connection, though it reads nothing from it.
      await directory.ping(directory.hasServiceAccount);
      return accounts.lookUp(user, onStep);
    },
  };
}

/** `others` gives the names that may have roles without an account. */
function withOwnRoles(
  stock: DirectoryAccounts,
  directory: Directory,
  rolesOf: RolesOf,
  others: () => Promise<OrUnknown<string[]>>,
): DirectoryAccounts {
  return {
    ...stock,
    lookUp: async (user, onStep) => ({
      roles: await rolesOf(user, onStep),
      account: (await stock.lookUp(user)).account,
    }),
    async listUsers(): Promise<OrUnknown<ReadonlyMap<string, ServerUser>>> {
      const users = await stock.listUsers();
      if (users instanceof Doubt) return users;
      const names = await others();
      if (names instanceof Doubt) return names;
      return withRoles(users.keys(), names, async (name) => ({
        account: users.get(name)?.account,
        roles: await rolesOf(name),
      }));
    },
    ping: () => directory.ping(directory.hasServiceAccount),
  };
}
