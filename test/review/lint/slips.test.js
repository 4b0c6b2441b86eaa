import { describe, expect, test } from "vitest";
import { findingsIn, problemsIn, saidBy, validateCase } from "../../support/findings.js";
import { SHIRO, workspace } from "../../support/workspace.js";

test.each([
  ["env-prefix", "2 error unexpanded-variable", /will not start. Write \$\{LOGIN_PATH\}/],
  ["forward", "3 error undefined-reference", /move line 4/],
  ["session-id-in-url", "3 warning session-id-in-url", /\/signin;JSESSIONID=….*400/],
  ["role-name-with-equals", "4 warning separator-in-name", /defines a role cn,.*Write cn\\=ops/],
  ["anon-authc", "2 warning anon-with-guard", /authc still needs a login/],
])("%s.ini gives %s", async (name, expected, words) => {
  const options = { env: { LOGIN_PATH: "/in" } };
  expect((await problemsIn(validateCase(name), options))[0]).toBe(expected);
  expect(await saidBy(expected.split(" ")[2], validateCase(name), options)).toMatch(words);
});

describe("a variable with a colon in its name", () => {
  test.each([
    ["authc.loginUrl = ${sys:login.path}", ["3 error unexpanded-variable"]],
    ["authc.loginUrl = ${PAGE:/in}", ["3 error unexpanded-variable"]],
    ["ds.password = ${env:PW}", ["3 error unexpanded-variable"]],
    ["ds.url = jdbc:h2:${env:PW}", ["3 warning unexpanded-variable"]],
    ["ds.url = ${env:PW:-x}", ["3 warning unexpanded-variable"]],
    ["ds.url = ${const:com.example.Db.URL}", []],
    ["ds.url = ${URL:-jdbc:h2:mem}", []],
    ["ds.url = jdbc:h2:\\\n  ${PW}", []],
  ])("%j gives %j", async (line, expected) => {
    expect(await problemsIn(`[main]\nds = com.example.DataSource\n${line}\n`, { env: { PW: "x" } })).toEqual(expected);
  });

  test("stops the other commands too, and its default is not shown", async () => {
    const space = workspace("[main]\nds = com.example.DataSource\nds.password = ${PW:hunter2}\n");
    const { code, stderr } = await space.run(["check-url", "/"]);
    expect(code).toBe(2);
    expect(stderr).toContain("${NAME:-default}");
    expect(stderr + (await space.run(["validate", "--verbose"])).stdout).not.toContain("hunter2");
  });
});

describe("a class in Shiro's package that Shiro lacks", () => {
  test("is the application's, and the passwords are still checked", async () => {
    const findings = await findingsIn(validateCase("own-class"));
    expect(findings.filter(({ severity }) => severity === "error")).toEqual([]);
    expect(findings.map(({ rule }) => rule)).toContain("well-known-password");
  });

  test.each(["realm.AuthorizingRealm", "realm.JdbcRealm", "session.mgt.SimpleSesionFactory"])(
    "is an error for %s, and the passwords are still checked",
    async (name) => {
      const ini = validateCase("own-class").replace("session.mgt.ShopSessionFactory", name);
      expect(await problemsIn(ini)).toEqual(["2 error unknown-class"]);
      expect(await saidBy("well-known-password", ini)).toMatch(/^ann/);
    },
  );

  test("may be a realm", async () => {
    const space = workspace(`[main]\nx = ${SHIRO}shop.Staff\n[users]\nann = k3ttle9\n`);
    expect(await space.verdict({ user: "ann", role: "boss" })).toBe("unknown");
  });
});

test.each([
  ["[main]\n", "[main]\ninvalidRequest.blockSemicolon = false\n"],
  ["= authc\n", "= authcBasic\n"],
  ["securityManager.sessionManager = $sm\n", ""],
])("no session id is refused once %j is %j", async (from, to) => {
  expect(await saidBy("session-id-in-url", validateCase("session-id-in-url").replace(from, to))).toBe("");
});

test.each([
  ["authcBasic, anon", true],
  ["anon, user", true],
  ["anon, roles[boss]", true],
  ["ssl, anon", false],
  ["noSessionCreation, anon", false],
  ["anon, authc[permissive]", false],
])("whether anon is defeated in %s is %s", async (chain, defeated) => {
  expect((await saidBy("anon-with-guard", `[urls]\n/home = ${chain}\n`)) !== "").toBe(defeated);
});

describe("a line of [main] under another header", () => {
  const MAIN = "[main]\nds = com.example.DataSource\n";

  describe.each(["roles", "users", "urls"])("[%s]", (section) => {
    test.each([
      "authc.loginUrl = /login",
      "shiro.loginUrl = /login",
      "securityManager.sessionManager.globalSessionTimeout = 60000",
      "iniRealm.credentialsMatcher = $matcher",
      `matcher = ${SHIRO}authc.credential.PasswordMatcher`,
      "jwt = com.example.JwtFilter",
      "ds.password = hunter2",
      "ds.password = a:b,hunter2 c",
      "ds.url = jdbc:h2:mem;password=a,\\\n  hunter2",
      "securityManager.rememberMeManager.cipherKey = hunter2+bIxk5D2deZiIxQ==",
    ])("%j is named, and no secret is shown", async (line) => {
      const ini = `${MAIN}[${section}]\n${line}\n`;
      expect((await problemsIn(ini)).join()).toMatch(/^4 (warning|error) misplaced-line$/);
      const space = workspace(ini);
      const outputs = [await space.run(["validate", "--verbose"]), await space.run(["validate", "--json"])];
      expect(JSON.stringify(outputs)).not.toContain("hunter2");
    });
  });

  test.each([
    "[users]\njohn.smith = k3ttle9\nuser.name = k3ttle9\nds.admin = k3ttle9\nann.mcDonald = k3ttle9",
    "[roles]\napp.admin = doc:*\nuser.admin = user:*\nreports = com.example.Report",
    "[users]\nann = k3ttle9, ds.readOnly\n[roles]\nds.readOnly = doc:read",
  ])("names with dots are no such lines: %j", async (rest) => expect(await problemsIn(`${MAIN}${rest}\n`)).toEqual([]));
});

describe("a separator that is no comma", () => {
  const withUser = (value) => `[users]\nann = ${value}\n[roles]\nstaff = doc:read\naudit = log:read\n`;

  test.each([
    "hunter2; staff",
    "hunter2;staff",
    "hunter2 ; staff",
    "hunter2; other",
    "hunter2 staff",
    "hunter2:staff",
    '"hunter2,x"; staff; audit',
    "hunter2, staff; audit",
    "hunter2, staff audit",
  ])("ann = %s is found, without the password", async (value) => {
    expect(await problemsIn(withUser(value))).toEqual(["2 warning wrong-separator"]);
    expect((await workspace(withUser(value)).run(["validate", "--verbose"])).stdout).not.toContain("hunter2");
  });

  test.each(['"hunter2; staff"', "hun;ter2, staff", "correct horse battery, staff", "hunter2, Site Admin"])(
    "ann = %s is meant as it stands",
    async (value) => expect(await problemsIn(withUser(value))).toEqual([]),
  );

  test("the fix gives the user the role and the password", async () => {
    const space = workspace(withUser("hunter2; staff"));
    await space.run(["validate", "--fix-unsafe"]);
    expect(await space.verdict({ user: "ann", password: "hunter2" })).toBe("allow");
    expect(await space.verdict({ user: "ann", role: "staff" })).toBe("allow");
  });

  test("between permissions", async () => {
    expect(await problemsIn("[roles]\nstaff = doc:read;doc:edit\n")).toEqual(["2 warning wrong-separator"]);
  });
});

test.each([
  ["[roles]\napp:admin = doc:*", /Write app\\:admin$/],
  ["[roles]\ncn=ops,dc=test = doc:*", /Write cn\\=ops,dc\\=test$/],
  ["[users]\nann = pw, cn=ops\n[roles]\ncn=ops=doc:*", /Write cn\\=ops$/],
  ["[users]\nuid=ann = hunter2", /^the name is just uid, and the rest is part of its password/],
  ["[users]\nann=cGFzcw==\n[roles]\ncn\\=ops = doc:*\nops=doc:id=7\nold=a:b # x = y", /^$/],
])("a name with a separator in %j", async (ini, expected) => {
  expect(await saidBy("separator-in-name", `${ini}\n`)).toMatch(expected);
});

describe("an unquoted list of actions", () => {
  test.each([
    ["vm:suspend,resume:7", "warning"],
    ["vm:suspend,resume:*", "warning"],
    ["ship:dock,undock:7", "warning"],
    ["ship:dock,undock:alpha, log:read", "warning"],
    ["ship:dock,undock:alpha\nother = ship:undock", "warning"],
    ["ship:dock,undock:alpha", "info"],
    ["vm:suspend, resume:7", undefined],
    ["vm:suspend,disk:read", undefined],
    ["vm:suspend,vm:resume:7", undefined],
    ["user:*,role:*", undefined],
    ["user:read,role:*", undefined],
    ["room:1,desk:2", undefined],
    ["vm:suspend,disk:7\nother = disk:8", undefined],
  ])("ops = %j is %s", async (value, severity) => {
    const findings = await findingsIn(`[roles]\nops = ${value}\n`);
    expect(findings.find(({ rule }) => rule === "unquoted-permission-list")?.severity).toBe(severity);
  });

  test("the remedies keep every action and the instance", async () => {
    const list = "vm:suspend,halt,resume:7";
    expect(await saidBy("unquoted-permission-list", `[roles]\nops = ${list}\n`)).toContain(`"${list}"`);
    expect(await saidBy("split-permission", `[urls]\n/** = authc, perms["${list}"]\n`)).toContain(
      "vm:suspend:7, vm:halt:7, vm:resume:7",
    );
  });
});

test("the login page of a filter that only logged-in users reach needs no rule", async () => {
  const ini = "[main]\nauthc.loginUrl = /in\n[urls]\n/in = authc\n/admin/** = authc, roles[admin]\n";
  expect(await saidBy("no-catch-all", ini)).not.toMatch(/login\.jsp/);
});
