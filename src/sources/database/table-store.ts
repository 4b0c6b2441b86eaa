import { trim } from "../../base/java.js";
import { getOrCreate } from "../../base/lazy.js";
import type { AccountStore } from "../../engine/config/account-store.js";
import type { JdbcReading } from "./reading.js";
import type { Cell } from "./schema.js";
import { accountOf } from "./sql-store.js";
import type { AccountRows, Tables } from "./tables.js";

/** The accounts in a copy of a realm's tables, read as JdbcRealm's default queries would. */
export function tableStore(config: JdbcReading, tables: Tables): AccountStore {
  const at = { file: config.database };
  const accounts = tables.accounts ?? accountRowsOf(tables);
  const { users, user_roles: roles, roles_permissions: grants } = accounts;
  const texts = (row: readonly Cell[]) => row.slice(1).map((cell) => (cell === null ? null : `${cell}`));
  return {
    account: (user) => accountOf(user, users.get(user)?.map(texts) ?? [], config),
    rolesOf: (user) => new Map(roles.get(user)?.map(([, role]) => [`${role}`, at])),
    grantsOf(role) {
      const rows = config.queries.permissions ? grants.get(role) : undefined;
      return (rows ?? []).map(([, text]) => ({ text: `${text}`, at })).filter(({ text }) => trim(text) !== "");
    },
    revision: () => `${accounts.grantsRevision}`,
    userNames: () => users,
    namesWithoutAccount: () => [...roles.keys()].filter((name) => !users.has(name)),
    definedRoles: () => new Map(Array.from(accounts.roles.keys(), (role) => [role, at])),
  };
}

function accountRowsOf({ rows }: Tables): AccountRows {
  const grouped = (table: readonly (readonly Cell[])[]) => {
    const groups = new Map<string, (readonly Cell[])[]>();
    for (const row of table) getOrCreate(groups, `${row[0]}`, () => []).push(row);
    return groups;
  };
  return {
    users: grouped(rows.users),
    roles: grouped(rows.roles),
    user_roles: grouped(rows.user_roles),
    roles_permissions: grouped(rows.roles_permissions),
    grantsRevision: 0,
  };
}
