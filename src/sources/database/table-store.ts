import { trim } from "../../base/java.js";
import { getOrCreate } from "../../base/lazy.js";
import type { AccountStore } from "../../engine/config/account-store.js";
import type { JdbcReading } from "./reading.js";
import type { Cell } from "./schema.js";
import { accountOf } from "./sql-store.js";
import type { Tables } from "./tables.js";

/** The accounts in a copy of a realm's tables, read as JdbcRealm's default queries would. */
export function tableStore(config: JdbcReading, { rows }: Tables): AccountStore {
  const at = { file: config.database };
  const grouped = (table: readonly (readonly Cell[])[]) => {
    const groups = new Map<string, string[]>();
    for (const [key, item] of table) getOrCreate(groups, `${key}`, () => []).push(`${item}`);
    return groups;
  };
  const users = new Map(rows.users.map((row) => [`${row[0]}`, row]));
  const [roles, grants] = [grouped(rows.user_roles), grouped(config.queries.permissions ? rows.roles_permissions : [])];
  return {
    account(user) {
      const row = users
        .get(user)
        ?.slice(1)
        .map((cell) => (cell === null ? null : `${cell}`));
      return accountOf(user, row ? [row] : [], config);
    },
    rolesOf: (user) => new Map(roles.get(user)?.map((role) => [role, at])),
    grantsOf: (role) => (grants.get(role) ?? []).filter((text) => trim(text) !== "").map((text) => ({ text, at })),
    revision: () => "",
    userNames: () => users,
    namesWithoutAccount: () => [...roles.keys()].filter((name) => !users.has(name)),
    definedRoles: () => new Map(rows.roles.map(([role]) => [`${role}`, at])),
  };
}
