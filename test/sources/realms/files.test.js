import { expect, test } from "vitest";
import { ACCOUNTS, SHIRO, workspace } from "../../support/workspace.js";

const realm = (className, path) =>
  `[main]\nr = ${SHIRO}realm.text.${className}\n${path ? `r.resourcePath = ${path}\n` : ""}`;
const PROPERTIES = '! accounts\nuser.pat = pw, p\nrole.p = Doc:Read, "a:b,c"\nuser.q\\u00e9 : p\\\n  w,p\n';

test.each([["\n"], ["\r\n"], ["\r"]])("a PropertiesRealm reads Java's escapes, with line ends %j", async (end) => {
  const space = workspace({
    "shiro.ini": realm("PropertiesRealm"),
    "shiro-users.properties": PROPERTIES.replaceAll("\n", end),
  });
  expect(await space.verdict({ user: "qé", password: "pw" })).toBe("allow");
  expect(await space.verdict({ user: "pat", permission: "a:d" })).toBe("deny");
  expect((await space.ask({ user: "pat", permission: "a:c" })).reasons).toMatchObject([
    { file: "shiro-users.properties", line: 2, column: 16 },
    { file: "shiro-users.properties", line: 3, column: 20 },
  ]);
});

test("a properties file is ISO-8859-1, as for Java, and one in UTF-8 gets a warning", async () => {
  const space = workspace({
    "shiro.ini": realm("PropertiesRealm", "file:u.properties"),
    "u.properties": Buffer.from("user.é = pw, r", "latin1"),
  });
  expect(await space.run(["check-role", "é", "r"])).toMatchObject({ code: 0, stderr: "" });
  space.write("u.properties", "user.é = pw, r");
  expect(await space.run(["check-role", "é", "r"])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("u.properties:1: Java reads"),
  });
});

test.each([
  ["pat = pw", "bad-definition"],
  ["user.pat =", "bad-definition"],
  ["role.x = a,", "bad-permission"],
  ["user.pat = \\u12", "bad-escape"],
])("%j in a properties file stops the start", async (line, code) => {
  const space = workspace({
    "shiro.ini": realm("PropertiesRealm", "classpath:u.properties"),
    "u.properties": `#\n${line}\n`,
  });
  expect(await space.json(["show"])).toMatchObject({
    verdict: "error",
    reasons: [{ code, file: "u.properties", line: 2 }],
  });
});

test("an IniRealm reads another file", async () => {
  const space = workspace({ "users.ini": ACCOUNTS });
  space.write("shiro.ini", realm("IniRealm", `file:${space.path("users.ini")}`));
  expect(await space.verdict({ user: "bob", permission: "wiki:edit" })).toBe("allow");
});

test.each(["classpath:absent.properties", "/absent/users.properties", "url:http://127.0.0.1:9/users.properties"])(
  "accounts at %s are out of sight, so the answer is unknown",
  async (path) => {
    const answer = await workspace(realm("PropertiesRealm", path)).ask({ user: "pat", password: "pw" });
    expect(answer).toMatchObject({ verdict: "unknown", reasons: [{ code: "unknown-realm", line: 3 }] });
  },
);
