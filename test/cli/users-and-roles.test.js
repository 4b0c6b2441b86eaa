import { describe, expect, test } from "vitest";
import { jdbcRealm, makeJdbcDatabase } from "../support/databases.js";
import { siteWith } from "../support/disabling.js";
import { workspace } from "../support/workspace.js";

const SITE = siteWith("clear text");
const DIRECTORY = "[main]\nldap = org.apache.shiro.realm.ldap.DefaultLdapRealm\n";

describe("user list", () => {
  test("its filters combine, and the text ignores letter case", async () => {
    const space = workspace(SITE.replace("[roles]", "Bobby = x, admin\n[roles]"));
    await space.run(["user", "disable", "bob"]);
    const names = async (...args) => (await space.json(["user", "list", ...args])).users.map(({ name }) => name);
    expect(await names()).toEqual(["ann", "bob", "Bobby"]);
    expect(await names("BOB")).toEqual(["bob", "Bobby"]);
    expect(await names("bob", "--role", "admin")).toEqual(["Bobby"]);
    expect(await names("--disabled")).toEqual(["bob"]);
    expect(await space.run(["user", "list", "zed"])).toMatchObject({ code: 0, stdout: "No users.\n" });
  });

  test("it says when there may be others", async () => {
    const { code, stdout } = await workspace(`${DIRECTORY}[users]\nann = x\n`).run(["user", "list"]);
    expect([code, stdout]).toEqual([3, expect.stringMatching(/ann.*What we cannot see.*ldap/s)]);
  });
});

describe("a role", () => {
  test("show role lists its permissions, its members and the rules that ask for it", async () => {
    const space = workspace(SITE);
    expect(await space.json(["show", "role", "staff"])).toMatchObject({
      roles: [{ name: "staff" }],
      permissions: [{ permission: "doc:read" }],
      users: [{ name: "bob" }],
      urls: [{ pattern: "/docs/**" }],
    });
    expect((await space.run(["shell"], { stdin: "show role admin\n" })).stdout).toContain(
      "Rules that ask for it: none",
    );
  });

  test("what-can --role answers for a user who has only that role", async () => {
    const space = workspace(SITE);
    const patterns = async (role) =>
      (await space.json(["what-can", "--role", role])).urls.map(({ pattern }) => pattern);
    expect(await patterns("staff")).toContain("/docs/**");
    expect(await patterns("admin")).not.toContain("/docs/**");
    expect((await space.run(["what-can", "--role", "staff"])).stdout).toMatch(/doc:read +staff/);
    expect((await space.run(["what-can", "bob", "--role", "staff"])).code).toBe(2);
  });

  test.each([
    ["show", "role"],
    ["what-can", "--role"],
  ])("%s %s tells a typo from a role that it cannot see", async (...words) => {
    const { code, stdout } = await workspace(SITE).run([...words, "staf"]);
    expect([code, stdout]).toEqual([1, expect.stringMatching(/No such role.*Did you mean staff/s)]);
    expect(
      (await workspace("[main]\nown = com.example.OwnRealm\n[urls]\n/** = authc\n").run([...words, "staf"])).code,
    ).toBe(3);
  });
});

describe("url set", () => {
  test("it changes only the chain, and shows who gains and who loses", async () => {
    const ini = SITE.replace("/docs/** = ", "# Staff only\n  /docs/**   =").replaceAll("\n", "\r\n");
    const space = workspace(ini);
    const { stdout } = await space.run(["url", "set", "/docs/**", "authc,", "roles[admin]"]);
    expect(stdout).toMatch(/Who gains access:\n.* ann.*\nWho loses access:\n.* bob/);
    expect(space.read()).toBe(ini.replace("roles[staff]", "roles[admin]"));
  });

  test("in a database the rule keeps its place", async () => {
    const space = workspace(siteWith("hex"));
    const config = ["-c", space.path("realm.db")];
    await space.run(["export-sqlite", space.path("realm.db")]);
    await space.run(["url", "set", "/home/**", "anon", ...config]);
    expect((await space.json(["show", "urls", ...config])).urls[1]).toMatchObject({
      pattern: "/home/**",
      filters: [{ name: "anon" }],
    });
  });

  test.each([
    ["/none", "anon"],
    ["/docs/**", " "],
    ["/docs/**", "authz"],
    ["/docs/**", "authc\n/x = anon"],
  ])("%j = %j is refused", async (pattern, chain) => {
    const space = workspace(SITE);
    expect([(await space.run(["url", "set", pattern, chain])).code, space.read()]).toEqual([2, SITE]);
  });
});

describe("an account in a realm that cannot be edited", () => {
  const passwd = async (space, user) => (await space.run(["user", "passwd", user], { stdin: "x" })).stderr;

  test("a directory is named", async () => {
    expect(await passwd(workspace(DIRECTORY), "eve")).toContain("the accounts are in ldap, which cannot be edited");
  });

  test("so is a database that has the user", async () => {
    const space = workspace();
    makeJdbcDatabase(space.path("app.db"), { users: [["eve", "x"]] });
    space.write("shiro.ini", `[main]\n${jdbcRealm(space.path("app.db"))}\n[users]\nann = x\n`);
    expect(await passwd(space, "eve")).toMatch(/eve's account is in \w+, which cannot be edited/);
    expect(await passwd(space, "zed")).toContain("there is no user named zed");
  });
});
