// Configs that real Shiro treats differently, and questions that once got a reassuring answer.
import { execFileSync } from "node:child_process";
import Database from "better-sqlite3";
import { describe, expect, test } from "vitest";
import { jdbcRealm, makeJdbcDatabase } from "../support/databases.js";
import { ACCOUNTS, ROOT, SHIRO, spawnCli, workspace } from "../support/workspace.js";

const LDAP = `ldap = ${SHIRO}realm.ldap.DefaultLdapRealm\nldap.userDnTemplate = uid={0},dc=test\n`;
const AD = `ad = ${SHIRO}realm.activedirectory.ActiveDirectoryRealm\nad.groupRolesMap = "CN=ops,DC=test":"operator"\n`;
const CASE_SENSITIVE = `pr = ${SHIRO}authz.permission.WildcardPermissionResolver\npr.caseSensitive = true\n`;

/** Diffs two files, and checks that each witness really flips. `rows` are those of old.db and new.db. */
async function diff(old, now, { rows = [], args = [], files = {} } = {}) {
  const space = workspace({ "old.ini": old, "new.ini": now, ...files });
  for (const [i, tables] of rows.entries()) makeJdbcDatabase(space.path(["old.db", "new.db"][i]), tables);
  const configs = [space.path("old.ini"), space.path("new.ini")];
  const { code, stdout } = await space.run(["diff", ...configs, "--json", ...args]);
  const { changes, unknown } = JSON.parse(stdout);
  for (const { direction, witness } of changes.filter((change) => change.witness)) {
    const allowed = await Promise.all(
      configs.map(async (config) => (await space.verdict({ ...witness, config })) === "allow"),
    );
    expect(allowed, JSON.stringify(witness)).toEqual([direction === "narrowed", direction === "widened"]);
  }
  return {
    code,
    stdout,
    changes: changes.map(({ direction, message }) => `${direction} ${message}`),
    unknown: unknown.map(({ message }) => message),
  };
}

const withMain = (main, urls = "/** = authc", accounts = ACCOUNTS) => `[main]\n${main}\n${accounts}[urls]\n${urls}\n`;

describe("a user who has roles but no password row", () => {
  const ini = (file, more = "") => withMain(`${LDAP}${jdbcRealm(file)}${more}`, "/admin/** = authc, roles[admin]", "");
  const tables = (...user_roles) => ({ user_roles, roles_permissions: [["admin", "*"]] });

  test.each([
    ["an empty users table", { users: [] }],
    ["no users table", {}],
  ])("is seen by diff, in a database with %s", async (_, users) => {
    const rows = [tables(["ann", "admin"]), tables(["ann", "admin"], ["eve", "admin"])].map((one) => ({
      ...one,
      ...users,
    }));
    const { code, changes } = await diff(ini("old.db"), ini("new.db"), { rows, args: ["--fail-on", "widened"] });
    expect(code).toBe(1);
    expect(changes).toEqual([
      "widened eve gains role admin",
      "widened eve gains *",
      expect.stringMatching(/^widened \/admin\/x for eve/),
    ]);
  });

  test("is listed by who-can, show and report", async () => {
    const space = workspace(ini("r.db"));
    makeJdbcDatabase(space.path("r.db"), tables(["eve", "admin"]));
    for (const target of [["doc:read"], ["/admin/x"], ["--role", "admin"]])
      expect((await space.json(["who-can", ...target])).users).toMatchObject([{ name: "eve" }]);
    expect((await space.json(["show", "users"])).users).toMatchObject([{ name: "eve", roles: ["admin"] }]);
    expect((await space.run(["report", "--format", "csv"])).stdout).toContain("user,eve,admin,allow");
  });

  test("makes the result unknown when the realm has its own query for roles", async () => {
    const query = "db.userRolesQuery = select role_name from user_roles where username = lower(?)";
    const rows = [tables(), tables(["eve", "admin"])];
    expect((await diff(ini("old.db", query), ini("new.db", query), { rows })).code).toBe(3);
    const space = workspace(ini("r.db", query));
    makeJdbcDatabase(space.path("r.db"), rows[1]);
    expect((await space.run(["who-can", "doc:read"])).code).toBe(3);
  });

  test("may be spelt in other ways once the database ignores case", async () => {
    const space = workspace({ "old.ini": ini("old.db"), "new.ini": ini("new.db") });
    for (const [name, collation] of [
      ["old.db", ""],
      ["new.db", "collate nocase"],
    ])
      new Database(space.path(name))
        .exec(
          `create table user_roles (username text ${collation}, role_name text); create table roles_permissions (role_name, permission); insert into user_roles values ('eve', 'admin')`,
        )
        .close();
    expect((await space.run(["diff", space.path("old.ini"), space.path("new.ini")])).code).toBe(3);
  });
});

describe("grants are compared as Shiro parses them", () => {
  const late = `${CASE_SENSITIVE}securityManager.authorizer.permissionResolver = $pr`;
  const early = `${CASE_SENSITIVE}iniRealm.permissionResolver = $pr`;
  const ini = (main, grants, urls = "/** = authc") =>
    withMain(main, urls, `[users]\na = pw, r\n[roles]\nr = ${grants}\n`);

  test("when a resolver comes too late for the grants", async () => {
    const rule = "/u/** = authc, perms[user:delete]";
    const { changes } = await diff(ini(late, "doc:read", rule), ini(late, "doc:read, User:*", rule));
    expect(changes).toEqual(["widened a gains user:*", expect.stringMatching(/^widened \/u\/x for a/)]);
  });

  test.each([
    ["every usual spelling was granted", ini(early, "doc, DOC, Doc, dOc"), ini("", "doc")],
    ["a resolver is dropped", ini(early, "Doc:Read"), ini("", "Doc:Read")],
    ["a grant in capitals was out of reach", ini(late, "x"), ini(late, 'x, "Doc,wiki:READ"')],
    ["a final sigma is folded", ini("", "x"), ini("", "x, ΟΔΟΣ:read")],
  ])("when %s", async (_, old, now) => {
    expect((await diff(old, now, { args: ["--fail-on", "widened"] })).code).toBe(1);
  });

  test("a grant of both spellings of a letter is the same as ignoring case", async () => {
    expect((await diff(ini(early, '"d,D"'), ini("", "d"))).code).toBe(0);
  });

  test("who-can folds a final sigma as check-perm does", async () => {
    expect((await workspace(ini("", "ΟΔΟΣ:read")).json(["who-can", "οδος:read"])).users).toMatchObject([{ name: "a" }]);
  });

  test("a supposed permission keeps its case under a resolver that does", async () => {
    const space = workspace(ini(early, "x", "/** = perms[doc:read]"));
    expect((await space.run(["check-url", "/a", "--perm", "DOC:read"])).code).toBe(1);
    expect((await space.run(["check-url", "/a", "--perm", "doc:read"])).code).toBe(0);
  });

  test("a realm that we cannot see may heed case", async () => {
    const main = "realm = com.example.Realm";
    expect(
      (await diff(withMain(main, "/** = perms[Doc:read]", ""), withMain(main, "/** = perms[doc:read]", ""))).code,
    ).toBe(3);
  });

  test("a malformed grant takes away what its holders have, and its removal gives that back", async () => {
    const tables = (...grants) => ({
      users: [["a", "pw"]],
      user_roles: [["a", "r"]],
      roles_permissions: grants.map((grant) => ["r", grant]),
    });
    const [old, now] = ["old.db", "new.db"].map((file) => withMain(jdbcRealm(file), "/** = perms[doc:read]", ""));
    const { changes } = await diff(old, now, { rows: [tables("doc:read", ":"), tables("doc:read")] });
    expect(changes).toEqual([
      "widened a gains doc:read",
      expect.stringContaining("500 → 200"),
      expect.stringContaining("no longer makes Shiro throw"),
    ]);
    expect((await diff(old, now, { rows: [tables(), tables("a:,:b")] })).changes).toContainEqual(
      expect.stringContaining("403 → 500"),
    );
  });
});

test.each([
  [
    "a login page that anon takes",
    "",
    "/** = authc",
    "",
    "/login.jsp = anon\n/** = authc",
    "the login form at /login.jsp no longer logs anyone in",
  ],
  [
    "a filter that leaves the form to the application",
    "",
    "/** = authc",
    `authc = ${SHIRO}web.filter.authc.PassThruAuthenticationFilter`,
    "/** = authc",
    "no longer logs anyone in",
  ],
  [
    "another field",
    "",
    "/** = authc",
    "authc.passwordParam = pw",
    "/** = authc",
    "now reads the fields username and pw",
  ],
  [
    "another page after the login",
    "",
    "/** = authc",
    "authc.successUrl = /home",
    "/** = authc",
    "302 to / → 302 to /home",
  ],
  [
    "another scheme",
    "",
    "/** = authcBasic",
    "authcBasic.authzScheme = Token",
    "/** = authcBasic",
    "Basic credentials no longer log in",
  ],
  [
    "a scheme that only a remembered user gets to",
    "",
    "/** = user, authcBasic",
    "authcBasic.authzScheme = Token",
    "/** = user, authcBasic",
    "Token credentials now log in",
  ],
  [
    "wrong credentials",
    "",
    "/** = authcBasic[permissive]",
    "",
    "/** = anon",
    "widened with wrong Basic credentials: 401 → 200",
  ],
  [
    "a logout that became a refusal",
    "",
    "/o = logout",
    "authc.loginUrl = /\nroles.loginUrl = /\nroles.unauthorizedUrl = /",
    "/o = roles[none]",
    "no longer logs out",
  ],
  ["sessions", "", "/** = anon", "", "/** = noSessionCreation", "no longer start a session"],
  [
    "dot segments",
    "",
    "/x = logout\n/** = anon",
    "invalidRequest.blockTraversal = false",
    "/x = logout\n/** = anon",
    "widened /./",
  ],
  [
    "a check that only some get to",
    "filterChainResolver.globalFilters = null",
    "/** = authc, invalidRequest",
    "filterChainResolver.globalFilters = null",
    "/** = authc",
    "widened /x;x",
  ],
])("diff sees %s", async (_, oldMain, oldUrls, newMain, newUrls, expected) => {
  const { code, changes } = await diff(withMain(oldMain, oldUrls), withMain(newMain, newUrls));
  expect([code, changes]).toEqual([1, expect.arrayContaining([expect.stringContaining(expected)])]);
});

describe("a setting that no proof covers", () => {
  const own =
    "realm = com.example.Realm\npool = com.example.PoolManager\nrealm.pool = $pool\nsecurityManager.realms = $realm\n";
  const sessions = `sm = ${SHIRO}web.session.mgt.DefaultWebSessionManager\nsecurityManager.sessionManager = $sm\n`;

  test.each([
    [`${AD}securityManager.realms = $ad\n`, "securityManager.realms[0].groupRolesMap", '"CN=all,DC=test":"admin"'],
    [
      `${LDAP}securityManager.realms = $ldap\n`,
      "securityManager.authenticator.realms[0].contextFactory.authenticationMechanism",
      "none",
    ],
    [LDAP, "ldap.contextFactory.environment[java.naming.security.authentication]", "none"],
    [own, "securityManager.realms[0].pool.url", "hunter2"],
    [own, "realm.inner.deep[key]", "hunter2"],
    [own, "shiro.anything", "hunter2"],
    [sessions, "sm.globalSessionTimeout", "-1"],
    ["", "securityManager.rememberMeManager.cipherKey", "kPH+bIxk5D2deZiIxcaaaA=="],
    ["", "authc.rememberMeParam", "stay"],
    ["", "invalidRequest.blockBackslash", "false"],
    ["", "shiroFilter.filterOncePerRequest", "true"],
  ])("is named, without its value: case %#", async (main, key, value) => {
    const { code, unknown, stdout } = await diff(withMain(main), withMain(`${main}${key} = ${value}`));
    expect([code, unknown]).toEqual([3, [expect.stringContaining(key)]]);
    expect(stdout).not.toContain(value.replaceAll('"', '\\"'));
  });

  test("includes those of a class that has a stand-in", async () => {
    const files = { ".shirorc": "[filters]\njwt = authc\n[realms]\nrealm = users.ini\n", "users.ini": ACCOUNTS };
    const old = withMain(`${own}realm.url = a\njwt = com.example.JwtFilter\njwt.issuer = a`, "/** = jwt", "");
    for (const [was, is] of [
      ["url = a", "url = b"],
      ["issuer = a", "issuer = b"],
      ["JwtFilter", "OpenFilter"],
    ])
      expect((await diff(old, old.replace(was, is), { files })).code, is).toBe(3);
  });

  test.each([
    ["a bean has another name", own, own.replaceAll("pool =", "p =").replace("realm.p = $pool", "realm.pool = $p")],
    ["a line takes another path to its bean", `${own}realm.url = a`, `${own}securityManager.realms[0].url = a`],
    [
      "a default is spelt out",
      sessions,
      `${sessions}sm.globalSessionTimeout = 1800000\nauthc.rememberMeParam = rememberMe`,
    ],
    ["a filter that no rule uses is changed", "", "authcBasic.applicationName = shop"],
  ])("is no change when %s", async (_, old, now) => {
    expect(await diff(withMain(old), withMain(now))).toMatchObject({ code: 0, unknown: [] });
  });
});

describe("a deny that is probably a mistake", () => {
  const run = (line) => {
    const space = workspace({ "a.test.ini": `[user bob]\n${line}\n` });
    return space.json(["test", space.path("a.test.ini"), "-c", `${ROOT}/shiro.ini`]);
  };

  test.each([
    "deny = doc:read profile:edit",
    "deny = doc:read; profile:edit",
    "deny = doc:read;profile:edit",
    'deny = "doc:read, profile:edit"',
    'deny = "doc:read,profile:edit"',
    "deny = 'doc:read'",
    "deny = `doc:read`",
    "deny = [doc:read]",
    "deny = doc:read|doc:edit",
    "deny = perms[doc:read]",
    "deny = doc : read",
    "deny = doc:delete,read",
    "deny = staff",
    "deny = role:staff",
    "not-roles = 'staff'",
    "not-roles = admin staff",
    'not-roles = "admin, staff"',
    "not-roles = doc:read",
    "deny = /admin/x;/static/x",
    "deny = /admin/x doc:read",
    "deny = GTE /api/docs/1",
    "deny = doc:raed",
    "deny = docs:read",
    "deny = doc.read",
    "deny = doc::read",
    "deny = perm:doc:read",
    "deny = doc:read\u2060",
    "deny = GET:/account",
    "deny = localhost:8080/account",
    "not-roles = staf",
    "not-roles = ROLE_staff",
  ])("fails: %s", async (line) => {
    const { results } = await run(line);
    expect(results.at(-1)).toMatchObject({
      outcome: "failed",
      line: 2,
      message: expect.stringContaining("probably a mistake"),
    });
  });

  test.each([
    "deny = doc:delete, billing",
    'deny = "doc:read,delete"',
    "not-roles = admin, Domain admin",
    "deny = doc:delete:a+b@x.org, doc:delete:o'brien, doc:delete:Annual Report",
    "deny = /static/..;/admin, /admin;x",
  ])("is not seen in: %s", async (line) => {
    expect(await run(line)).toMatchObject({ failed: 0, unknown: 0 });
  });

  test("is not seen in a name that the config itself uses", async () => {
    const ini = "[users]\nbob = pw, staff\n[roles]\nadmin = admin, Sales Report:read\nstaff = x\n";
    const space = workspace({ "shiro.ini": ini, "a.test.ini": "[user bob]\ndeny = admin, Sales Report:edit\n" });
    expect(await space.json(["test"])).toMatchObject({ passed: 2, failed: 0 });
  });
});

test("who-can lists a role's members with --role, and hints at it", async () => {
  const space = workspace(ACCOUNTS);
  expect((await space.run(["who-can", "staff"])).stderr).toContain("--role");
  expect((await space.run(["who-can", "doc:read"])).stderr).toBe("");
  for (const args of [
    ["--role", "staff"],
    ["staff", "--role"],
  ])
    expect((await space.json(["who-can", ...args])).users).toMatchObject([{ name: "bob" }]);
  expect(await space.run(["who-can", "--role", "staf"])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("Did you mean staff?"),
  });
  expect((await workspace(withMain(AD)).run(["who-can", "--role", "staff"])).code).toBe(3);
});

test.each(["$ad", "$ad, $iniRealm"])("[roles] does not reach a directory's users, with realms = %s", async (realms) => {
  const space = workspace(
    withMain(
      `${AD}securityManager.realms = ${realms}`,
      "/** = authcBasic, perms[cluster:read]",
      "[roles]\noperator = cluster:*\n",
    ),
  );
  const { verdict, reasons } = await space.json(["check-url", "/cluster/1", "--role", "operator"]);
  expect([verdict, reasons.at(-1)]).toMatchObject(["deny", { code: "roles-not-shared", line: 6 }]);
  expect((await space.json(["who-can", "cluster:read"])).roles).toEqual([]);
});

test("check-url says that a proxy's header is ignored", async () => {
  const space = workspace(withMain("authc.loginUrl = /signin", "/** = ssl, authc"));
  const { stdout } = await space.run(["check-url", "/a", "-H", "X-Forwarded-Proto: https"]);
  expect(stdout).toMatch(/302 to https:.*X-Forwarded-Proto is ignored/s);
});

describe("diff is not sure that nothing changed", () => {
  const own = "r = com.example.Realm\n";
  const swapped = (head, a, b) => [`${head}${a}\n${b}`, `${head}${b}\n${a}`].map((main) => withMain(main));

  test.each([
    [
      "a shiro.* line changes places with the bean's own",
      ...swapped("authc = com.example.FormFilter\n", "shiro.loginUrl = /a", "authc.loginUrl = /b"),
    ],
    [
      "a part is replaced after it was set up",
      ...swapped(`${own}cf = com.example.FactoryManager\n`, "r.factory.mechanism = none", "r.factory = $cf"),
    ],
    [
      "two lines set one LDAP setting",
      ...swapped(
        LDAP,
        "ldap.contextFactory.authenticationMechanism = none",
        "ldap.contextFactory.environment[java.naming.security.authentication] = simple",
      ),
    ],
    [
      "an unseen realm is now asked first",
      ...["$iniRealm, $ad", "$ad, $iniRealm"].map((list) => withMain(`${AD}securityManager.realms = ${list}`)),
    ],
    [
      "a realm's line moves to [filters]",
      withMain(`${AD}ad.url = ldap://a`),
      withMain(`${AD}[filters]\nad.url = ldap://a`),
    ],
    [
      "a wrapped realm gives another role",
      ...["staff", "admin"].map((role) =>
        withMain(
          `${own}r.delegate = $iniRealm\nsecurityManager.realms = $r`,
          undefined,
          `[users]\nbob = pw, ${role}\n`,
        ),
      ),
    ],
    [
      "a role's name cannot be shown",
      ...["", ", group=admins"].map((role) => withMain("", undefined, `[users]\nbob = pw${role}\n`)),
    ],
  ])("when %s", async (_, old, now) => {
    expect((await diff(old, now, { args: ["--fail-on", "widened"] })).code).toBe(3);
  });

  const codeFor = async (files, a, b) => {
    const space = workspace(files);
    return (await space.run(["diff", space.path(a), space.path(b)])).code;
  };

  test("when a file that an unseen realm names differs", async () => {
    const ini = withMain(`${own}r.resourcePath = classpath:u.ini`, undefined, "");
    const files = { "a/shiro.ini": ini, "b/shiro.ini": ini, "a/u.ini": ACCOUNTS, "b/u.ini": ACCOUNTS };
    expect(await codeFor(files, "a/shiro.ini", "b/shiro.ini")).toBe(0);
    expect(await codeFor({ ...files, "b/u.ini": `${ACCOUNTS}x = *\n` }, "a/shiro.ini", "b/shiro.ini")).toBe(3);
  });

  test.each([
    ["a comment", "// rules", "/* the\n rules */", 0],
    ["a rule that changes nothing", 'chains.put("/**"', 'chains.put("/a", "authc");\n    chains.put("/**"', 0],
    ["other code", 'skip("/open")', 'skip("/**")', 3],
  ])("when a Spring source differs in %s: %#", async (_, was, is, code) => {
    const java = `class C {
  @Bean ShiroFilterFactoryBean f() {
    var factory = new ShiroFilterFactoryBean();
    var jwt = new JwtFilter();
    jwt.skip("/open");
    factory.getFilters().put("jwt", jwt);
    var chains = new LinkedHashMap<String, String>(); // rules
    chains.put("/api/**", "jwt");
    chains.put("/**", "authc");
    factory.setFilterChainDefinitionMap(chains);
    return factory;
  }
}`;
    expect(await codeFor({ "A.java": java, "B.java": java.replace(was, is) }, "A.java", "B.java")).toBe(code);
  });

  test("when another application of a database differs", async () => {
    const space = workspace(ACCOUNTS);
    for (const [name, chain] of [
      ["a.db", "authc"],
      ["b.db", "anon"],
    ]) {
      await space.run(["export-sqlite", space.path(name), "--keep-passwords"]);
      await space.run(["url", "add", "/**", chain, "--application", "billing", "-c", space.path(name)]);
    }
    expect(await space.run(["diff", space.path("a.db"), space.path("b.db")])).toMatchObject({
      code: 3,
      stdout: expect.stringContaining("billing"),
    });
  });

  test("when a realm's file differs between two revisions", () => {
    const ini = withMain(`r = ${SHIRO}realm.text.IniRealm\nr.resourcePath = classpath:users.ini`, undefined, "");
    const space = workspace({ "conf/shiro.ini": ini, "conf/users.ini": ACCOUNTS });
    const commit = () =>
      execFileSync(
        "sh",
        ["-c", "git init -q; git add .; git -c user.name=t -c user.email=t@example.org commit -qm c"],
        { cwd: space.folder, stdio: "pipe" },
      );
    const compare = (...names) => spawnCli(["diff", ...names], { cwd: space.folder }).code;
    commit();
    space.write("conf/users.ini", ACCOUNTS.replace("secret, staff", "secret, admin"));
    commit();
    expect([
      compare("HEAD~1:conf/shiro.ini", "HEAD:conf/shiro.ini"),
      compare("HEAD:conf/shiro.ini", "conf/shiro.ini"),
    ]).toEqual([3, 0]);
  });
});

test("diff shows no password of an account that slipped under [roles]", async () => {
  const { stdout, code } = await diff(ACCOUNTS, ACCOUNTS.replace(/(bob = .*\n)(\[roles\]\n)/, "$2$1"));
  expect([code, stdout.includes("bob-secret")]).toEqual([1, false]);
});

test("diff names each old rule whose paths a new rule takes", async () => {
  const rules = "/a/** = authc\n/b/** = authc";
  const { changes } = await diff(withMain("", rules), withMain("", `/** = anon\n${rules}`));
  expect(changes.join()).toMatch(/\/a\/x.*\/b\/x/);
});

test("a pattern in a test or in who-can is written as a URL", async () => {
  const space = workspace({
    "shiro.ini": withMain("", "/my\\ docs/** = anon\n/login = anon\n/** = authc"),
    "a.test.ini": "[anonymous]\ndeny = /my%20docs/**\n",
  });
  expect((await space.run(["test"])).code).toBe(1);
  for (const url of ["/my%20docs/**", "/login?f=*"])
    expect((await space.json(["who-can", url])).anonymous, url).not.toBeNull();
});

test.each([
  [
    "a second address in one section",
    "[anonymous]\nip = 127.0.0.1\ndeny = /admin/**\nip = 192.0.2.1\ndeny = /admin/**",
  ],
  ["a permission as a role", "[role doc:read]\ndeny = x"],
  ["a query", "[anonymous]\ndeny = /open?next"],
  ["a fragment", "[anonymous]\ndeny = /open#a"],
  ["a path without its slash", "[anonymous]\ndeny = open"],
])("test refuses %s", async (_, text) => {
  const ini = withMain(
    "ip.authorizedIps = 127.0.0.1",
    "/admin/** = ip\n/doc = perms[doc:read]\n/open = anon\n/** = authc",
  );
  expect((await workspace({ "shiro.ini": ini, "a.test.ini": text }).run(["test"])).code).toBe(1);
});

test("what a role grants is unknown to a test of a Spring source", async () => {
  const space = workspace({
    "chains.properties": "/a/** = perms[doc:read]\n",
    "a.test.ini": "[role admin]\ndeny = doc:read, /a/**\n",
  });
  expect(await space.json(["test", "-c", space.path("chains.properties")])).toMatchObject({ passed: 0, unknown: 2 });
});
