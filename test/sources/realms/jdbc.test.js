import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import Sqlite from "better-sqlite3";
import { expect, onTestFinished, test } from "vitest";
import { SHIRO, workspace } from "../../support/workspace.js";

const md5 = (text) => createHash("md5").update(text).digest("hex");
const TABLES = `create table users (username, password, password_salt);
create table user_roles (username, role_name); create table roles_permissions (role_name, permission);
insert into user_roles values ('ann', 'staff'); insert into roles_permissions values ('staff', 'doc:read');`;
const REALM = `[main]\nds = org.sqlite.SQLiteDataSource\nds.url = jdbc:sqlite:app.db
r = ${SHIRO}realm.jdbc.JdbcRealm\nr.dataSource = $ds\n`;
const MD5 = `m = ${SHIRO}authc.credential.HashedCredentialsMatcher\nm.hashAlgorithmName = MD5\nr.credentialsMatcher = $m\n`;

function withDatabase(ini, sql) {
  const space = workspace(ini);
  new Sqlite(space.path("app.db")).exec(sql).close();
  return space;
}

test("permissions are read only once lookup is enabled, and a deny says so", async () => {
  const space = withDatabase(REALM, `${TABLES} insert into users values ('ann', 'pw', null)`);
  expect(await space.verdict({ user: "ann", role: "staff" })).toBe("allow");
  expect(await space.run(["check-perm", "ann", "doc:read"])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining("permissionsLookupEnabled"),
  });
  space.write("shiro.ini", `${REALM}r.permissionsLookupEnabled = true\n`);
  expect(await space.verdict({ user: "ann", permission: "doc:read" })).toBe("allow");
});

test.each([
  ["r.saltStyle = COLUMN", md5("saltpw"), btoa("salt")],
  ["r.saltStyle = COLUMN\nr.saltIsBase64Encoded = false", md5("saltpw"), "salt"],
  ["r.saltStyle = EXTERNAL", md5("annpw"), ""],
  ["r.saltStyle = NO_SALT", md5("pw"), "ignored"],
])("%s", async (setting, hash, salt) => {
  const space = withDatabase(
    `${REALM}${MD5}${setting}\n`,
    `${TABLES} insert into users values ('ann', '${hash}', '${salt}')`,
  );
  expect(await space.verdict({ user: "ann", password: "pw" })).toBe("allow");
  expect(await space.verdict({ user: "ann", password: "saltpw" })).toBe("deny");
});

test("the realm's own queries are used, with the name as a parameter", async () => {
  const queries =
    "r.authenticationQuery = select pw from people where login = ? and active\nr.userRolesQuery = select kind from people where login = ?\n";
  const space = withDatabase(
    REALM + queries,
    "create table people (login, pw, kind, active); insert into people values ('ann', 'a', 'boss', 1), ('bob', 'b', 'x', 0)",
  );
  expect(await space.verdict({ user: "ann", password: "a" })).toBe("allow");
  expect(await space.verdict({ user: "ann", role: "boss" })).toBe("allow");
  expect(await space.verdict({ user: "bob", password: "b" })).toBe("deny");
  expect(await space.verdict({ user: "x' or '1' = '1", password: "a" })).toBe("deny");
});

test("a query that writes is refused, and the file is untouched", async () => {
  const space = withDatabase(
    `${REALM}r.userRolesQuery = delete from user_roles where username = ? returning role_name\n`,
    TABLES,
  );
  const before = space.read("app.db", null);
  expect(await space.ask({ user: "ann", role: "staff" })).toMatchObject({ verdict: "error", reasons: [{ line: 6 }] });
  expect(space.read("app.db", null)).toEqual(before);
});

test("a database stands in for a realm of the application", async () => {
  const space = withDatabase(
    "[main]\nr = com.example.UserRealm\n",
    `${TABLES} insert into users values ('ann', 'pw', null)`,
  );
  expect(await space.verdict({ user: "ann", permission: "doc:read" })).toBe("unknown");
  space.write(".shirorc", "[realms]\nr = app.db\n");
  expect(await space.verdict({ user: "ann", permission: "doc:read" })).toBe("allow");
});

const FORMAT_1 = readFileSync(new URL("format-1.sql", import.meta.url), "utf8");

test("a database of format 1 opens whole", async () => {
  const space = withDatabase("", FORMAT_1);
  const config = space.path("app.db");
  expect(await space.verdict({ config, user: "bob", password: "bob-in-the-sample" })).toBe("allow");
  expect(await space.verdict({ config, user: "bob", permission: "doc:comment" })).toBe("allow");
  expect(await space.ask({ config, url: "/admin" })).toMatchObject({ status: 302, location: "/login" });
  expect((await space.run(["user", "grant", "bob", "admin", "-c", config])).code).toBe(0);
  expect(await space.verdict({ config, user: "bob", url: "/admin" })).toBe("allow");
});

test.each([
  ["foreign", "create table other (x)", () => {}, /not a realm database/],
  ["later", `${FORMAT_1} update realm_format set version = 99`, () => {}, /format 99[\s\S]*Upgrade/],
  ["cut short", FORMAT_1, (space) => space.write("app.db", space.read("app.db", null).subarray(0, 9000)), /corrupt/],
  ["not SQLite", "", (space) => space.write("app.db", "x".repeat(5000)), /not a SQLite database/],
  [
    "locked",
    FORMAT_1,
    (space) => {
      const holder = new Sqlite(space.path("app.db")).exec("begin exclusive");
      onTestFinished(() => void holder.close());
    },
    /locked/,
  ],
])("a database that is %s gets a clear error", async (_, sql, spoil, message) => {
  const space = withDatabase("", sql);
  spoil(space);
  const { code, stderr } = await space.run(["check-role", "alice", "admin", "-c", space.path("app.db")]);
  expect(code).toBe(2);
  expect(stderr).toMatch(/^error: app.db: /);
  expect(stderr).toMatch(message);
});

test.each([
  "select password from users where username = ?1 or password = ?1",
  "select password from users where username = :name",
  "select password from users where username = ? or password = ?",
  `select password from users where username = ? and password <> "none" and '?' <> ':x'`,
  "select password from users where username = ?\nr.saltStyle = COLUMN",
])("%j works, as it does through JDBC", async (query) => {
  const space = withDatabase(
    `${REALM}r.authenticationQuery = ${query}\n`,
    `${TABLES} insert into users values ('ann', 1.0, null)`,
  );
  expect(await space.verdict({ user: "ann", password: "1.0" })).toBe("allow");
});

test.each(["true", "false"])("hash --batch fills the salt column for saltIsBase64Encoded = %s", async (flag) => {
  const space = withDatabase(`${REALM}${MD5}r.saltStyle = COLUMN\nr.saltIsBase64Encoded = ${flag}\n`, TABLES);
  const { stdout } = await space.run(["hash", "--batch", "-", "--dialect", "sqlite", "--no-roles-table"], {
    stdin: "bob,pw",
  });
  new Sqlite(space.path("app.db")).exec(stdout).close();
  expect(await space.verdict({ user: "bob", password: "pw" })).toBe("allow");
  expect((await space.run(["export-sql"])).stderr).toContain("not carried over: the roles of ann");
});
