import { describe, expect, test } from "vitest";
import { ACCOUNTS, SHIRO, workspace } from "../../support/workspace.js";

const QUESTIONS = {
  goodLogin: { user: "bob", password: "bob-secret" },
  badLogin: { user: "bob", password: "wrong" },
  held: { user: "bob", permission: "doc:read" },
  notHeld: { user: "bob", permission: "doc:delete" },
  role: { user: "bob", role: "staff" },
  otherRole: { user: "bob", role: "admin" },
  url: { url: "/a" },
};

/** The questions that are unknown with these lines in [main]. */
async function unknownWith(main) {
  const space = workspace(`[main]\n${main}\n${ACCOUNTS}[urls]\n/a = authc\n`);
  const verdicts = await Promise.all(Object.values(QUESTIONS).map((question) => space.verdict(question)));
  expect(verdicts).not.toContain("error");
  return Object.keys(QUESTIONS).filter((_, i) => verdicts[i] === "unknown");
}

const EVERY_NO = ["badLogin", "notHeld", "otherRole"];
const ALL_SUCCESSFUL = `s = ${SHIRO}authc.pam.AllSuccessfulStrategy\nsecurityManager.authenticator.authenticationStrategy = $s`;

describe("only what depends on something unseen is unknown", () => {
  test.each([
    ["a realm beside [users]", "r = com.acme.UserRealm", EVERY_NO],
    ["a realm that is not listed", "r = com.acme.UserRealm\nsecurityManager.realms = $iniRealm", []],
    ["a realm alone", "r = com.acme.Users\nsecurityManager.realms = $r", Object.keys(QUESTIONS).slice(0, 6)],
    ["a realm that must agree", `r = com.acme.UserRealm\n${ALL_SUCCESSFUL}`, ["goodLogin", "notHeld", "otherRole"]],
    ["a bean that could be a realm", "thing = com.acme.Thing", EVERY_NO],
    ["a bean that is used as something else", "c = com.acme.Thing\nsecurityManager.cacheManager = $c", []],
    ["a bean whose name says what it is", "l = com.acme.AuditListener", []],
    ["an add-on module's class", `c = ${SHIRO}cache.ehcache.EhCacheManager\nc.cacheManagerConfigFile = x`, []],
    ["a matcher", "m = com.acme.M\niniRealm.credentialsMatcher = $m", ["goodLogin", "badLogin"]],
    [
      "a password service",
      `m = ${SHIRO}authc.credential.PasswordMatcher\ns = com.acme.S\nm.passwordService = $s\niniRealm.credentialsMatcher = $m`,
      ["goodLogin", "badLogin"],
    ],
    [
      "a permission resolver",
      "p = com.acme.P\nsecurityManager.authorizer.permissionResolver = $p",
      ["held", "notHeld"],
    ],
    ["a role resolver", "p = com.acme.P\niniRealm.rolePermissionResolver = $p", ["notHeld"]],
    ["an authorizer", "a = com.acme.A\nsecurityManager.authorizer = $a", ["held", "notHeld", "role", "otherRole"]],
    ["a strategy over one realm", "s = com.acme.S\nsecurityManager.authenticator.authenticationStrategy = $s", []],
    ["a security manager", "securityManager = com.acme.M", Object.keys(QUESTIONS).slice(0, 6)],
    [
      "LDAP, which gives no roles",
      `l = ${SHIRO}realm.ldap.DefaultLdapRealm\nl.contextFactory.url = ldap://ldap.invalid`,
      ["badLogin"],
    ],
    ["Active Directory", `l = ${SHIRO}realm.activedirectory.ActiveDirectoryRealm`, EVERY_NO],
    ["a filter in the chain", "authc = com.acme.Login\nauthc.anything = 1", ["url"]],
    ["an unset variable that is used", "authc.loginUrl = ${LOGIN}", ["url"]],
    ["an unset variable that is not", "roles.loginUrl = ${LOGIN}", []],
    ["a class in an unset variable", "r = ${REALM}", EVERY_NO],
  ])("%s", async (_, main, expected) => {
    expect(await unknownWith(main)).toEqual(expected);
  });

  test("an unknown answer exits with 3 and names the line", async () => {
    const result = await workspace(`${ACCOUNTS}[main]\nr = com.acme.UserRealm\n`).run(["check-role", "bob", "admin"]);
    expect(result).toMatchObject({
      code: 3,
      stdout: expect.stringMatching(/^UNKNOWN[\s\S]*shiro.ini:8 {2}r is com.acme.UserRealm/),
    });
  });

  test("a filter that refuses first settles it, but not one after the unknown, which might log someone in", async () => {
    const space = workspace(`[main]\nf = com.acme.F\n${ACCOUNTS}[urls]\n/a = authc, f\n/b = f, authc\n`);
    expect([await space.verdict({ url: "/a" }), await space.verdict({ url: "/b" })]).toEqual(["deny", "unknown"]);
  });

  test("one certain answer settles all or any", async () => {
    const space = workspace(`${ACCOUNTS}[main]\nr = com.acme.UserRealm\n`);
    expect((await space.run(["check-role", "bob", "admin", "staff", "--any"])).code).toBe(0);
    expect((await space.run(["check-role", "bob", "admin", "staff"])).code).toBe(3);
  });

  test("a host name in the ip filter is not looked up", async () => {
    const answer = await workspace("[main]\nip.authorizedIps = localhost\n[urls]\n/a = ip\n").ask({ url: "/a" });
    expect(answer.verdict).toBe("unknown");
    expect(answer.reasons.at(-1)).toMatchObject({ code: "host-name", line: 2 });
  });

  test("an application with its own classes may supply beans, but a near miss is still a fault", async () => {
    const supplied = await workspace(
      `${ACCOUNTS}[main]\nf = com.acme.SsoFilter\nclients.list = $f\nf.config = $config\n`,
    ).run(["check-role", "bob", "staff"]);
    expect(supplied).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/:9: .*no bean named clients[\s\S]*:10: f.config refers/),
    });
    expect(
      (await workspace(`${ACCOUNTS}[main]\nf = com.acme.SsoFilter\nauthk.loginUrl = /x\n`).run(["show"])).code,
    ).toBe(2);
  });
});

describe("variables in [main]", () => {
  const location = async (value, env) =>
    (await workspace(`[main]\nauthc.loginUrl = ${value}\n[urls]\n/** = authc\n`).ask({ url: "/a" }, { env })).location;

  test("come from the environment, then from their default", async () => {
    expect(await location("/${A}/${B:-in}", { A: "app" })).toBe("/app/in");
    expect(await location("/${A}", { A: "${B}", B: "deep" })).toBe("/deep");
    expect(await location("/$${A}", { A: "app" })).toBe("/${A}");
  });

  test("that refer to themselves are a fault", async () => {
    const answer = await workspace("[main]\nauthc.loginUrl = ${A}\n").ask({ url: "/" }, { env: { A: "${A}" } });
    expect(answer.reasons).toMatchObject([{ code: "variable-loop", line: 2 }]);
  });
});
