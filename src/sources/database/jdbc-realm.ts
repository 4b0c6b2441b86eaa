import { Doubt, doubt, type OrUnknown } from "../../base/answer.js";
import { known, orUnknown } from "../../base/errors.js";
import { locate } from "../../engine/config/accounts.js";
import { Bean } from "../../engine/config/bean.js";
import { STOCK_PREFIX } from "../../engine/config/catalogue.js";
import type { LoadContext } from "../../engine/config/context.js";
import type { Query, SaltStyle, SqlRealmConfig } from "../../engine/config/model.js";
import { isTrue } from "../../engine/config/values.js";

export const JDBC_REALM = `${STOCK_PREFIX}realm.jdbc.JdbcRealm`;

const UNSALTED_QUERY = "select password from users where username = ?";
const SALT_STYLES: readonly SaltStyle[] = ["NO_SALT", "COLUMN", "EXTERNAL", "CRYPT"];
/** What the common data sources and pools call their JDBC URL. */
const URL_PROPERTIES = ["url", "URL", "jdbcUrl"];

/** The file behind a JdbcRealm's data source. Undefined when that is not SQLite. */
export function sqliteFileOf(realm: Bean, context: LoadContext): OrUnknown<string> | undefined {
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

export function saltStyleOf(realm: Bean): SaltStyle {
  const { value } = realm.get("saltStyle");
  return SALT_STYLES.find((style) => style === value) ?? "NO_SALT";
}

/** How a realm reads its database. A realm of the application is taken to do as JdbcRealm does, and to read permissions. */
export function sqlReadingOf(
  realm: Bean,
  { traits }: LoadContext,
): OrUnknown<Pick<SqlRealmConfig, "queries" | "saltStyle" | "saltEncoding">> {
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
      saltEncoding: flag("saltIsBase64Encoded", true) ? traits.hashes.base64 : "text",
      queries: {
        password: replaced ? { sql: `select ${columns} from users where username = ?` } : written,
        roles: query("userRolesQuery", "select role_name from user_roles where username = ?"),
        permissions: readsPermissions
          ? query("permissionsQuery", "select permission from roles_permissions where role_name = ?")
          : undefined,
      },
    };
  });
}
