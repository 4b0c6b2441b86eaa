import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { createSecurity, memoryStore } from "../../src/sessions.ts";
import { connected, outliveCache, site } from "../support/connected.js";
import { basic } from "../support/http.js";
import { startMariadb, startPostgres } from "../support/servers.js";
import { SHIRO, workspace } from "../support/workspace.js";

const TABLES = `drop table if exists users, user_roles, roles_permissions;
create table users (username varchar(40), password varchar(80));
create table user_roles (username varchar(40), role_name varchar(40));
create table roles_permissions (role_name varchar(40), permission varchar(40));
insert into users values ('kim', 'kim-secret'), ('blank', '');
insert into user_roles values ('kim', 'staff');
insert into roles_permissions values ('staff', 'doc:read');`;

const DATABASES = {
  async MariaDB() {
    const server = await startMariadb();
    server.sql(`create database app character set utf8mb4 collate utf8mb4_general_ci;
      create user app@'127.0.0.1' identified by 'app-secret'; grant select on app.* to app@'127.0.0.1'`);
    const url = `jdbc:mariadb://127.0.0.1:${server.port}/app?user=app&password=app-secret`;
    return { ...server, url, sql: (text) => server.sql(`use app; ${text}`) };
  },
  async PostgreSQL() {
    const server = await startPostgres("app-secret");
    return { ...server, url: `jdbc:postgresql://127.0.0.1:${server.port}/postgres?user=test&password=app-secret` };
  },
};

describe.each(Object.keys(DATABASES))("%s", (kind) => {
  let database;
  beforeAll(async () => {
    database = await DATABASES[kind]();
  });
  afterAll(() => database.remove());
  beforeEach(() => void database.sql(TABLES));

  const ini = (more = "") =>
    site(`source = com.zaxxer.hikari.HikariDataSource
source.jdbcUrl = ${database.url}
jdbc = ${SHIRO}realm.jdbc.JdbcRealm
jdbc.dataSource = $source
jdbc.permissionsLookupEnabled = true
${more}`);
  const asBasic = (gateway, password) => gateway.status("/api/x", { headers: basic("kim", password) });

  test("the column's collation decides which spellings are one account", async () => {
    const isLoose = kind === "MariaDB";
    if (!isLoose) database.sql("insert into users values ('KIM', 'kim-secret')");
    const gateway = await connected(ini(), { retryLimit: 2 });
    const client = await gateway.loggedIn("KIM", "kim-secret");
    expect(await client.seenAs()).toEqual(isLoose ? ["kim", "staff"] : ["KIM", ""]);
    for (const [one, other, name] of [
      ["Kim", "kím", "kim"],
      ["Ghost", "ghóst", "ghost"],
    ]) {
      const statuses = [await gateway.attempt(one, "x"), await gateway.attempt(other, "x")];
      expect([...statuses, await gateway.attempt(name, "x")]).toEqual([401, 401, isLoose ? 429 : 401]);
    }
  });

  test.runIf(kind === "MariaDB").each([
    ["useSSL=true", "allow"],
    ["useSSL=true&requireSSL=true", "unknown"],
    ["useSSL=true&verifyServerCertificate=true", "unknown"],
  ])("Connector/J with %s, on a server without TLS: %s", async (parameters, verdict) => {
    const text = ini().replace(database.url, `${database.url.replace("mariadb", "mysql")}&${parameters}`);
    const { stdout } = await workspace(text).run(["check-role", "kim", "staff", "--connect", "--json"]);
    expect(JSON.parse(stdout).verdict).toBe(verdict);
  });

  test("an empty password and a name that no column can hold are refused", async () => {
    const gateway = await connected(ini());
    expect(await gateway.status("/api/x", { headers: basic("blank", "") })).toBe(401);
    expect([await gateway.attempt("a\0b", "x"), await gateway.attempt("' or ''='", "kim-secret")]).toEqual([401, 401]);
  });

  test("a login brings new roles at once, and a new password ends sessions and Basic logins", async () => {
    const gateway = await connected(ini());
    const client = await gateway.loggedIn("kim", "kim-secret", { rememberMe: "on" });
    database.sql("insert into user_roles values ('kim', 'admin')");
    expect([await client.status("/admin/x"), await asBasic(gateway)]).toEqual([403, 200]);
    await gateway.loggedIn("kim", "kim-secret");
    expect(await client.status("/admin/x")).toBe(200);
    database.sql("update users set password = 'new'");
    outliveCache();
    expect([await client.status("/home"), await asBasic(gateway), await asBasic(gateway, "new")]).toEqual([
      302, 401, 200,
    ]);
  });

  test("a session with a new password works at a node that has cached the old one", async () => {
    const store = memoryStore();
    const gateway = await connected(ini(), { store });
    await gateway.loggedIn("kim", "kim-secret");
    database.sql("update users set password = 'new'");
    const other = await createSecurity(gateway.space.path(), { connect: true, store });
    onTestFinished(() => other.close());
    const subject = await other.getSubject();
    await subject.login("kim", "new");
    expect((await gateway.security.getSubject({ token: subject.token })).principal).toBe("kim");
  });

  test("a query that fails is no wrong password, and ends no session", async () => {
    const gateway = await connected(ini(), { retryLimit: 1 });
    const client = await gateway.loggedIn("kim", "kim-secret");
    database.sql("alter table users rename column password to moved");
    outliveCache();
    expect([await client.status("/docs"), await gateway.attempt("kim", "kim-secret")]).toEqual([503, 500]);
    database.sql("alter table users rename column moved to password");
    expect([await client.status("/docs"), await gateway.attempt("kim", "kim-secret")]).toEqual([200, 200]);
  });

  async function besideOwnRealm(users) {
    const own = () => ({
      authenticate: ({ type, owner }) => (type === "key" ? owner : undefined),
      authorize: (user) => (users.has(user) ? {} : undefined),
    });
    const file = workspace(ini("own = com.example.KeyRealm")).path();
    const security = await createSecurity(file, { connect: true, realms: { own } });
    onTestFinished(() => security.close());
    const withKey = async (owner) => {
      const subject = await security.getSubject();
      await subject.loginWith({ type: "key", owner });
      return subject;
    };
    return { security, withKey };
  }

  test("beside a server, an account that the application's own realm drops loses its session", async () => {
    const users = new Set(["robot"]);
    const { security, withKey } = await besideOwnRealm(users);
    const { token } = await withKey("robot");
    expect((await security.getSubject({ token })).principal).toBe("robot");
    users.clear();
    outliveCache();
    expect((await security.getSubject({ token })).principal).toBeUndefined();
  });

  test("the application's own realm cannot log in someone who has no account anywhere", async () => {
    const { withKey } = await besideOwnRealm(new Set());
    expect((await withKey("kim")).roles).toEqual(["staff"]);
    database.sql("delete from users");
    await expect(withKey("kim")).rejects.toMatchObject({ code: "ERR_SHIRO_AUTHENTICATION" });
  });

  test("a query that fails does not bring a removed account back for run-as", async () => {
    const { security, withKey } = await besideOwnRealm(new Set(["robot"]));
    const robot = await withKey("robot");
    await robot.runAs("kim");
    database.sql("delete from users; alter table users rename column password to moved");
    outliveCache();
    await expect(security.getSubject({ token: robot.token })).rejects.toMatchObject({ code: "ERR_SHIRO_UNAVAILABLE" });
    await expect(withKey("kim")).rejects.toMatchObject({ code: "ERR_SHIRO_UNAVAILABLE" });
  });

  test
    .runIf(kind === "PostgreSQL")
    .each([
      "pg_reload_conf/**/()",
      "(0).pg_cancel_backend",
      'U&"pg_reload_con\\0066"()',
      "query_to_xml('select pg_reload' || '_conf()', true, true, '')",
    ])("a function that does more than read is refused when it is written as %s", async (call) => {
    const text = ini(`jdbc.userRolesQuery = select 'staff' where ${call} is not null and ? <> ''`);
    const { stdout } = await workspace(text).run(["check-role", "kim", "staff", "--connect", "--json"]);
    expect(JSON.parse(stdout).reasons.at(-1).code).toBe("refused-query");
  });

  test("the application's own matcher is given the stored password", async () => {
    const matchers = { own: () => (submitted, stored) => submitted.password === stored.password.toUpperCase() };
    const gateway = await connected(ini("own = com.example.OwnMatcher\njdbc.credentialsMatcher = $own"), { matchers });
    expect([await gateway.attempt("kim", "KIM-SECRET"), await gateway.attempt("kim", "kim-secret")]).toEqual([
      200, 401,
    ]);
  });

  test("an application's own tables check a password by their recipe", async () => {
    database.sql("update users set password = md5('kimkim-secret') where username = 'kim'");
    const settings = `[realm own]
database = ${database.url}
recipe = md5(username + password)
password-query = select password from users where username = ?
roles-query = select role_name from user_roles where username = ?
permissions-query = select permission from roles_permissions where role_name = ?`;
    const gateway = await connected({ "shiro.ini": site("own = com.example.UserRealm"), ".shirorc": settings });
    expect([await asBasic(gateway), await asBasic(gateway, "x")]).toEqual([200, 401]);
  });

  test("an outage gives 503 until the server is back", async () => {
    const gateway = await connected(ini(), { retryLimit: 1 });
    const client = await gateway.loggedIn("kim", "kim-secret");
    await database.stop();
    outliveCache();
    const statuses = async () => [
      await client.status("/docs"),
      await asBasic(gateway),
      await gateway.status("/readyz"),
      await client.status("/public/x"),
    ];
    const during = await statuses().finally(() => database.start());
    expect([during, await statuses()]).toEqual([
      [503, 503, 503, 200],
      [200, 200, 200, 200],
    ]);
    expect(gateway.logged("realm-failure")).toHaveLength(1);
    expect(JSON.stringify(gateway.log)).not.toContain("secret");
  });
});
