import { Doubt, doubt, reason } from "../../base/answer.js";
import { decodeBase64, trim, utf8 } from "../../base/java.js";
import { getOrCreate, once } from "../../base/lazy.js";
import type { Account, AccountStore, HeldRoles, WrittenGrant } from "../../engine/config/account-store.js";
import { withEveryParameter, withOneParameter } from "./jdbc-query.js";
import type { JdbcReading, Query } from "./reading.js";
import { Database } from "./sqlite.js";
import { isExported } from "./stored-document.js";

/** Reads a SQLite file through a JdbcRealm's own queries. It never writes. */
export function sqlStore(config: JdbcReading): AccountStore {
  const { queries } = config;
  const rewrite = config.ownTables ? withEveryParameter : withOneParameter;
  const database = new Database(config.database, "read");
  const at = { file: config.database };
  const rewritten = new Map<Query, ReturnType<typeof withOneParameter>>();
  const ask = (query: Query, key: string) => {
    const { sql, uses } = getOrCreate(rewritten, query, () => rewrite(query.sql));
    return database.rows(sql, new Array<string>(uses).fill(key), query.at);
  };
  const declaredNames = (query: Query) => new Set(database.column(query.sql, [], query.at));
  const revision = () => database.column("pragma data_version").join();
  // A database that only gives roles, beside a directory that checks logins, need not have a table of users.
  const onlyGivesRoles = once(
    () =>
      !queries.password.at &&
      !database.hasTable("users") &&
      (queries.roles.at !== undefined || database.hasTable("user_roles")),
  );
  let listed: { revision: string; names: Set<string> } | undefined;

  const roleHolders = (query: Query) => [...declaredNames(query)].filter((user) => store.rolesOf(user).size > 0);
  const accountNames = () => {
    if (queries.users) return [...declaredNames(queries.users)].filter((user) => store.account(user));
    return onlyGivesRoles() ? [] : database.column("select username from users where password is not null");
  };

  const store: AccountStore = {
    account: (user) => (onlyGivesRoles() ? undefined : accountOf(user, ask(queries.password, user), config)),
    rolesOf: (user) => rolesIn(ask(queries.roles, user), config),
    grantsOf: (role) => (queries.permissions ? grantsIn(ask(queries.permissions, role), config) : []),
    revision,
    close: () => database.close(),
    userNames() {
      const unlisted = whyUnlisted(config, "password");
      if (unlisted) return unlisted;
      const now = revision();
      if (listed?.revision !== now) listed = { revision: now, names: new Set(accountNames()) };
      const findsNobody = queries.users && listed.names.size === 0 && declaredNames(queries.users).size > 0;
      return findsNobody && roleHolders(queries.users).length === 0 ? listsNoUser(config) : listed.names;
    },
    namesWithoutAccount() {
      if (queries.users) return roleHolders(queries.users).filter((user) => !store.account(user));
      const unlisted = whyUnlisted(config, "roles");
      if (unlisted) return unlisted;
      if (!database.hasTable("user_roles")) return [];
      const accounts = store.userNames();
      const holders = database.column("select distinct username from user_roles");
      return accounts instanceof Doubt ? holders : holders.filter((user) => !accounts.has(user));
    },
    disabledUsers: () =>
      isExported(database) ? database.column("select username from users where password glob '!disabled:*'") : [],
    looseColumns() {
      const tables = database.rows(
        "select lower(name), sql from sqlite_master where type in ('table', 'view') order by 1",
      );
      const collated = tables.flatMap(([table, sql]) =>
        Array.from(
          sql?.toLowerCase().matchAll(/(\w+)(?:[^,()]|\(\d+\)){0,200}?\bcollate\W+(?!binary\b)(\w+)/g) ?? [],
          ([, column, collation]) => `${table}.${column} ${collation}`,
        ),
      );
      // In a column of numbers, 007 is 7.
      const numeric = ["users", "user_roles", "roles_permissions"].flatMap((table) =>
        database
          .rows("select lower(name), lower(type) from pragma_table_info(?)", [table])
          .flatMap(([column, type]) =>
            /name$/.test(column ?? "") && !/^$|char|clob|text|blob/.test(type ?? "")
              ? `${table}.${column} ${type}`
              : [],
          ),
      );
      return [...collated, ...numeric];
    },
    definedRoles() {
      const withGrants = queries.permissions && !queries.permissions.at ? "roles_permissions" : undefined;
      const table = isExported(database) ? "roles" : withGrants;
      return new Map((table ? database.column(`select role_name from ${table}`) : []).map((role) => [role, at]));
    },
  };
  return store;
}

type Rows = readonly (string | null)[][];

/** Undefined if that query is the default one, whose table we know, or if another query lists the users. */
export function whyUnlisted({ name, queries }: JdbcReading, kind: "password" | "roles"): Doubt | undefined {
  const { at } = queries[kind];
  if (!at || queries.users) return undefined;
  const finds = kind === "password" ? "users but cannot list them" : "a user's roles but cannot list who has any";
  const remedy = `Give one that does in .shirorc: [realm ${name}] users-query = SQL`;
  return doubt("unlisted-realm", `${name} has its own query, which finds ${finds}`, at, remedy);
}

/** For a `users-query` that finds names, none of which has an account or a role. It probably selects the wrong column. */
export function listsNoUser({ name, queries }: JdbcReading): Doubt {
  const message = `the users query of ${name} finds only names that its other queries do not know`;
  const remedy = "Select the name that a user logs in with, as the first column";
  return doubt("unlisted-realm", message, queries.users?.at, remedy);
}

export function rolesIn(rows: Rows, { database, ownTables }: JdbcReading): HeldRoles {
  const at = { file: database };
  const roles = rows.flatMap(([cell]) => cell ?? []).filter((role) => !ownTables || trim(role) !== "");
  return new Map(roles.map((role) => [role, at]));
}

export function grantsIn(rows: Rows, { database, ownTables }: JdbcReading): WrittenGrant[] {
  const at = { file: database };
  const cells = rows.flatMap(([cell]) => cell ?? []);
  const texts = ownTables?.splitsPermissions ? new Set(cells.flatMap((cell) => cell.split(",").map(trim))) : cells;
  return [...texts].filter((text) => trim(text) !== "").map((text) => ({ text, at }));
}

export function accountOf(name: string, rows: Rows, config: JdbcReading): Account | undefined {
  const at = { file: config.database };
  const [password, saltText, storedName] = rows[0] ?? [];
  const account = { name: (config.ownTables && storedName) || name, at, password: password ?? "" };
  const broken = (message: string, remedy: string) => ({
    ...account,
    defect: reason("unreadable-account", message, at, remedy),
  });
  if (rows.length > 1)
    return broken(`the database has more than one row for ${name}, so Shiro refuses the login`, "Keep one");
  if (typeof password !== "string") return undefined;
  switch (config.saltStyle) {
    case "NO_SALT":
      return account;
    case "EXTERNAL":
      return { ...account, salt: utf8(name) };
    case "CRYPT":
      return broken("Shiro has never implemented saltStyle CRYPT", "Use COLUMN, or $shiro…$ hashes with NO_SALT");
    case "COLUMN": {
      if (saltText === undefined && !config.ownTables)
        return broken("saltStyle is COLUMN, and the query gives no second column", "Select the salt too");
      if (typeof saltText !== "string") return account;
      const salt = config.saltEncoding === "text" ? utf8(saltText) : decodeBase64(saltText, config.saltEncoding);
      return salt ? { ...account, salt } : broken(`${name}'s salt is not Base64`, "Set saltIsBase64Encoded = false");
    }
  }
}
