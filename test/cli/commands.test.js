import { describe, expect, test } from "vitest";
import { ACCOUNTS, cli, SHIRO, workspace } from "../support/workspace.js";

const SITE = `[main]\nip.authorizedIps = 10.0.0.0/8, fd00::/8\n${ACCOUNTS}[urls]
/admin/** = authc, roles[admin], perms[x]
/secure/** = ssl
/office/** = ip
/api/** = authcBasic, rest[doc]
/me = user
/twice = roles[admin], roles[staff]
`;

describe("check-perm and check-role", () => {
  test.each([
    ["check-perm bob doc:read wiki:edit", 0],
    ["check-perm bob doc:read doc:edit", 1],
    ["check-perm bob doc:read doc:edit --any", 0],
    ["check-perm bob a b --any", 1],
    ["check-perm bob doc:read : --any", 2],
    ["check-role bob staff admin", 1],
    ["check-role --any bob staff admin", 0],
    ["check-role bob", 2],
  ])("%s exits with %i", async (line, code) => {
    expect((await workspace(ACCOUNTS).run(line.split(" "))).code).toBe(code);
  });

  test("with several, the JSON has the answer for each", async () => {
    expect(await workspace(ACCOUNTS).json(["check-role", "bob", "staff", "admin"])).toMatchObject({
      verdict: "deny",
      reasons: [{ code: "no-role", line: 3 }],
      checks: [
        { role: "staff", verdict: "allow" },
        { role: "admin", verdict: "deny" },
      ],
    });
  });

  test.each([[0], [5000]])("a mistyped user is suggested among %i more", async (count) => {
    const more = Array.from({ length: count }, (_, i) => `u${i} = pw\n`).join("");
    const { stdout } = await workspace(`[users]\n${more}barbara = pw\n`).run(["check-perm", "barbraa", "x"]);
    expect(stdout).toContain("no such user: barbraa\n    Did you mean barbara?");
  });
});

describe("check-url", () => {
  test("shows the rule and what each filter did", async () => {
    expect(await workspace(SITE).run(["check-url", "/admin/users", "--user", "bob", "--shiro", "2"])).toEqual({
      code: 1,
      stderr: "",
      stdout: `DENY  GET /admin/users as bob: 403
  shiro.ini:10  /admin/** = authc, roles[admin], perms[x]
    authc         passed: bob is logged in
    roles[admin]  failed: bob has staff (shiro.ini:5), not admin
    perms[x]      skipped: the chain ends before it
`,
    });
  });

  const basic = `Authorization: Basic ${btoa("bob:bob-secret")}`;
  test.each([
    [["https://example.org/secure/a#part"], { status: 200 }],
    [["http://example.org:8080/secure/a?b=c"], { status: 302, location: "https://example.org/secure/a?b=c" }],
    [["https://example.org:8443/secure/a"], { status: 302, location: "https://example.org/secure/a" }],
    [["http://example.org/x/../admin"], { status: 400 }],
    [["/office/a", "--ip", "10.9.8.7"], { status: 200 }],
    [["/office/a", "--ip", "fd12::1"], { status: 200 }],
    [["/office/a", "--ip", "11.0.0.1", "--user", "bob"], { status: 403 }],
    [["/api/1", "--header", "Accept: */*", "--header", basic], { status: 200 }],
    [["/api/1", "--method", "delete", "--header", basic], { status: 403 }],
    [["/me", "--user", "bob", "--remembered"], { status: 200 }],
    [["/admin", "--user", "ann", "--remembered"], { status: 302 }],
  ])("%j", async (args, expected) => {
    expect(await workspace(SITE).json(["check-url", ...args])).toMatchObject(expected);
  });

  test.each([
    [["admin"]],
    [["/a", "--remembered"]],
    [["/a", "--ip", "10.1"]],
    [["/a", "--header", "x"]],
    [["/a", "--method", "a b"]],
  ])("%j is wrong usage", async (args) => {
    expect(await workspace(SITE).run(["check-url", ...args])).toMatchObject({ code: 2, stdout: "" });
  });

  test("refuses a user whom no realm has, while batch keeps Shiro's answer", async () => {
    const space = workspace(SITE);
    const refused = await space.run(["check-url", "/me", "--user", "bbo"]);
    expect(refused).toMatchObject({ code: 2, stdout: "", stderr: expect.stringContaining("Did you mean bob?") });
    const { verdict, reasons } = await space.ask({ url: "/me", user: "bbo" });
    expect([verdict, reasons.at(-1).code]).toEqual(["allow", "no-such-user"]);
  });

  test("refuses an empty name, as batch does", async () => {
    const space = workspace(SITE);
    expect((await space.run(["check-url", "/me", "--user", ""])).code).toBe(2);
    expect(await space.verdict({ url: "/me", user: "" })).toBe("error");
  });

  test("answers for any name when a realm is out of sight", async () => {
    const space = workspace(
      `[main]\nldap = org.apache.shiro.realm.ldap.DefaultLdapRealm\n${ACCOUNTS}[urls]\n/** = authc\n`,
    );
    expect((await space.run(["check-url", "/me", "--user", "bbo"])).code).toBe(0);
  });
});

describe("show", () => {
  test("lists what counts, not what is written", async () => {
    const listing = await workspace(`${SITE}[users]\ncat = pw, staff, ghost\n`).json(["show", "--shiro", "3"]);
    expect(listing.users).toMatchObject([
      { name: "cat", roles: ["staff", "ghost"], passwordForm: "clear text", line: 17 },
    ]);
    expect(listing.roles).toMatchObject([
      { name: "admin", members: 0 },
      { name: "staff", members: 1, permissions: ["doc:read", "wiki:read,edit"] },
      { name: "ghost", defined: false },
    ]);
    expect(listing.urls.slice(-2)).toMatchObject([
      { pattern: "/twice", filters: [{ args: ["staff"] }, { args: ["staff"] }] },
      { pattern: "/**", filters: [{ name: "noAccess" }] },
    ]);
  });

  test("says which realms are asked, and what it cannot see", async () => {
    const space = workspace(
      `${ACCOUNTS}[main]\nldap = ${SHIRO}realm.ldap.DefaultLdapRealm\nsecurityManager.realms = $ldap\n`,
    );
    expect((await space.json(["show", "realms"])).realms).toMatchObject([
      { name: "ldap", active: true, users: null },
      { name: "iniRealm", active: false },
    ]);
    expect(await space.json(["show", "users"])).toMatchObject({ users: [], unknown: [{ line: 8 }] });
    expect((await space.run(["show", "user", "bob"])).code).toBe(3);
  });

  test("gives one user's grants, or fails for a user who is not there", async () => {
    const space = workspace(ACCOUNTS);
    expect((await space.run(["show", "user", "bob"])).stdout).toMatch(/wiki:read,edit +staff +shiro.ini:6/);
    expect(await space.run(["show", "user", "bobb"])).toMatchObject({
      code: 1,
      stdout: expect.stringContaining("Did you mean bob?"),
    });
    expect(await space.run(["show", "url"])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("Did you mean urls?"),
    });
  });
});

describe("every command", () => {
  test("says on stderr when another version would give another verdict, unless one was chosen", async () => {
    const space = workspace(ACCOUNTS);
    expect(await space.run(["check-url", "/x"])).toMatchObject({
      code: 0,
      stderr: expect.stringContaining("Shiro 3.0 would deny"),
    });
    expect((await space.run(["check-url", "/x", "--user", "bob"])).stderr).toBe("");
    expect((await space.run(["--shiro", "2", "check-url", "/x"])).stderr).toBe("");
    expect((await workspace(SITE).run(["check-role", "bob", "staff"])).stderr).toContain("Shiro 1.13 would not start");
  });

  test("takes its options before or after its name, and -c over $SHIRO_CONFIG", async () => {
    const space = workspace({ "shiro.ini": "[users]\nbob = pw\n", show: ACCOUNTS });
    expect((await space.run(["-c", space.path("show"), "--json", "check-role", "bob", "staff"])).code).toBe(0);
    expect((await space.run(["check-role", "bob", "staff"])).code).toBe(1);
  });

  test.each(["login", "check-perm", "check-role", "check-url", "show", "batch"])(
    "%s has examples in --help",
    async (name) => {
      expect(await cli([name, "--help"])).toMatchObject({
        code: 0,
        stdout: expect.stringMatching(new RegExp(`Examples:\n.*shiro-cli ${name}`)),
      });
    },
  );

  test("prints one JSON value also for wrong usage, and never echoes a password given as an argument", async () => {
    for (const args of [["login", "bob", "hunter2"], ["login", "bob", "--password=hunter2"], ["chek-perm"]]) {
      const { code, stdout, stderr } = await cli([...args, "--json"]);
      expect([code, JSON.parse(stdout).verdict]).toEqual([2, "error"]);
      expect(stdout + stderr).not.toContain("hunter2");
    }
  });

  test("lets no control character from the file reach the terminal", async () => {
    const evil = "e\x1b[2J\x9b\x07\u202ex";
    const space = workspace(
      `[users]\n${evil} = pw, ${evil}\n[roles]\n${evil} = ${evil}\n[urls]\n/** = roles[${evil}]\n[${evil}]\na = b\n`,
    );
    for (const args of [["show"], ["show", "--json"], ["check-perm", evil, "x"], ["check-url", "/", "--user", evil]]) {
      const { stdout, stderr } = await space.run(args);
      expect(stdout).toContain("\\u001b");
      expect(stdout + stderr).not.toMatch(/[\x1b\x9b\x07\u202e]/);
    }
  });

  test("colours only when asked to or on a terminal, and never with NO_COLOR", async () => {
    const coloured = async (env) =>
      (await workspace(ACCOUNTS).run(["check-role", "bob", "staff"], { env })).stdout.includes("\x1b[");
    expect([
      await coloured({}),
      await coloured({ FORCE_COLOR: "1" }),
      await coloured({ FORCE_COLOR: "1", NO_COLOR: "1" }),
    ]).toEqual([false, true, false]);
  });
});
