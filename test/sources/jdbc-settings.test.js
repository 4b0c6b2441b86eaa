// Nothing here connects: an unknown names the address that --connect would ask, and a refusal comes before any connection.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";
import { describe, expect, test } from "vitest";
import { ROOT, SHIRO, workspace } from "../support/workspace.js";

const REALM = `realm = ${SHIRO}realm.jdbc.JdbcRealm\nrealm.dataSource = $ds\n`;
const QUESTION = { user: "kim", role: "staff" };
const pool = (url, more = "") =>
  `ds = com.alibaba.druid.pool.DruidDataSource\nds.url = ${url}\nds.username = app\n${more}`;
const example = (name) => readFileSync(join(ROOT, "examples/own-tables", name));

async function offered(dataSource, shirorc = "") {
  const { reasons } = await workspace({ "shiro.ini": `[main]\n${dataSource}\n${REALM}`, ".shirorc": shirorc }).ask(
    QUESTION,
  );
  expect(JSON.stringify(reasons)).not.toContain("hunter2");
  return /--connect to ask (\S+), or/.exec(reasons.at(-1).remedy)?.[1];
}

describe("the address of a data source", () => {
  test.each([
    ["jdbc:mysql://db/shop?useUnicode=true&password=hunter2", "mysql://db:3306/shop"],
    ["jdbc:mysql:///shop", "mysql://localhost:3306/shop"],
    ["jdbc:mysql://app:hunter2@db:3307/shop", "mysql://db:3307/shop"],
    ["jdbc:mysql:loadbalance://a,[::1]:3307/shop", "mysql://a:3306,[::1]:3307/shop"],
    ["jdbc:mysql://address=(host=a)(port=1),(host=::1,port=2)/shop", "mysql://a:1,[::1]:2/shop"],
    ["jdbc:p6spy:mariadb://db/shop", "mariadb://db:3306/shop"],
    ["jdbc:log4jdbc:postgresql://a,b:5433/shop", "postgresql://a:5432,b:5433/shop"],
    ["jdbc:postgresql:shop", "postgresql://localhost:5432/shop"],
    ["jdbc:oracle:thin:app/hunter2@db:1521:shop", undefined],
    ["jdbc:h2:mem:shop", undefined],
    ["jdbc:sqlserver://db;password=hunter2", undefined],
    ["jdbc:mysql://app:hunter2/x@db/shop", undefined],
    ["jdbc:mysql://db/shop;password=hunter2", undefined],
    ["jdbc:mysql://db/shop?queryInterceptors=com.example.Tenants", undefined],
  ])("%s", async (url, address) => {
    expect(await offered(pool(url))).toBe(address);
  });

  test("is not offered when the pool and a MySQL URL name different users, unless the driver is named", async () => {
    const url = "jdbc:mysql://db/shop?user=other";
    expect(await offered(pool(url))).toBeUndefined();
    expect(await offered(pool(url, "ds.driverClassName = com.mysql.cj.jdbc.Driver"))).toBe("mysql://db:3306/shop");
  });

  test("may come from a driver's setters", async () => {
    const lines =
      "ds = com.mysql.cj.jdbc.MysqlDataSource\nds.serverName = db\nds.port = 3307\nds.databaseName = shop\nds.user = app";
    expect(await offered(lines)).toBe("mysql://db:3307/shop");
  });

  test.each([
    ["ds.connectionProperties = config.decrypt=true;config.decrypt.key=abc", undefined],
    ["ds.connectionInitSqls = call choose_tenant()", undefined],
    ["ds.connectionInitSqls = set names utf8mb4;", "mysql://db:3306/shop"],
  ])("is offered or not with %s", async (line, address) => {
    expect(await offered(pool("jdbc:mysql://db/shop", line))).toBe(address);
  });

  test.each([
    ["ds = tunnel:13306", "mysql://tunnel:13306/shop"],
    ["db:3306 = tunnel", "mysql://tunnel:3306/shop"],
    ["realm = mysql://me:hunter2@tunnel/copy", "mysql://tunnel:3306/copy"],
    ["jdbc:mysql://db/shop = jdbc:mysql://tunnel:1/?password=hunter2#;x&user=me", "mysql://tunnel:1/shop"],
  ])("is replaced by %s", async (line, address) => {
    expect(await offered(pool("jdbc:mysql://db/shop?useSSL=false"), `[addresses]\n${line}`)).toBe(address);
  });

  test("in JNDI is unknown, and a misspelt name for it is reported", async () => {
    const space = workspace({
      "shiro.ini": `[main]\nds = ${SHIRO}jndi.JndiObjectFactory\nds.resourceName = jdbc/shop\n${REALM}`,
      ".shirorc": "[addresses]\njdbc/shpo = mysql://me:hunter2@/shop",
    });
    const { code, stdout, stderr } = await space.run(["check-role", "kim", "staff", "--connect"]);
    expect(code).toBe(3);
    expect(stdout).toContain("[addresses] jdbc/shop = ");
    expect(stderr).toMatch(/\.shirorc:2.*no realm uses the address for jdbc\/shpo/);
    expect(stdout + stderr).not.toContain("hunter2");
  });
});

test.each([
  ["[servers]\ntimout = 5", /Did you mean timeout/],
  ["[servers]\ntimeout = soon", /a number of seconds/],
  ["[addresses]\njdbc:mysql://db/shop?password=hunter2 = db:1", /has parameters/],
  ["[realm realm]\npassword-query = select 1 where ?", /lacks roles-query and permissions-query/],
  ["[realm realm]\nuser-query = select 1", /Did you mean users-query/],
  ["[realm realm]\nusers-query = select name\nfrom users", /indent the further lines/],
  ["[realm realm]\nrecipe = md5(salt)", /does not use the password/],
  ["[realms]\nrealm = users.ini\n[realm realm]\ndatabase = a.db", /also has a line under \[realms\]/],
])(".shirorc refuses %j", async (shirorc, message) => {
  const { code, stderr } = await workspace({ "shiro.ini": "[users]\nkim = pw", ".shirorc": shirorc }).run([
    "check-role",
    "kim",
    "staff",
  ]);
  expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
  expect(stderr).not.toContain("hunter2");
});

describe("own tables in SQLite", () => {
  const office = (edit = (text) => text) =>
    workspace({
      "shiro.ini": example("shiro.ini"),
      "office.db": example("office.db"),
      ".shirorc": edit(example(".shirorc").toString()),
    });

  test("the example's database holds what its script makes", () => {
    const contents = (database) =>
      database
        .prepare("select name, sql from sqlite_master where type = 'table'")
        .all()
        .map(({ name, sql }) => [sql, database.prepare(`select * from ${name}`).all()]);
    expect(contents(new Database(example("office.db")))).toEqual(
      contents(new Database().exec(example("office.sql").toString())),
    );
  });

  test.each([
    [{ user: "mei", password: "mei-in-the-office" }, "allow"],
    [{ user: "mei", password: "omar-in-the-office" }, "deny"],
    [{ user: "paula", password: "paula-in-the-office" }, "deny"],
    [{ user: "mei", permission: "system:role:list" }, "allow"],
    [{ user: "mei", permission: "system:user:export" }, "deny"],
    [{ user: "omar", permission: "monitor:login:list" }, "deny"],
    [{ user: "admin", permission: "anything:at:all" }, "allow"],
    [{ user: "quentin", role: "admin" }, "deny"],
  ])("%j: %s", async (question, verdict) => {
    expect(await office().verdict(question)).toBe(verdict);
  });

  test("a cell is split at commas unless that is turned off, and SQL keeps its ; and #", async () => {
    const query = "permissions-query = select 'a:b,c' \\\nwhere '#;\"' <> ?\n";
    const verdicts = (more) => {
      const space = office((text) => text.replace(/^permissions-query.*?\n\n/ms, query + more));
      return Promise.all(["c", "a:c"].map((permission) => space.verdict({ user: "mei", permission })));
    };
    expect(await verdicts("")).toEqual(["allow", "deny"]);
    expect(await verdicts("split-permissions = false\n")).toEqual(["deny", "allow"]);
  });

  test("without a recipe a login is unknown", async () => {
    const answer = await office((text) => text.replace(/^recipe.*/m, "")).ask({ user: "mei", password: "x" });
    expect(answer).toMatchObject({ verdict: "unknown", reasons: [{ code: "unknown-matcher" }] });
  });

  test("a section for no realm is reported", async () => {
    const { stderr } = await office((text) => text.replace("userRealm", "usersRealm")).run([
      "check-role",
      "mei",
      "clerk",
    ]);
    expect(stderr).toMatch(/there is no realm usersRealm.*Did you mean userRealm/s);
  });

  test("they stand in for the realm of a Spring project", async () => {
    const space = workspace({
      "office.db": example("office.db"),
      ".shirorc": example(".shirorc"),
      "pom.xml": "<project><artifactId>office</artifactId></project>",
      "src/main/java/office/UserRealm.java":
        "package office; public class UserRealm extends org.apache.shiro.realm.AuthorizingRealm {}",
      "src/main/java/office/Setup.java": `package office;
        @Configuration public class Setup {
          @Bean public ShiroFilterFactoryBean shiroFilter() {
            ShiroFilterFactoryBean factory = new ShiroFilterFactoryBean();
            DefaultWebSecurityManager manager = new DefaultWebSecurityManager();
            manager.setRealm(new UserRealm());
            factory.setSecurityManager(manager);
            factory.setFilterChainDefinitions("/** = authc");
            return factory;
          }
        }`,
    });
    const verdict = (question) => space.verdict(question, { env: { SHIRO_CONFIG: space.folder } });
    expect(await verdict({ user: "mei", password: "mei-in-the-office" })).toBe("allow");
    expect(await verdict({ user: "mei", permission: "system:user:view" })).toBe("allow");
  });
});
