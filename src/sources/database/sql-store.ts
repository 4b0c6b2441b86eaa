import { Doubt, doubt, reason } from "../../base/answer.js";
import { decodeBase64, trim, utf8 } from "../../base/java.js";
import { getOrCreate, once } from "../../base/lazy.js";
import type { Account, AccountStore } from "../../engine/config/account-store.js";
import { withOneParameter } from "./jdbc-query.js";
import type { JdbcReading, Query } from "./reading.js";
import { Database } from "./sqlite.js";
import { isExported } from "./stored-document.js";

/** Reads a SQLite file through a JdbcRealm's own queries. It never writes. */
export function sqlStore(config: JdbcReading): AccountStore {
  const { queries, name } = config;
  const database = new Database(config.database, "read");
  const at = { file: config.database };
  const rewritten = new Map<Query, ReturnType<typeof withOneParameter>>();
  const ask = (query: Query, key: string) => {
    const { sql, uses } = getOrCreate(rewritten, query, () => withOneParameter(query.sql));
    return database.rows(sql, new Array<string>(uses).fill(key), query.at);
  };
  const texts = (query: Query, key: string) => ask(query, key).flatMap(([cell]) => cell ?? []);
  const revision = () => database.column("pragma data_version").join();
  // A database that only gives roles, beside a directory that checks logins, need not have a table of users.
  const onlyGivesRoles = once(
    () =>
      !queries.password.at &&
      !database.hasTable("users") &&
      (queries.roles.at !== undefined || database.hasTable("user_roles")),
  );
  let listed: { revision: string; names: Set<string> } | undefined;

  const store: AccountStore = {
    account: (user) => (onlyGivesRoles() ? undefined : accountOf(user, ask(queries.password, user), config)),
    rolesOf: (user) => new Map(texts(queries.roles, user).map((role) => [role, at])),
    grantsOf(role) {
      const permissions = queries.permissions ? texts(queries.permissions, role) : [];
      return permissions.filter((text) => trim(text) !== "").map((text) => ({ text, at }));
    },
    revision,
    close: () => database.close(),
    userNames() {
      if (queries.password.at)
        return doubt(
          "unlisted-realm",
          `${name} has its own query, which finds users but cannot list them`,
          queries.password.at,
        );
      const now = revision();
      if (listed?.revision !== now)
        listed = {
          revision: now,
          names: new Set(
            onlyGivesRoles() ? [] : database.column("select username from users where password is not null"),
          ),
        };
      return listed.names;
    },
    namesWithoutAccount() {
      if (queries.roles.at) {
        const message = `${name} has its own query, which finds a user's roles but cannot list who has any`;
        return doubt("unlisted-realm", message, queries.roles.at);
      }
      if (!database.hasTable("user_roles")) return [];
      const accounts = store.userNames();
      const holders = database.column("select distinct username from user_roles");
      return accounts instanceof Doubt ? holders : holders.filter((user) => !accounts.has(user));
    },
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

export function accountOf(name: string, rows: readonly (string | null)[][], config: JdbcReading): Account | undefined {
  const at = { file: config.database };
  const [password, saltText] = rows[0] ?? [];
  const account = { name, at, password: password ?? "" };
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
      if (saltText === undefined)
        return broken("saltStyle is COLUMN, and the query gives no second column", "Select the salt too");
      if (saltText === null) return account;
      const salt = config.saltEncoding === "text" ? utf8(saltText) : decodeBase64(saltText, config.saltEncoding);
      return salt ? { ...account, salt } : broken(`${name}'s salt is not Base64`, "Set saltIsBase64Encoded = false");
    }
  }
}
