import { expect, test } from "vitest";
import { ACCOUNTS, SHIRO, workspace } from "../../support/workspace.js";

const MATCHER = `${SHIRO}authc.credential.PasswordMatcher`;

test("one run reports every fault, in order, and none that only follows from another", async () => {
  const space = workspace(`[main]
m = ${SHIRO}authc.credential.PasswordMacher
m.passwordService = null
iniRealm.credentialsMatcher = $m
authc.loginURL = /login
[users]
ann
bob = pw
[roles]
staff = doc:read,
[urls]
/a = authc, anno
`);
  const { verdict, reasons } = await space.json(["show"]);
  expect(verdict).toBe("error");
  expect(reasons.map(({ code, line, column }) => [code, line, column])).toEqual([
    ["unknown-class", 2, 5],
    ["unknown-property", 5, 1],
    ["missing-value", 7, 1],
    ["bad-permission", 10, 18],
    ["unknown-filter", 12, 13],
  ]);
});

test.each([
  [`[main]\nm = ${SHIRO}authc.credential.PasswordMacher`, `Did you mean ${MATCHER}?`],
  [`[main]\nm = ${SHIRO}authc.credential.Md5CredentialsMatcher`, "Shiro 1.13 has it: pass --shiro 1"],
  [`[main]\nm = ${SHIRO}crypto.AesCipherService`, `write ${SHIRO}crypto.cipher.AesCipherService`],
  ["[main]\nauthc.loginURL = /in", "Did you mean loginUrl?"],
  ["[main]\nfilterChainResolver.allowAccessByDefault = true", "Shiro 3.0 has it"],
  ["[main]\nsecurityManager.sessionManager.globalSessionTimeout = 5", "DefaultWebSessionManager"],
  [`[main]\niniRealm.credentialsMatcher = $m\nm = ${MATCHER}`, "move line 9"],
  [`[main]\nm = ${MATCHER}\niniRealm.credentialsMatcher = m`, "Write $m"],
  ["[main]\nsecurityManager.rememberMeManager.cookie.sameSite = lax", "Did you mean LAX?"],
  [`[main]\nm = ${MATCHER} # hashes`, "Only a whole line can be a comment"],
  ["[main]\n/** = anon", "Put the line under [urls]"],
  ["[urls]\n/a = anon # public", "Only a whole line can be a comment"],
  ["[urls]\n/a = Authc", "Did you mean authc?"],
  ["[urls]\n/a = noAccess", "Shiro 3.0 has it"],
  ["[urls]\n/a = authc roles[x]", "comma between filters"],
  ["[urls]\n/user/:id = authc", "so it is /user/"],
])("%j is refused with its remedy", async (lines, remedy) => {
  const result = await workspace(`${ACCOUNTS}${lines}\n`).run(["check-role", "bob", "staff"]);
  expect(result).toEqual({ code: 2, stdout: "", stderr: expect.stringContaining(remedy) });
  expect(result.stderr).toMatch(/^error: shiro.ini:\d+:\d+: /m);
});

test("the warning that explains a fault is printed with it", async () => {
  const { stderr } = await workspace("[main]\niniRealm.name = x\n[Users]\nann = pw\n").run(["show"]);
  expect(stderr).toMatch(/Shiro ignores \[Users\][\s\S]*iniRealm exists only when/);
});

test.each([
  "[users]\nann = pw\nHunter2Hunter2\n",
  "[users]\nann = pw\nHunter2Hunter2==\n",
  "[main]\nann = hunter2Hunter2, admin\n",
  "[main]\nann = $Hunter2Hunter2\n",
  `[main]\nf = ${SHIRO}realm.ldap.JndiLdapContextFactory\nf.systemPassword = $Hunter2Hunter2\n`,
  `[main]\nf = ${SHIRO}realm.ldap.JndiLdapContextFactory\nf.sytemPassword = Hunter2Hunter2\n`,
  "[main]\nsecurityManager.rememberMeManager.cipherKey = Hunter2!Hunter2\n",
  "[main]\nds = com.acme.DataSource\nds.password = $Hunter2Hunter2\nauthc.nope = 1\n",
])("no error quotes the secret in %j", async (text) => {
  const { code, stdout, stderr } = await workspace(text).run(["show", "--json"]);
  expect(code).toBe(2);
  expect(stdout + stderr).not.toMatch(/hunter2/i);
});

test("a file that is all faults is cut short", async () => {
  const { stderr } = await workspace("x\n".repeat(100_000)).run(["show"]);
  expect(stderr.match(/^error:/gm).length).toBe(1000);
  expect(stderr).toContain("stopped after 1000 faults");
});
