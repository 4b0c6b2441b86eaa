import { readFileSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";
import { describe, expect, test } from "vitest";
import { secured } from "../support/security.js";
import { ROOT, SHIRO, workspace } from "../support/workspace.js";

const example = (name) => readFileSync(join(ROOT, "examples/own-tables", name));
const OFFICE = { "shiro.ini": example("shiro.ini"), "office.db": example("office.db") };
const SECTION = example(".shirorc").toString();
const withKey = (key, value) => SECTION.replace(new RegExp(`^${key} = .*(\n .*)*`, "m"), `${key} = ${value}`);

const PROJECT = {
  "office.db": example("office.db"),
  "pom.xml": "<project><artifactId>office</artifactId></project>",
  "src/main/java/office/UserRealm.java":
    "package office; public class UserRealm extends org.apache.shiro.realm.AuthorizingRealm {}",
  "src/main/java/office/Setup.java": `package office;
    @Configuration public class Setup {
      @Bean public ShiroFilterFactoryBean shiroFilter() {
        ShiroFilterFactoryBean factory = new ShiroFilterFactoryBean();
        factory.setSecurityManager(new DefaultWebSecurityManager(new UserRealm()));
        factory.setFilterChainDefinitions("/** = authc");
        return factory;
      }
    }`,
};

describe("in a Spring project", () => {
  const run = (shirorc, ...args) => {
    const space = workspace({ ...PROJECT, ".shirorc": shirorc, "users.ini": "[users]\nkim = pw, staff" });
    return space.run([...args, "-c", space.folder]);
  };

  test.each(["userRealm", "office.UserRealm"])("a section for %s applies without a warning", async (name) => {
    const shirorc = SECTION.replace("userRealm", name);
    const { code, stderr } = await run(shirorc, "check-role", "mei", "personnel");
    expect([code, stderr]).toEqual([0, expect.not.stringContaining("no realm")]);
    const validated = await run(shirorc, "validate");
    expect(validated.stdout).toContain("[weak-hash]");
    expect(validated.stdout + validated.stderr).not.toContain("no realm");
  });

  test("a section for another name is told the realm's", async () => {
    const { code, stderr } = await run(SECTION.replace("userRealm", "accounts"), "check-role", "mei", "personnel");
    expect([code, stderr]).toEqual([3, expect.stringMatching(/no realm accounts.*userRealm, office\.UserRealm/s)]);
  });

  test("a file stands in for the realm", async () => {
    const codeFor = async (role) => (await run("[realms]\nuserRealm = users.ini", "check-role", "kim", role)).code;
    expect([await codeFor("staff"), await codeFor("admin")]).toEqual([0, 1]);
  });
});

test.each([
  ['md5("hunter2" + password)', ["weak-hash"]],
  ["password", ["clear-text-password"]],
  ["base64(password)", ["clear-text-password"]],
  ["bcrypt", []],
])("validate judges the recipe %s", async (recipe, rules) => {
  const { stdout, stderr } = await workspace({ ...OFFICE, ".shirorc": withKey("recipe", recipe) }).run(["validate"]);
  expect(stdout.match(/(?<=^\.shirorc:.*\[)[\w-]+(?=\]$)/gm) ?? []).toEqual(rules);
  expect(stdout + stderr).not.toContain("hunter2");
});

test("a users-query that selects something other than names does not pass for nobody", async () => {
  const space = workspace({ ...OFFICE, ".shirorc": withKey("users-query", "select id, login_name from sys_user") });
  const { code, stdout } = await space.run(["who-can", "system:user:edit"]);
  expect([code, stdout]).toEqual([3, expect.stringContaining("as the first column")]);
});

test("a permissions-query that would never run is refused", async () => {
  const space = workspace({ ...OFFICE, ".shirorc": withKey("roles-query", "none") });
  const { code, stderr } = await space.run(["check-perm", "mei", "system:user:edit"]);
  expect([code, stderr]).toEqual([2, expect.stringContaining("roles-query gives none")]);
});

test.each([
  ["com.zaxxer.hikari.HikariDataSource", "url", "jdbcUrl"],
  ["com.zaxxer.hikari.HikariDataSource", "user", "username"],
  ["com.zaxxer.hikari.HikariDataSource", "dataSourceProperties.ssl", "dataSourceProperties[ssl]"],
  ["com.mchange.v2.c3p0.ComboPooledDataSource", "driverClassName", "driverClass"],
  ["org.apache.commons.dbcp2.BasicDataSource", "jdbcUrl", "url"],
  ["com.alibaba.druid.pool.DruidDataSource", "jdbcUrl", "url"],
])("Shiro does not start on a %s with %s", async (pool, wrong, right) => {
  const validate = async (property) =>
    (await workspace(`[main]\nds = ${pool}\nds.${property} = x\n[users]\nkim = pw`).run(["validate"])).stdout;
  const report = await validate(wrong);
  expect(report).toContain("[unknown-property]");
  expect(report).toContain(`Write ds.${right}`);
  expect(await validate(right)).not.toContain("[unknown-property]");
});

test.each([
  "jdbc:mysql://db.invalid/shop\nds.driverClassName = org.postgresql.Driver",
  "jdbc:mysql://db.invalid/shop  # the old one",
  "jdbc:mysql://db.invalid/shop? maxRows = 1",
  "jdbc:mysql://db.invalid/shop\nds.connectionProperties = druid.url=jdbc:mysql://other/shop",
])("no address is offered for %j", async (url) => {
  const { reasons } = await workspace(`[main]
ds = com.alibaba.druid.pool.DruidDataSource
ds.username = app
ds.url = ${url}
realm = ${SHIRO}realm.jdbc.JdbcRealm
realm.dataSource = $ds`).ask({ user: "kim", role: "staff" });
  expect(reasons.at(-1)).toMatchObject({ code: "unknown-realm", remedy: expect.not.stringContaining("--connect") });
});

test("the application's matcher is not asked about a name that has two rows", async () => {
  const database = new Database().exec(`create table users (username, password);
    create table user_roles (username, role_name);
    insert into users values ('ann', 'pw'), ('bob', 'pw'), ('bob', 'other')`);
  const ini = `[main]
ds = org.sqlite.SQLiteDataSource
ds.url = jdbc:sqlite:users.db
matcher = com.example.Matcher
realm = ${SHIRO}realm.jdbc.JdbcRealm
realm.dataSource = $ds
realm.credentialsMatcher = $matcher`;
  const { attempt } = await secured(
    { "shiro.ini": ini, "users.db": database.serialize() },
    { matchers: { matcher: () => () => true } },
  );
  expect([await attempt("ann", "pw"), await attempt("bob", "pw")]).toEqual(["ok", "credentials"]);
});
