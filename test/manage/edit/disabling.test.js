import { describe, expect, test } from "vitest";
import { MATCHERS, siteWith, storedText } from "../../support/disabling.js";
import { workspace } from "../../support/workspace.js";

const login = (space, password, ...flags) => space.json(["login", "bob", ...flags], { stdin: password });
const codesOf = ({ reasons }) => reasons.map(({ code }) => code);
const messagesOf = (changes) => changes.map(({ message }) => message);

async function disabled(ini = siteWith("PasswordMatcher")) {
  const space = workspace(ini);
  expect((await space.run(["user", "disable", "bob", "--shiro", "1"])).code).toBe(0);
  return space;
}

async function database(name, ...flags) {
  const space = workspace(siteWith(name));
  await space.run(["export-sqlite", space.path("realm.db"), "--shiro", "1", ...flags]);
  return { space, config: ["-c", space.path("realm.db")] };
}

describe("in a shiro.ini", () => {
  test.each(Object.keys(MATCHERS))("under %s no password logs in, and enabling restores the file", async (name) => {
    const space = await disabled(siteWith(name));
    expect(space.read()).toMatch(/^#disabled: bob = !disabled:1:\w{24}:/m);
    for (const password of ["bob-secret", storedText(space.read())])
      expect(codesOf(await login(space, password))).toEqual(["account-disabled"]);
    await space.run(["user", "enable", "bob"]);
    expect(space.read()).toBe(siteWith(name));
  });

  test.each([
    ["a quoted password", '[users]\r\nann = a\r\n  bob  :  " x,""y", r\r\n', true],
    ["an empty password", "[users]\nann = a\nbob = , r", true],
    ["the only user, beside a role", "[users]\nbob = x\n[roles]\nr = a\n", true],
    ["the only line of the realm", "[users]\nbob = x\n", false],
    ["a continued line", "[users]\nann = a\nbob = x, \\\n  r\n", false],
    ["a repeated name", "[users]\nann = a\nbob = old\nbob = x\n", false],
    ["a repeated section", "[users]\nbob = old\n[roles]\nr = a\n[users]\nbob = x\n", false],
  ])("%s comes back byte for byte", async (_, ini, isHidden) => {
    const space = await disabled(ini);
    expect(space.read().includes("#disabled: bob")).toBe(isHidden);
    for (const password of ["old", "x"]) expect((await login(space, password)).verdict).toBe("deny");
    await space.run(["user", "enable", "bob"]);
    expect(space.read()).toBe(ini);
  });

  test("a comment without the marker is no account, and a line that Shiro sees wins", async () => {
    const hidden = `#disabled: ann = !disabled:1:${"a".repeat(24)}:old`;
    const space = workspace(`[users]\n#disabled: bob = x\nann = a\n${hidden}\n`);
    expect((await space.json(["user", "list"])).users).toMatchObject([{ name: "ann", disabled: false }]);
  });

  test("with every line hidden there is no iniRealm, as in Shiro", async () => {
    const space = await disabled(`[main]\niniRealm.name = x\n[users]\nann = a\nbob = x\n`);
    expect((await space.run(["user", "remove", "ann"])).stderr).toContain("Shiro would not start");
  });

  test("a marker of a later release counts as disabled, and is left alone", async () => {
    const space = workspace(`[users]\nbob = !disabled:2:${"a".repeat(24)}:x\n`);
    expect(codesOf(await login(space, "x"))).toEqual(["account-disabled"]);
    expect(await space.run(["user", "enable", "bob"])).toMatchObject({ code: 2, stderr: /later release/ });
  });

  test("another realm that may log the user in is named", async () => {
    const space = workspace(`[main]\nldap = org.apache.shiro.realm.ldap.DefaultLdapRealm\n[users]\nann = a\nbob = x\n`);
    expect((await space.run(["user", "disable", "bob"])).stderr).toContain("ldap may still log bob in, without");
  });

  test("the checks give Shiro's answer, and say that the account is disabled", async () => {
    const space = await disabled();
    for (const check of [
      ["check-perm", "bob", "doc:read"],
      ["check-url", "/docs/1", "--user", "bob"],
    ]) {
      const answer = await space.json(check);
      expect([answer.verdict, codesOf(answer).at(-1)]).toEqual(["deny", "account-disabled"]);
    }
    expect((await space.json(["who-can", "doc:read"])).users).toMatchObject([{ name: "ann" }]);
    expect(await space.json(["what-can", "bob"])).toMatchObject({ permissions: [], disabled: {} });
    expect((await space.run(["show", "user", "bob"])).stdout).toMatch(/staff +disabled \(SHA-256/);
  });

  test("disabling is a loss, enabling is a gain, and doing either twice changes nothing", async () => {
    const space = workspace(siteWith("PasswordMatcher"));
    const { stdout } = await space.run(["user", "disable", "bob"]);
    expect(stdout).toMatch(/Who loses access:.*account disabled: bob/s);
    expect(stdout).not.toContain("!disabled");
    expect((await space.json(["user", "disable", "bob"])).changes).toEqual([]);
    expect(messagesOf((await space.json(["user", "enable", "bob"])).gains)).toContain("account enabled: bob");
    expect((await space.json(["user", "enable", "bob"])).changes).toEqual([]);
  });

  test.each(["clear text", "PasswordMatcher", "Base64"])(
    "under %s validate finds what it found before",
    async (name) => {
      const rulesIn = async (space) => (await space.json(["validate"])).findings.map(({ rule, line }) => [rule, line]);
      const ini = siteWith(name).replace(", admin", ", admin, staff");
      expect(await rulesIn(await disabled(ini))).toEqual(await rulesIn(workspace(ini)));
    },
  );

  test("a new password, a new role and hashing all leave the account disabled", async () => {
    const space = await disabled(siteWith("clear text"));
    await space.run(["user", "grant", "bob", "admin"]);
    expect((await space.run(["user", "passwd", "bob"], { stdin: "a,b" })).stderr).toContain("bob stays disabled");
    await space.run(["hash", "--in-place", "--algorithm", "sha-256", "--iterations", "1"]);
    expect(space.read()).not.toContain("a,b");
    expect((await login(space, "a,b")).verdict).toBe("deny");
    await space.run(["user", "enable", "bob"]);
    expect((await login(space, "a,b")).verdict).toBe("allow");
    expect((await space.run(["check-role", "bob", "admin"])).code).toBe(0);
  });

  test("an export to a database and back keeps it disabled, and hashes the password behind the marker", async () => {
    const space = await disabled(siteWith("clear text"));
    const config = ["-c", space.path("realm.db")];
    expect((await space.run(["export-sqlite", space.path("realm.db")])).stderr).toContain("bob: still disabled");
    expect(codesOf(await login(space, "bob-secret", ...config))).toEqual(["account-disabled"]);
    space.write("shiro.ini", (await space.run(["export-ini", ...config])).stdout);
    expect(space.read()).toMatch(/^#disabled: bob = !disabled:1:\w+:"\$shiro2/m);
    await space.run(["user", "enable", "bob"]);
    expect((await login(space, "bob-secret")).verdict).toBe("allow");
  });
});

describe("in a database", () => {
  test("the password is out of use until it is enabled, and the roles stay", async () => {
    const { space, config } = await database("PasswordMatcher");
    const before = await space.run(["export-ini", ...config]);
    const { losses } = await space.json(["user", "disable", "bob", ...config]);
    expect(losses).toMatchObject([{ direction: "narrowed", message: "account disabled: bob" }]);
    expect(codesOf(await login(space, "bob-secret", ...config))).toEqual(["account-disabled"]);
    const answer = await space.json(["check-perm", "bob", "doc:read", ...config]);
    expect([answer.verdict, codesOf(answer).at(-1)]).toEqual(["allow", "account-disabled"]);
    expect((await space.run(["who-can", "doc:read", ...config])).stdout).toContain("bob (disabled)");
    await space.run(["user", "enable", "bob", ...config]);
    expect(await space.run(["export-ini", ...config])).toEqual(before);
  });

  test("under clear text it says what is left", async () => {
    const { space, config } = await database("clear text", "--keep-passwords");
    expect((await space.run(["user", "disable", "bob", ...config])).stderr).toContain("compares clear text");
    const stored = storedText((await space.run(["export-ini", ...config])).stdout);
    expect(codesOf(await login(space, stored, ...config))).toEqual(["account-disabled", "clear-text-password"]);
  });

  test("a matcher that takes any password is refused", async () => {
    const { space, config } = await database("any password");
    expect(codesOf(await space.json(["user", "disable", "bob", ...config]))).toEqual(["cannot-disable"]);
    expect((await space.json(["user", "list", "--disabled", ...config])).users).toEqual([]);
  });
});
