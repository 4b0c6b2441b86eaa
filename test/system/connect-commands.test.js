import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { Readable } from "node:stream";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { run } from "../../src/cli/run.ts";
import { loadSecurityManager } from "../../src/index.ts";
import { whoCan } from "../../src/review.ts";
import { basic, jdbcRealm, LOCAL_AND_URLS, ldapRealm, lines, verdictsIn } from "../support/connect.js";
import { startOpenldap } from "../support/directories.js";
import { startPostgres } from "../support/servers.js";
import { APPLICATION, controller, JAVA, project, RESOURCES, security } from "../support/spring-project.js";
import { ROOT, workspace } from "../support/workspace.js";

let ldap;
let postgres;

beforeAll(async () => {
  ldap = await startOpenldap();
  postgres = await startPostgres();
  postgres.sql(`
    create table users (username text, password text);
    create table user_roles (username text, role_name text);
    create table roles_permissions (role_name text, permission text);
    insert into users values ('kim', 'kim-secret'), ('lee', 'lee-secret');
    insert into user_roles values ('kim', 'staff'), ('bob', 'staff'), ('alice', 'admin');
    insert into roles_permissions values ('staff', 'doc:read'), ('unheld', 'doc:read');`);
});
afterAll(() => Promise.all([ldap?.remove(), postgres?.remove()]));

const database = () => jdbcRealm(`127.0.0.1:${postgres.port}`);
const directory = (
  name = "ldap",
) => `${ldapRealm(name, ldap.url, ldap.people)}${name}.contextFactory.systemUsername = ${ldap.service.dn}
${name}.contextFactory.systemPassword = ${ldap.service.password}
`;
const ini = (...realms) => `[main]\n${realms.join("")}${LOCAL_AND_URLS}`;
const names = (holders) => holders.map(({ name }) => name).sort();
const bindsOf = (user) => ldap.binds().filter((dn) => dn === ldap.personDn(user)).length;

/** Runs commands, given as one text, with --connect. */
function connected(space) {
  const args = (command) => [...command.split(" "), "--connect"];
  return {
    ...space,
    run: (command, stdin) => space.run(args(command), { stdin }),
    json: (command, stdin) => space.json(args(command), { stdin }),
  };
}
const both = (files) => connected(workspace({ "shiro.ini": ini(directory(), database()), ...files }));

describe("login", () => {
  test("shows each step, and the roles that another realm gives", async () => {
    const answer = await both().json("login bob", "bob-secret");
    expect(answer).toMatchObject({ verdict: "allow", roles: ["staff"] });
    expect(answer.steps).toContainEqual(expect.objectContaining({ realm: "ldap", code: "user-bind", outcome: "ok" }));
    expect(answer.steps.map(({ outcome }) => outcome)).not.toContain("failed");
    expect(JSON.stringify(answer)).not.toContain("-secret");
  });

  test("names the first step that fails, with its line", async () => {
    const { code, stdout } = await both().run("login bob", "not-his");
    expect([code, stdout]).toEqual([1, expect.stringMatching(/first step that failed:\n {2}shiro\.ini:3 .*uid=bob/)]);
    expect(stdout).not.toContain("not-his");
  });

  test("sends a wrong password once, also with two realms on one directory", async () => {
    const space = connected(workspace(ini(directory(), directory("again"))));
    ldap.clearLog();
    expect((await space.run("login bob", "wrong")).code).toBe(1);
    expect((await space.run("login dave", "")).code).toBe(1);
    const request = (url) => ({ url, headers: { Authorization: basic("carol", "wrong") } });
    expect(verdictsIn(await space.run("batch", lines(request("/docs/1"), request("/admin/1"))))).toEqual([
      "deny",
      "deny",
    ]);
    expect(["bob", "dave", "carol"].map(bindsOf)).toEqual([1, 0, 1]);
  });
});

test("requests are decided for users, supposed roles and credentials", async () => {
  const stdin = lines(
    { url: "/docs/1", user: "bob" },
    { url: "/docs/1", user: "lee" },
    { url: "/docs/1", roles: ["unheld"] },
    { url: "/docs/1", headers: { Authorization: basic("bob", "bob-secret") } },
    { url: "/admin/1", headers: { Authorization: basic("kim", "kim-secret") } },
  );
  expect(verdictsIn(await both().run("batch", stdin))).toEqual(["allow", "deny", "allow", "allow", "deny"]);
  expect((await both().run("check-url /docs/1 --user nobody")).code).toBe(2);
});

test("show and what-can tell of one user", async () => {
  const { users, permissions, unknown } = await both().json("show user bob");
  expect(users.map(({ realm, roles }) => [realm, roles])).toEqual([
    ["ldap", []],
    ["db", ["staff"]],
  ]);
  expect([permissions[0].permission, unknown]).toEqual(["doc:read", []]);
  expect((await both().run("show user nobody")).code).toBe(1);
  expect((await both().json("what-can bob")).urls.map(({ pattern }) => pattern)).toEqual(["/docs/**", "/**"]);
});

test("the shell asks afresh for each line", async () => {
  let stdout = "";
  async function* typed() {
    yield Buffer.from("run-as lee\nrole staff\n");
    await expect.poll(() => stdout).toContain("DENY");
    postgres.sql("insert into user_roles values ('lee', 'staff')");
    yield Buffer.from("role staff\n");
  }
  const input = Readable.from(typed());
  const io = { env: {}, stdin: () => input, stdout: { write: (text) => (stdout += text) }, stderr: { write() {} } };
  await run(["shell", "--connect", "-c", both().path()], io);
  postgres.sql("delete from user_roles where username = 'lee'");
  expect(stdout.match(/^(ALLOW|DENY)/gm)).toEqual(["DENY", "ALLOW"]);
});

test("policy tests name users and roles of the servers, and generated ones pass", async () => {
  const space = both({
    "a.test.ini": "[user bob]\nallow = /docs/**\ndeny = /admin/**\n[role unheld]\nallow = doc:read\n",
  });
  expect(await space.json("test")).toMatchObject({ passed: 3, failed: 0, unknown: 0 });
  const generated = space.path("b.test.ini");
  await space.run(`test --generate ${generated}`);
  expect(space.read("b.test.ini")).toContain("[user kim]");
  expect((await space.run(`test ${generated}`)).code).toBe(0);
});

describe("reviews", () => {
  const unlisted = () =>
    ini(database(), "db.userRolesQuery = select role_name from user_roles where username = lower(?)\n");

  test("who-can and the report list the servers' users", async () => {
    const found = await whoCan(both().path(), "/docs/1", { connect: true });
    expect([names(found.users), found.unknown]).toEqual([["bob", "kim", "root"], []]);
    const { stdout, stderr } = await both().run("report --format csv");
    expect(stdout).toMatch(/^user,kim,staff,allow,deny/m);
    expect(stderr).not.toContain("incomplete");
  });

  test("diff finds who loses access, and nothing between equals", async () => {
    const space = both({ "new.ini": ini(directory(), database()).replace("Enabled = true", "Enabled = false") });
    const { changes } = await space.json(`diff ${space.path()} ${space.path("new.ini")}`);
    expect(changes.map(({ direction, users }) => [direction, users.toSorted()])).toContainEqual([
      "narrowed",
      ["bob", "kim"],
    ]);
    expect((await space.run(`diff ${space.path()} ${space.path()}`)).code).toBe(0);
  });

  test("users who cannot be listed make the result unknown", async () => {
    const space = connected(workspace(unlisted()));
    for (const command of ["who-can doc:read", "who-can --role staff", `diff ${space.path()} ${space.path()}`])
      expect((await space.run(command)).code, command).toBe(3);
  });

  test.each(["export-sqlite", "export-ini"])("%s locks the accounts of a directory", async (command) => {
    const space = both();
    const file = space.path(command === "export-ini" ? "out.ini" : "out.db");
    const { stderr } = await space.run(`${command} ${file}${command === "export-ini" ? "" : " --keep-passwords"}`);
    expect(stderr).toContain("not carried over: the passwords of ldap");
    const logins = [
      ["dave", ""],
      ["dave", "dave-secret"],
      ["kim", "kim-secret"],
    ];
    const stdin = lines(...logins.map(([user, password]) => ({ user, password, config: file })));
    expect(verdictsIn(await space.run("batch", stdin))).toEqual(["deny", "deny", "allow"]);
    expect((await space.run(`show user dave -c ${file}`)).code).toBe(0);
  });
});

test("a role is unknown when the query for its permissions fails, since Shiro then throws", async () => {
  const space = connected(workspace(ini(database(), "db.permissionsQuery = select x from missing where y = ?\n")));
  expect((await space.run("check-role kim staff")).code).toBe(3);
});

describe("a Spring project", () => {
  const withRealm = (realm, files) =>
    project({
      ...APPLICATION,
      [`${JAVA}Security.java`]: security({ members: realm, body: 'rules.put("/docs/**", "perms[doc:read]");' }).replace(
        "import java.util.*;",
        "import java.util.*; import org.apache.shiro.realm.jdbc.JdbcRealm; import org.apache.shiro.realm.ldap.DefaultLdapRealm; import org.apache.shiro.realm.ldap.JndiLdapContextFactory; import javax.sql.DataSource;",
      ),
      [`${JAVA}Docs.java`]: controller("Docs", "/docs/all"),
      ...files,
    });
  const url = () => `jdbc:postgresql://127.0.0.1:${postgres.port}/postgres`;

  test("with a JdbcRealm reads Spring Boot's data source", async () => {
    const space = withRealm(
      "@Bean Realm realm(DataSource source) { JdbcRealm realm = new JdbcRealm(); realm.setDataSource(source); realm.setPermissionsLookupEnabled(true); return realm; }",
      { [`${RESOURCES}application.properties`]: `spring.datasource.url=${url()}\nspring.datasource.username=test\n` },
    );
    expect((await space.run(["check-perm", "kim", "doc:read"])).stdout).toContain("Pass --connect");
    expect(await connected(space).json("login kim", "kim-secret")).toMatchObject({ verdict: "allow" });
    expect(await space.paths(["--user", "kim", "--connect"])).toEqual(["/docs/all"]);
    expect(await space.paths(["--user", "lee", "--connect"])).toEqual([]);
  });

  test("with an LDAP realm binds as its code says", async () => {
    const space = withRealm(`@Bean Realm realm() {
      JndiLdapContextFactory factory = new JndiLdapContextFactory(); factory.setUrl("${ldap.url}");
      DefaultLdapRealm realm = new DefaultLdapRealm(); realm.setUserDnTemplate("uid={0},${ldap.people}");
      realm.setContextFactory(factory); return realm; }`);
    const stdin = lines({ user: "bob", password: "bob-secret" }, { user: "bob", password: "wrong" });
    expect(verdictsIn(await connected(space).run("batch", stdin))).toEqual(["allow", "deny"]);
  });

  test("with a realm of its own uses the stand-in", async () => {
    const space = withRealm("@Bean Realm realm() { return new UserRealm(); }", {
      [`${JAVA}UserRealm.java`]: "package shop; public class UserRealm extends AuthorizingRealm {}",
      ".shirorc": `[realm userRealm]
database = ${url()}?user=test
password-query = select password from users where username = ?
roles-query = select role_name from user_roles where username = ?
permissions-query = select permission from roles_permissions where role_name = ?
recipe = password
`,
    });
    const stdin = lines(
      { user: "kim", password: "kim-secret" },
      { url: "/docs/all", user: "kim" },
      { url: "/docs/all", user: "lee" },
    );
    expect(verdictsIn(await connected(space).run("batch", stdin))).toEqual(["allow", "allow", "deny"]);
  });

  test("takes a server's accounts from --realm", async () => {
    expect(await withRealm("").paths(["--user", "lee", "--realm", both().path(), "--connect"])).toEqual([]);
  });
});

describe("the library", () => {
  test("gives Subjects whose checks are synchronous", async () => {
    const manager = await loadSecurityManager(both().path(), { connect: true });
    const [bob, kim, lee] = await Promise.all([
      manager.login("bob", "bob-secret"),
      manager.lookUp("kim"),
      manager.lookUp("lee"),
    ]);
    expect([bob, kim, lee].map((subject) => subject.isPermitted("doc:read"))).toEqual([true, true, false]);
    await expect(manager.login("bob", "wrong")).rejects.toMatchObject({ code: "ERR_SHIRO_AUTHENTICATION" });
    expect(manager.getSubject("root").hasRole("admin")).toBe(true);
    expect(() => manager.getSubject("kim").hasRole("staff")).toThrow(/lookUp/);
    await manager.close();
  });

  test("lets a program exit that does not close it", () => {
    const program = `const { loadSecurityManager } = await import(${JSON.stringify(join(ROOT, "dist/index.js"))});
      const manager = await loadSecurityManager(${JSON.stringify(both().path())}, { connect: true });
      await manager.login("bob", "bob-secret");
      console.log((await manager.lookUp("kim")).hasRole("staff"));`;
    const { status, stdout } = spawnSync(process.execPath, ["--input-type=module", "-e", program], {
      encoding: "utf8",
      timeout: 60_000,
    });
    expect([status, stdout]).toEqual([0, "true\n"]);
  });
});
