import { expect, onTestFinished, test, vi } from "vitest";
import { shiroMiddleware } from "../../../src/http.ts";
import { call, listen } from "../../support/http.js";
import { secured } from "../../support/security.js";
import { ACCOUNTS, SHIRO } from "../../support/workspace.js";

const KEYS = "[main]\nkeys = com.example.KeyRealm\nkeys.prefix = k-\nkey = com.example.KeyFilter\n";
const keyRealm = ({ prefix }) => ({
  authenticate: ({ type, key }) => (type === "key" && key === `${prefix}1` ? "robot" : undefined),
  authorize: async (user) => (user === "robot" ? { roles: ["bots"], permissions: ["doc:*"] } : undefined),
});

test("what nothing stands in for is refused, with its line and the remedy", async () => {
  const error = await secured(`${KEYS}[urls]\n/** = key\n`).catch((caught) => caught);
  expect(error.code).toBe("ERR_SHIRO_UNKNOWN");
  expect(error.reasons).toMatchObject([
    { line: 2, remedy: expect.stringContaining("[realms] keys") },
    { line: 4, remedy: expect.stringContaining("[filters]") },
  ]);
});

test("a realm, a token type and a filter of the application work beside the stock ones", async () => {
  const keyFilter =
    () =>
    async ({ header, login, args }) => {
      if (header("x-key") === "throw") throw new Error("broken");
      return header(args[0]) === undefined ? { status: 401 } : login({ type: "key", key: header(args[0]) });
    };
  const { security, attempt } = await secured(`${KEYS}${ACCOUNTS}[urls]\n/** = key[X-Key], perms[doc:read]\n`, {
    realms: { "com.example.KeyRealm": keyRealm },
    filters: { key: keyFilter },
  });
  expect([await attempt("bob", "bob-secret"), await attempt("robot", "k-1")]).toEqual(["ok", "credentials"]);
  const robot = await security.getSubject();
  await robot.loginWith({ type: "key", key: "k-1" });
  expect([robot.principal, robot.hasRole("bots"), robot.hasRole("staff")]).toEqual(["robot", true, false]);

  const guard = shiroMiddleware(security);
  const { url } = await listen((request, response) =>
    guard(request, response, () => response.end(request.subject.principal)),
  );
  const withKey = (key) => call(url, "/a", { headers: key ? { "x-key": key } : {} });
  expect(await Promise.all(["k-1", "k-2", "", "throw"].map(withKey))).toMatchObject([
    { text: "robot" },
    { status: 302 },
    { status: 401 },
    { status: 500 },
  ]);
});

test("a realm may leave the check to the matcher in [main], and each spelling of a name shares one count", async () => {
  const main = `[main]\nm = ${SHIRO}authc.credential.HashedCredentialsMatcher\nm.hashAlgorithmName = MD5\nr = com.example.Realm\nr.credentialsMatcher = $m\n`;
  const storedPassword = (user) =>
    user.toLowerCase() === "eve" ? { password: "8fe4c11451281c094a6578e6ddbf5eed" } : undefined;
  const { attempt } = await secured(main, { realms: { r: () => ({ storedPassword }) }, retryLimit: 2 });
  const results = [];
  for (const [user, password] of [
    ["eve", "pw"],
    ["Eve", "x"],
    ["EVE", "x"],
    ["eve", "pw"],
  ])
    results.push(await attempt(user, password));
  expect(results).toEqual(["ok", "credentials", "credentials", "locked"]);
});

test("a user whom the realm no longer has is logged out once its answer is old", async () => {
  vi.useFakeTimers({ toFake: ["Date"] });
  onTestFinished(() => vi.useRealTimers());
  let account = { roles: ["staff"] };
  const realm = { authenticate: ({ username }) => username, authorize: () => account };
  const { security, loggedIn } = await secured("[main]\nr = com.example.Realm\n", { realms: { r: () => realm } });
  const bob = await loggedIn("bob");
  account = null;
  vi.setSystemTime(Date.now() + 60_000);
  expect((await security.getSubject(bob)).isGuest).toBe(true);
  await expect(secured("[main]\nr = com.example.Realm\n", { realms: { r: async () => realm } })).rejects.toThrow(
    /at once/,
  );
});
