import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { SHIRO, workspace } from "../../support/workspace.js";

const SALT = "MDEyMzQ1Njc4OWFiY2RlZg";
const DIGEST = createHash("sha256").update("pw").digest();
const TAIL = `${SALT}$${DIGEST.toString("base64")}`;
const BCRYPT = "$04$abcdefghijklmnopqrstuuVe7Yx0Ez1nV3mC5qVYp0kQe9dJ8fH2a";

const account = (matcher, stored, settings = "") =>
  workspace(
    `[users]\nann = ${stored}, staff\n${matcher && `[main]\nm = ${SHIRO}authc.credential.${matcher}\n${settings}\niniRealm.credentialsMatcher = $m\n`}`,
  );

test.each([
  ["PasswordMatcher", "pw", "looks like clear text"],
  ["PasswordMatcher", `$2b${BCRYPT}`, "Put $shiro2 in front"],
  ["PasswordMatcher", `$shiro2$argon2id$v=19$t=1,m=64,p=1$${TAIL}`, "Put the whole hash in double quotes"],
  ["PasswordMatcher", `$shiro1$MD5$1$${TAIL}`, "Shiro 2.2 does not accept MD5"],
  ["PasswordMatcher", `$shiro1$SHA-256$1$${TAIL.slice(0, -4)}`, "cut short"],
  ["PasswordMatcher", DIGEST.toString("hex"), "Use HashedCredentialsMatcher"],
  ["Sha256CredentialsMatcher", DIGEST.toString("base64"), "storedCredentialsHexEncoded = false"],
  ["Sha512CredentialsMatcher", DIGEST.toString("hex"), "another length"],
  ["Sha256CredentialsMatcher", `$shiro1$SHA-256$1$${TAIL}`, "Use PasswordMatcher"],
  ["HashedCredentialsMatcher", DIGEST.toString("hex"), "no hashAlgorithmName"],
])("%s cannot read %s, and login says why without showing it", async (matcher, stored, why) => {
  const space = account(matcher, stored);
  expect(await space.ask({ user: "ann", password: "pw" })).toMatchObject({
    verdict: "deny",
    reasons: [{ code: "unreadable-hash", line: 2 }],
  });
  const outputs = [
    ["login", "ann"],
    ["show"],
    ["show", "--json"],
    ["check-role", "ann", "x"],
    ["check-perm", "ann", "x"],
  ];
  const printed = (await Promise.all(outputs.map((args) => space.run(args, { stdin: "pw" })))).map(
    (run) => run.stdout + run.stderr,
  );
  expect(printed[0]).toContain(why);
  for (const secret of [
    SALT,
    DIGEST.toString("base64").slice(0, 12),
    DIGEST.toString("hex").slice(0, 12),
    BCRYPT.slice(4, 20),
  ]) {
    expect(printed.join("")).not.toContain(secret);
  }
});

test("login tells an unknown user from a wrong password", async () => {
  const space = account("", "pw");
  expect((await space.ask({ user: "Ann", password: "pw" })).reasons).toMatchObject([
    { code: "no-such-user", remedy: "Did you mean ann?" },
  ]);
  expect((await space.ask({ user: "ann", password: "no" })).reasons).toMatchObject([
    { code: "wrong-password", line: 2 },
  ]);
});

test("a hash without a matcher is pointed out", async () => {
  expect((await account("", DIGEST.toString("hex")).run(["login", "ann"], { stdin: "pw" })).stdout).toContain(
    "the hash itself is the password",
  );
});

test.each([
  ["pw", 0],
  ["pw\n", 0],
  ["pw\r\n", 0],
  ["pw\n\n", 1],
  [" pw", 1],
  ["", 1],
  [Buffer.from([0xff]), 2],
  ["x".repeat(2 ** 20 + 1), 2],
])("a password on stdin loses one final line end and nothing else (%#)", async (stdin, code) => {
  expect((await account("", "pw").run(["login", "ann"], { stdin })).code).toBe(code);
});

test.each([
  ["PasswordMatcher", `$shiro1$SHA-256$10000001$${TAIL}`, ""],
  ["PasswordMatcher", `$shiro2$2y$17${BCRYPT.slice(3)}`, ""],
  ["PasswordMatcher", `"$shiro2$argon2id$v=19$t=1,m=1048577,p=1$${TAIL}"`, ""],
  ["PasswordMatcher", `"$shiro2$argon2id$v=19$t=257,m=65536,p=1$${TAIL}"`, ""],
  ["PasswordMatcher", `"$shiro2$argon2id$v=19$t=1,m=65536,p=256$${TAIL}"`, ""],
  ["Sha256CredentialsMatcher", DIGEST.toString("hex"), "m.hashIterations = 2000000000"],
])(
  "a hash past its cost limit is refused, and other questions are still answered (%#)",
  async (matcher, stored, settings) => {
    const space = account(matcher, stored, settings);
    expect(await space.run(["login", "ann"], { stdin: "pw" })).toEqual({
      code: 2,
      stdout: "",
      stderr: expect.stringMatching(/shiro.ini:2:1: .*cost limit/),
    });
    expect(await space.verdict({ user: "ann", role: "staff" })).toBe("allow");
  },
);

test("a form with a name and no password logs nobody in", async () => {
  const space = workspace("[users]\nbob = pw\n[urls]\n/** = authc\n");
  const status = async (query) => (await space.ask({ url: `/login.jsp?username=bob${query}`, method: "POST" })).status;
  expect([await status(""), await status("&password=pw")]).toEqual([200, 302]);
});
