import { readFileSync } from "node:fs";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { ACCOUNTS, ROOT, SHIRO, workspace } from "../../support/workspace.js";

const JAVA = readFileSync(`${ROOT}/examples/spring/ShiroConfig.java`, "utf8");
const xml = (properties, { head = "", beans = "" } = {}) =>
  `${head}<beans xmlns:p="p" xmlns:util="u">${beans}<bean class="${SHIRO}spring.web.ShiroFilterFactoryBean" p:loginUrl="/in">\n${properties}</bean></beans>`;
const definitions = (text) => `<property name="filterChainDefinitions"><value>${text}</value></property>`;

function source(name, content) {
  const space = workspace({ [name]: content, "users.ini": ACCOUNTS });
  const json = (...args) => space.json([...args, "-c", space.path(name)]);
  const rules = async () =>
    (await json("show", "urls")).urls
      .filter(({ line }) => line)
      .map(({ line, column, pattern, filters }) => `${line}:${column} ${pattern} ${filters.map((one) => one.name)}`);
  return { ...space, json, rules };
}

test("XML definitions are read through CDATA, entities and comments, each rule at its own place", async () => {
  const text =
    "\r\n /a&amp;b = anon&#10;/b = authc\r\n<!-- /no = anon\r\n -->/c = &who;\r\n<![CDATA[ /d&amp; = user ]]>\r\n";
  const { rules } = source("a.xml", xml(definitions(text), { head: '<!DOCTYPE beans [<!ENTITY who "logout">]>' }));
  expect(await rules()).toEqual(["3:2 /a&b anon", "3:22 /b authc", "5:5 /c logout", "6:11 /d&amp; user"]);
});

test("an external entity is not read, and makes what follows unknown", async () => {
  const space = source(
    "a.xml",
    xml(definitions("/a = anon\n&more;\n/** = authc"), {
      head: '<!DOCTYPE beans [<!ENTITY more SYSTEM "users.ini">]>',
    }),
  );
  expect([(await space.json("check-url", "/a")).verdict, (await space.json("check-url", "/b")).verdict]).toEqual([
    "allow",
    "unknown",
  ]);
});

test("the declared encoding is followed", async () => {
  const text = xml(definitions("/a = roles[管理员]"), { head: '<?xml version="1.0" encoding="GBK"?>' });
  expect((await source("a.xml", iconv.encode(text, "gbk")).json("check-url", "/a", "--role", "管理员")).verdict).toBe(
    "allow",
  );
});

test("a map, a filters map and filter beans are read, with their properties", async () => {
  const beans = `<util:map id="chains"><entry key="/a" value="own"/><entry key="/b"><value>bye</value></entry><entry key="/**" value="user"/></util:map>
<bean id="own" class="${SHIRO}web.filter.authc.FormAuthenticationFilter"><property name="loginUrl" value="/own"/></bean>`;
  const properties = `<property name="filterChainDefinitionMap" ref="chains"/>
<property name="filters"><map><entry key="bye"><bean class="${SHIRO}web.filter.authc.LogoutFilter" p:redirectUrl="/bye"/></entry></map></property>`;
  const { json } = source("a.xml", xml(properties, { beans }));
  const locations = await Promise.all(["/a", "/b", "/c"].map(async (url) => (await json("check-url", url)).location));
  expect(locations).toEqual(["/own", "/bye", "/in"]);
});

test("a placeholder is unknown until the environment has it", async () => {
  const space = source("a.xml", xml(definitions("${base}/open = anon\n/** = authc")));
  const verdict = async (env) =>
    JSON.parse((await space.run(["check-url", "/a/open", "--json", "-c", space.path("a.xml")], { env })).stdout)
      .verdict;
  expect([await verdict({}), await verdict({ base: "/a" })]).toEqual(["unknown", "allow"]);
});

test("properties are read with their own escapes", async () => {
  const { rules } = source("a.properties", "! note\nserver.port=80\n/a\\:b\\u0021 : anon\r\n/b = authc,\\\n   user\n");
  expect(await rules()).toEqual(["3:1 /a:b! anon", "4:1 /b authc,user"]);
});

test.each([
  ["a.xml", "<beans/>", "no-shiro-config"],
  ["a.xml", "<beans><bean></beans>", "bad-xml"],
  ["a.properties", "server.port=80", "no-shiro-config"],
])("%s with %j is refused", async (name, content, code) => {
  expect(await source(name, content).json("validate")).toMatchObject({ verdict: "error", reasons: [{ code }] });
});

test("--realm supplies real users, and wakes the rules about roles", async () => {
  const space = source("C.java", JAVA.replace("roles[admin]", "roles[admn]"));
  const realm = ["--realm", space.path("users.ini")];
  const rules = async (...args) => (await space.json("validate", ...args)).findings.map(({ rule }) => rule);
  expect(await rules()).toEqual([]);
  expect(await rules(...realm)).toContain("undefined-role");
  expect((await space.json("check-url", "/admin", "--user", "ann", ...realm)).verdict).toBe("deny");
});

test.each(["1", "2", "3"])("on Shiro %s, import writes a file that diff finds the same", async (shiro) => {
  const space = source("C.java", JAVA);
  await space.run(["import", space.path("C.java"), "-o", space.path(), "--shiro", shiro]);
  expect(await space.run(["diff", space.path("C.java"), space.path(), "--shiro", shiro])).toMatchObject({ code: 0 });
  expect(await space.ask({ url: "/admin", shiro })).toMatchObject({ location: "/login" });
});

test("import refuses a computed rule, and diff does not take two of them for the same", async () => {
  const computed = (call) => JAVA.replace('"/denied", "anon"', `${call}, "anon"`);
  const space = workspace({ "A.java": computed("a()"), "B.java": computed("b()") });
  const code = async (command, ...names) => (await space.run([command, ...names.map((name) => space.path(name))])).code;
  expect([
    await code("import", "A.java"),
    await code("diff", "A.java", "B.java"),
    await code("diff", "A.java", "A.java"),
  ]).toEqual([3, 3, 0]);
});

test("test, diff and report take a Spring file", async () => {
  const space = source("C.java", JAVA);
  space.write("D.java", JAVA.replace("roles[admin]", "roles[staff]"));
  space.write("a.test.ini", "[role admin]\nallow = /admin/**\n[anonymous]\ndeny = /admin/**");
  expect(await space.json("test")).toMatchObject({ passed: 2, failed: 0, unknown: 0 });
  const { changes } = await space.json("diff", space.path("C.java"), space.path("D.java"));
  expect(changes.map(({ direction, witness }) => [direction, witness.roles])).toEqual([
    ["widened", ["staff"]],
    ["narrowed", ["admin"]],
  ]);
  expect((await space.json("report", "--format", "csv")).text).toContain("role,admin,admin,allow,allow,allow,allow");
});

test("validate finds every configuration in a folder, less what git ignores", async () => {
  const bad = "[urls]\n/** = roles\n";
  const space = workspace({
    ".gitignore": "target/\n*.local.ini\n",
    "src/.gitignore": "!keep.local.ini\n",
    "target/shiro.ini": bad,
    "node_modules/x/shiro.ini": bad,
    "src/mine.local.ini": bad,
    "src/keep.local.ini": bad,
    "src/a.test.ini": bad,
    "src/php.ini": "[php]\nx\n",
    "src/Other.java": "// setFilterChainDefinitionMap\nclass Other {}",
    "src/C.java": JAVA.replace("LinkedHashMap<>", "HashMap<>"),
    "src/s.xml": xml(definitions("/** = roles")),
    "src/c.properties": "/**=roles",
    "empty/pom.xml": "<project/>",
  });
  const { findings, errors } = await space.json(["validate", space.folder]);
  expect([...new Set(findings.map(({ file }) => file)), ...errors]).toEqual([
    "src/C.java",
    "src/c.properties",
    "src/keep.local.ini",
    "src/s.xml",
  ]);
  expect((await space.run(["validate", space.path("empty")])).code).toBe(2);
});

test.each([
  ['<bean id="authc" class="com.example.Sso"/>', "", "unknown"],
  [
    '<beans profile="dev"><bean id="authc" class="org.apache.shiro.web.filter.authc.AnonymousFilter"/></beans>',
    "",
    "unknown",
  ],
  ['<bean id="user" class="com.example.User"/>', "", "deny"],
  ["", '<property name="loginURL" value="/in"/>', "error"],
])("beside %s%s, authc in XML answers %s", async (beans, property, verdict) => {
  const factory = `<bean class="org.apache.shiro.spring.web.ShiroFilterFactoryBean">${property}<property name="filterChainDefinitions" value="/** = authc"/></bean>`;
  const space = workspace({ "a.xml": `<beans>${factory}${beans}</beans>` });
  expect(await space.verdict({ config: space.path("a.xml"), url: "/a" })).toBe(verdict);
});
