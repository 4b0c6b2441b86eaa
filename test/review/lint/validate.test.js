import { readFileSync, statSync } from "node:fs";
import Ajv from "ajv/dist/2020.js";
import addFormats from "ajv-formats";
import fc from "fast-check";
import iconv from "iconv-lite";
import { SaxesParser } from "saxes";
import { describe, expect, test } from "vitest";
import { ROOT, SHIRO, workspace } from "../../support/workspace.js";

const ERROR = "[urls]\n/** = anon\n/admin/** = authc\n";
const WARNING = "[urls]\n/a** = anon\n/** = authc\n";
const INFO = "[urls]\n/** = authcBasic\n";

test.each([
  [ERROR, [1, 1, 1]],
  [WARNING, [0, 1, 1]],
  [INFO, [0, 0, 1]],
])("the exit code for %j follows --fail-on", async (ini, codes) => {
  const space = workspace(ini);
  const runs = [[], ["--fail-on", "warning"], ["--fail-on", "info"]].map((args) => space.run(["lint", ...args]));
  expect((await Promise.all(runs)).map(({ code }) => code)).toEqual(codes);
});

test("info is counted, and listed with --verbose", async () => {
  const space = workspace(INFO);
  expect((await space.run(["validate"])).stdout).toBe(
    "shiro.ini: 0 errors, 0 warnings, 2 info (listed with --verbose)\n",
  );
  expect((await space.run(["validate", "--verbose"])).stdout).toContain("[basic-without-tls]");
});

test("it reads globs and stdin, and a missing file hides no finding", async () => {
  const space = workspace({ "a/one.ini": ERROR, "a/b/two.ini": WARNING });
  const files = async (args, options) => [
    ...new Set((await space.json(["validate", ...args], options)).findings.map(({ file }) => file)),
  ];
  expect(await files([space.path("**/*.ini")])).toEqual(["a/b/two.ini", "a/one.ini"]);
  expect(await files(["-"], { stdin: ERROR })).toEqual(["stdin"]);
  expect((await space.run(["validate", space.path("*.cfg")])).code).toBe(2);
  expect(await space.run(["validate", space.path("none.ini"), space.path("a/one.ini")])).toMatchObject({
    code: 2,
    stdout: expect.stringContaining("unreachable-rule"),
  });
});

test("it says when another version would start", async () => {
  expect((await workspace("[urls]\n/** = noAccess\n").run(["validate"])).stderr).toContain("Shiro 3.0 would start");
});

test("past the work budget the result is unknown, never clean", async () => {
  // To prove the last rule hidden, the search would have to keep track of every a among 24 characters.
  const lengths = Array.from({ length: 40 }, (_, i) => `/${"?".repeat(i + 1)}`);
  const patterns = [`/*a${"?".repeat(24)}`, ...lengths, `${lengths.at(-1)}*`, "/*ab"];
  const { code, stderr } = await workspace(`[urls]\n${patterns.map((text) => `${text} = anon\n`).join("")}`).run([
    "validate",
  ]);
  expect(code).toBe(3);
  expect(stderr).toContain("unreachable-rule is not decided");
});

describe("silencing", () => {
  const rules = async (files) =>
    (await workspace(files).json(["validate"])).findings.map(({ rule, severity }) => `${severity} ${rule}`);

  test("a comment covers its rule on the next line only", async () => {
    const ini = "[urls]\n# shiro-cli: ignore glued-wildcard it is meant\n/a** = anon\n/b** = anon\n/** = ssl\n";
    expect(await rules(ini)).toEqual(["warning glued-wildcard"]);
    expect(await rules(ini.replace("glued-wildcard", "final-slash"))).toEqual([
      "warning unused-suppression",
      "warning glued-wildcard",
      "warning glued-wildcard",
    ]);
  });

  test(".shirorc sets severities, and refuses a rule that does not exist", async () => {
    expect(
      await rules({ "shiro.ini": WARNING, ".shirorc": "[lint]\nglued-wildcard = error\nno-realm = off\n" }),
    ).toEqual(["error glued-wildcard"]);
    const { code, stderr } = await workspace({ "shiro.ini": WARNING, ".shirorc": "[lint]\nno-relm = off\n" }).run([
      "validate",
    ]);
    expect(code).toBe(2);
    expect(stderr).toMatch(/.shirorc:2.*\n.*no-realm/);
  });
});

describe("noise", () => {
  const rules = async (files) =>
    (await workspace(files).json(["validate"])).findings.map(({ rule, severity }) => `${severity} ${rule}`);
  const above = (id) => `[users]\n# shiro-cli: ignore ${id}\nann = secret\n`;
  const setting = (line) => ({ "shiro.ini": "[users]\nann = secret\n", ".shirorc": `[lint]\n${line}\n` });

  test.each([
    ["[users]\nann = secret\n", ["warning well-known-password"]],
    [above("clear-text-password"), ["warning well-known-password"]],
    [above("well-known-password"), ["warning clear-text-password"]],
    [above("clear-text-password, well-known-password"), []],
    [setting("well-known-password = off"), ["warning clear-text-password"]],
    [setting("clear-text-password = off"), ["warning well-known-password"]],
    [setting("clear-text-password = error"), ["error clear-text-password"]],
  ])("a well-known password in clear text is one finding: %j", async (files, expected) => {
    expect(await rules(files)).toEqual(expected);
  });

  test.each([
    ["/a/** = anon\n/a/b = anon\n/** = authc", []],
    ["/a/** = roles[x, y]\n/a/b = roles[y, x]\n/** = authc", []],
    ["/a/** = anon\n# shiro-cli: ignore unreachable-rule\n/a/b = anon\n/** = authc", []],
    ["/a/** = authc\n/a/b = authcBearer\n/** = authc", ["warning unreachable-rule"]],
    ["/*.jsp = anon\n/login.jsp = authc\n/** = authc", ["warning unreachable-rule"]],
    ["/a** = authc\n/** = authc", []],
    ["/a** = anon\n/** = anon", []],
    ["/a*/*/** = anon\n/a** = authc\n/** = anon", []],
    ["/a** = authc\n/ab/** = anon\n/** = authc", ["warning glued-wildcard"]],
  ])("[urls] %j gives %j", async (urls, expected) => {
    expect((await rules(`[urls]\n${urls}\n`)).filter((found) => !found.startsWith("info"))).toEqual(expected);
  });

  test("authc may hide an anon rule for its own login page", async () => {
    const space = workspace(readFileSync(new URL("cases/login-page.ini", import.meta.url)));
    expect((await space.run(["validate", "--fail-on", "warning"])).code).toBe(0);
  });

  test.each([
    ["[roles]\na = b\n", false],
    [`[main]\nc = ${SHIRO}cache.MemoryConstrainedCacheManager\n`, false],
    ["[roles]\na = b\n[urls]\n", true],
    ["[main]\nauthc.loginUrl = /in\n", true],
    [`[main]\ns = ${SHIRO}web.session.mgt.DefaultWebSessionManager\n`, true],
  ])("a catch-all is asked of %j: %s", async (ini, asked) => {
    expect((await rules(ini)).includes("info no-catch-all")).toBe(asked);
  });

  test("a template with loops gets one finding", async () => {
    const ini = "[users]\n{% for u in users %}\n{{ u.name }} = {{ u.password }}\n{% endfor %}\n";
    expect((await rules(ini)).filter((found) => !found.startsWith("info"))).toEqual(["warning unexpanded-variable"]);
  });

  test("text groups the repeats of a warning, but of no error", async () => {
    const users = Array.from({ length: 30 }, (_, i) => `u${i} = long-secret-${i}\n`).join("");
    const space = workspace(`[users]\n${users}[urls]\n/** = anon\n/a = authc\n/b = authc\n/c = authc\n`);
    const count = (text, id) => text.split(`[${id}]`).length - 1;
    const { stdout } = await space.run(["validate"]);
    expect([count(stdout, "clear-text-password"), count(stdout, "unreachable-rule")]).toEqual([1, 3]);
    expect(stdout).toMatch(/29 more of this rule, on lines 3, 4[\s\S]*3 errors, 30 warnings/);
    expect(count((await space.run(["validate", "--verbose"])).stdout, "clear-text-password")).toBe(30);
  });
});

describe("a file none of whose rules could be checked", () => {
  const java = (body) => `class C { @Bean ShiroFilterFactoryBean f() {
    var factory = new ShiroFilterFactoryBean();
    Map<String, String> chains = new LinkedHashMap<>();
    ${body}
    factory.setFilterChainDefinitionMap(chains);
    return factory;
  } }`;
  const LOOP = "for (Row row : dao.all()) chains.put(row.path(), row.chain());";

  test.each([
    ["C.java", java(LOOP)],
    ["C.java", java('chains.put("/**", settings.chain());')],
    ["shiro.ini", "[main]\nfilterChainResolver = com.example.Resolver\n[urls]\n/** = anon\n/a = authc\n"],
  ])("is unknown in every format: %s %#", async (name, text) => {
    const space = workspace({ [name]: text });
    const shows = {
      text: /1 unknown/,
      json: /"unknown":\s*\[\s*\{\s*"code":\s*"no-rule-checked"/,
      sarif: /"executionSuccessful":\s*false/,
      github: /^::error .*title=no-rule-checked/m,
      junit: /<error /,
    };
    for (const [format, expected] of Object.entries(shows)) {
      const { code, stdout } = await space.run(["validate", space.path(name), "--format", format]);
      expect([code, stdout]).toEqual([3, expect.stringMatching(expected)]);
    }
  });

  test("is not one with some rules written out", async () => {
    const space = workspace({ "C.java": java(`chains.put("/a", "anon"); ${LOOP}`) });
    expect(await space.run(["validate", space.path("C.java")])).toMatchObject({
      code: 0,
      stderr: expect.stringContaining("computed"),
    });
  });
});

describe("formats", () => {
  const NASTY = '[urls]\n/** = anon\n/<a>&"%0A,{0}[x](y) = authc, roles[\x1b[2J]]\n';

  test("SARIF is valid against the 2.1.0 schema", async () => {
    const schema = readFileSync(
      `${ROOT}/node_modules/@microsoft/sarif-multitool-ts/assets/sarif-2.1.0.schema.json`,
      "utf8",
    );
    const validate = addFormats(new Ajv({ strict: false })).compile(JSON.parse(schema));
    const space = workspace({ "a b.ini": NASTY });
    const log = JSON.parse((await space.run(["validate", space.path("a b.ini"), "--format", "sarif"])).stdout);
    expect(validate(log), JSON.stringify(validate.errors)).toBe(true);
    expect(log.runs[0].results).toContainEqual(expect.objectContaining({ ruleId: "unreachable-rule", level: "error" }));
    log.runs[0].results[0].level = "fatal";
    expect(validate(log)).toBe(false);
  });

  test("JUnit is well-formed, with a failure for each finding that fails the run", async () => {
    const tags = [];
    const parser = new SaxesParser();
    parser.on("opentag", ({ name }) => tags.push(name));
    parser.write((await workspace(NASTY).run(["validate", "--format", "junit"])).stdout).close();
    expect(tags.filter((name) => name === "failure")).toHaveLength(1);
  });

  test("GitHub annotations and text keep the file's text as text", async () => {
    const space = workspace(NASTY);
    const { stdout } = await space.run(["validate", "--format", "github"]);
    expect(stdout).toMatch(/^::error file=shiro.ini,line=3,col=1,title=unreachable-rule::.*%250A/m);
    expect(stdout + (await space.run(["validate"])).stdout).not.toContain("\x1b");
  });
});

test("no format shows a secret, wherever it has strayed to", async () => {
  const lines = [
    "[main]",
    "[users]",
    "[Users]",
    "[users] # people",
    "[user",
    "［users］",
    "[other]",
    "ann = SECRET",
    "ann = SECRET, admin # x",
    "bob = x # SECRET",
    "bob SECRET",
    "SECRET",
    'cy = "a,SECRET", staf',
    "di = \\\n SECRET",
    "ed = a\\\nSECRET\\",
    "fay = $shiro2$argon2id$v=19$t=1,m=65536,p=4$SECRET$SECRET, admin",
    "gus = SECRET，admin",
    "hal = “SECRET”",
    "ida = ${SECRET}",
    "jo = {{SECRET}}",
    "ds = com.example.DataSource\nds.pw = SECRET # x",
    "ds.password = $SECRET",
    "ds.url = jdbc:x://u:SECRET@h # x",
    "securityManager.rememberMeManager.cipherKey = SECRET",
    `l = ${SHIRO}realm.ldap.DefaultLdapRealm\nl.contextFactory.environment[java.naming.security.credentials] = SECRET # x`,
    "l.systemPasword = SECRET",
  ];
  const space = workspace();
  const property = fc.asyncProperty(
    fc.array(fc.constantFrom(...lines), { minLength: 1, maxLength: 6 }),
    async (chosen) => {
      space.write("shiro.ini", chosen.join("\n"));
      for (const format of ["text", "json"]) {
        const { stdout, stderr } = await space.run(["validate", "-v", "--format", format]);
        expect(stdout + stderr).not.toMatch(/SECRET|unexpected/);
      }
    },
  );
  await fc.assert(property, { seed: 9, numRuns: 400 });
});

describe("--fix", () => {
  const CACHE = `[main]\nc = ${SHIRO}cache.MemoryConstrainedCacheManager\n`;
  const MATCHER = `[main]\nm = ${SHIRO}authc.credential.PasswordMatcher\niniRealm.credentialsMatcher = $m\n[users]\n`;
  const ARGON2 =
    "$shiro2$argon2id$v=19$t=1,m=65536,p=4$wo28NhEy7QhT0G3X+01UNg$HA2Fb2OB4fgkbQQnomw/IC2kKQzsjOjdHF85KMU8pUk";

  async function fixed(text, flag) {
    const space = workspace(text);
    const { stderr } = await space.run(["validate", flag]);
    const [once, { mtimeMs }] = [space.read(), statSync(space.path())];
    await space.run(["validate", flag]);
    expect([space.read(), statSync(space.path()).mtimeMs]).toEqual([once, mtimeMs]);
    return { text: once, stderr };
  }

  test.each([
    [
      "\ufeff[urls]\r\n  /** = authc roles[a],  # why\r\n/a = Anon\r\n",
      "[urls]\r\n  # why\r\n  /** = authc, roles[a]\r\n/a = anon\r\n",
    ],
    [iconv.encode("\ufeff# é\n[urls]\n/** = authc", "utf-16le"), "# é\n[urls]\n/** = authc"],
    [`${CACHE}securityManager.cachemanager = c\n`, `${CACHE}securityManager.cacheManager = $c\n`],
    ["[roles]\na = x:y ,\nb = z\nb = z\n", "[roles]\na = x:y\nb = z\n"],
  ])("mends %j", async (before, after) => expect((await fixed(before, "--fix")).text).toBe(after));

  test.each([
    ["[URLS]\n/** = authc\n", "[urls]\n/** = authc\n"],
    ["[roles]\na = *\n[urls] ; rules\nadmin/** = roles[a\n", "[roles]\na = *\n; rules\n[urls]\n/admin/** = roles[a]\n"],
    ["[roles]\na = “doc：read,edit” # x\n", '[roles]\n# x\na = "doc:read,edit"\n'],
    [`${MATCHER}ann = ${ARGON2.slice(7)}, a\n`, `${MATCHER}ann = "${ARGON2}", a\n`],
  ])("mends %j only with --fix-unsafe, and says so", async (before, after) => {
    expect((await fixed(before, "--fix")).text).toBe(before);
    expect(await fixed(before, "--fix-unsafe")).toEqual({
      text: after,
      stderr: expect.stringContaining("can change who gets in"),
    });
  });

  test.each(["[urls]\n/** = anno\n", "[users]\nann = pass #1\n", ERROR])("leaves %j to a person", async (before) => {
    expect((await fixed(before, "--fix-unsafe")).text).toBe(before);
  });
});

test.each([
  "[urls]\n/admin/** = authc; roles[admin]\n/** = anon\n",
  "[urls]\n/admin/** = authc\n/** = anon\n[roles]\nr = *\n[urls] # more\n/b = anon\n",
  "[URLS]\n/admin/** = authc\n[Urls]\n/** = anon\n",
])("no fix drops a guard from %j", async (ini) => {
  const space = workspace(ini);
  await space.run(["validate", "--fix-unsafe"]);
  expect(space.read()).toBe(ini);
});

test.each([
  "[users]\nann = pw1, r, \\\nbob = S3CR3T, r\n",
  "[urls]\n/** = authc\n[users] # people\nann = S3CR3T, r\n",
  "[urls]\n/** = authc\n#[users]\nann = S3CR3T, r\n",
  "[roles]\nr = *\n#[users]\nann = S3CR3T* x, r\n",
  "[users]\nb = “xx,S3CR3T”, r\n",
])("a password that a slip has moved stays hidden: %j", async (ini) => {
  const { stdout, stderr } = await workspace(ini).run(["validate", "--verbose"]);
  expect(stdout).toContain("shiro.ini:");
  expect(stdout + stderr).not.toContain("S3CR3T");
});
