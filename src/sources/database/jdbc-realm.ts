import { Doubt, doubt, type OrUnknown } from "../../base/answer.js";
import { known, orUnknown } from "../../base/errors.js";
import { locate } from "../../engine/config/accounts.js";
import { Bean } from "../../engine/config/bean.js";
import { STOCK_PREFIX } from "../../engine/config/catalogue.js";
import type { DatabaseRealmFinder, Declared, LoadContext } from "../../engine/config/context.js";
import type { DatabaseRealmConfig } from "../../engine/config/model.js";
import { realmSectionOf, saltStyleOf } from "../../engine/config/realms.js";
import { isTrue } from "../../engine/config/values.js";
import type { JdbcReading, Query } from "./reading.js";
import { sqlStore } from "./sql-store.js";
import { isDatabase } from "./sqlite.js";
import { tableStore } from "./table-store.js";
import type { Tables } from "./tables.js";

export const JDBC_REALM = `${STOCK_PREFIX}realm.jdbc.JdbcRealm`;

const UNSALTED_QUERY = "select password from users where username = ?";
/** What the common data sources and pools call their JDBC URL. */
const URL_PROPERTIES = ["url", "URL", "jdbcUrl"];

/**
 * `tables` is a copy of a realm's tables in memory, to be read in place of a file. `exportedRealm` gives the realm of a
 * database that we exported, with the settings that it carries, and undefined for any other database.
 */
export function databaseRealmFinder(
  tables: Tables | undefined,
  exportedRealm: (database: string) => DatabaseRealmConfig | undefined,
): DatabaseRealmFinder {
  return (bean, standIn, base, context) => {
    const section = realmSectionOf(bean, context);
    const isOnServer = standIn === undefined && section?.database !== undefined;
    const mayHaveFile = standIn === undefined ? bean.is("JdbcRealm") : standIn === tables?.label || isDatabase(standIn);
    if (isOnServer || !(mayHaveFile || section?.database || section?.queries)) return undefined;
    const database = standIn ?? sqliteFileOf(bean, context);
    if (typeof database !== "string") return database;

    const exported = bean.is("JdbcRealm") || section ? undefined : exportedRealm(database);
    if (exported) {
      const hashed = exported.matcher instanceof Doubt || exported.matcher.kind !== "clear";
      const { name, className, at } = base;
      return { ...exported, name, className, at, matcher: hashed ? exported.matcher : base.matcher };
    }
    const found = readingOf(bean, context);
    if (found instanceof Doubt) return found;
    const { queries, saltStyle, saltEncoding } = found;
    const reading = { ...found, name: base.name, database };
    return {
      kind: "database",
      ...base,
      saltStyle,
      saltEncoding,
      database,
      readsPermissions: queries.permissions !== undefined,
      hasOwnLoginQuery: queries.password.at !== undefined,
      openStore: () => (tables ? tableStore(reading, tables) : sqlStore(reading)),
    };
  };
}

/** The file behind a JdbcRealm's data source. Undefined when that is not SQLite. */
function sqliteFileOf(realm: Bean, context: LoadContext): OrUnknown<string> | undefined {
  const source = realm.get("dataSource").value;
  if (!(source instanceof Bean)) return undefined;
  const { value, at } = URL_PROPERTIES.map((property) => source.get(property)).find((setting) => setting.at) ?? {};
  if (value instanceof Doubt) return value;
  const path = typeof value === "string" ? /^jdbc:sqlite:([^?]+)/i.exec(value)?.[1] : undefined;
  if (path === undefined || /^(file:)?:memory:/.test(path)) return undefined;
  const resource = path
    .replace(/^:resource:\w+:\/\/.*/s, "url:")
    .replace(/^:resource:/, "classpath:")
    .replace(/^file:\/\/\//, "/");
  return locate(resource, realm, at, context);
}

/** How a realm reads its database. A realm of the application is taken to do as JdbcRealm does, and to read permissions. */
export function readingOf(realm: Bean, context: LoadContext): OrUnknown<Omit<JdbcReading, "name" | "database">> {
  const { traits } = context;
  const section = realmSectionOf(realm, context);
  const users = section?.users && declaredQuery(section.users);
  if (section?.queries) {
    const { password, roles, permissions } = section.queries;
    return {
      saltStyle: "COLUMN",
      saltEncoding: "text",
      queries: {
        password: declaredQuery(password),
        roles: declaredQuery(roles),
        permissions: declaredQuery(permissions),
        users,
      },
      ownTables: { splitsPermissions: section.splitsPermissions },
    };
  }
  const flag = (property: string, unset: boolean) => {
    const { value, at } = realm.get(property);
    return at ? isTrue(String(known(value))) : unset;
  };
  const query = (property: string, unset: string): Query => {
    const { value, at } = realm.get(property);
    if (!at) return { sql: unset };
    return {
      sql: known(
        typeof known(value) === "string" ? String(value) : doubt("unknown-value", `${at.key} is no query`, at),
      ),
      at,
    };
  };
  return orUnknown(() => {
    const style = realm.get("saltStyle");
    if (style.at && known(style.value) === null) known(doubt("unknown-value", `${style.at.key} is null`, style.at));
    const saltStyle = saltStyleOf(realm);
    const columns = saltStyle === "COLUMN" ? "password, password_salt" : "password";
    const written = query("authenticationQuery", `select ${columns} from users where username = ?`);
    // Setting saltStyle replaces the default query, even where a line before it has spelt that out.
    const replaced = written.sql === UNSALTED_QUERY && (written.at?.line ?? 0) < (style.at?.line ?? 0);
    const readsPermissions = flag("permissionsLookupEnabled", !realm.is("JdbcRealm"));
    return {
      saltStyle,
      // A recipe decodes the salt itself.
      saltEncoding: !section?.matcher && flag("saltIsBase64Encoded", true) ? traits.hashes.base64 : "text",
      queries: {
        password: replaced ? { sql: `select ${columns} from users where username = ?` } : written,
        roles: query("userRolesQuery", "select role_name from user_roles where username = ?"),
        permissions: readsPermissions
          ? query("permissionsQuery", "select permission from roles_permissions where role_name = ?")
          : undefined,
        users,
      },
    };
  });
}

function declaredQuery({ value, at }: Declared): Query {
  return { sql: value === "none" ? "select null limit 0" : value, at };
}
