import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { shiroMiddleware } from "../../src/http.ts";
import { connected, loggedIn, outliveCache, site } from "../support/connected.js";
import { ldif, startOpenldap, startSamba } from "../support/directories.js";
import { basic, call, listen, serve, soon, visitor } from "../support/http.js";
import { SHIRO, workspace } from "../support/workspace.js";

describe("OpenLDAP", () => {
  let ldap;
  beforeAll(async () => {
    ldap = await startOpenldap();
  });
  afterAll(() => ldap.remove());
  beforeEach(() => ldap.clearLog());

  const realm = () => `ldap = ${SHIRO}realm.ldap.DefaultLdapRealm
ldap.userDnTemplate = uid={0},${ldap.people}
ldap.contextFactory.url = ${ldap.url}`;
  const searchingRealm = () => `${realm()}
ldap.contextFactory.systemUsername = ${ldap.service.dn}
ldap.contextFactory.systemPassword = ${ldap.service.password}`;
  const userBinds = () => ldap.binds().filter((dn) => dn.startsWith("uid="));
  /** It goes by the connections' numbers, because the log may still get the end of one that an earlier test opened. */
  function openConnections() {
    const log = ldap.log();
    return [...log.matchAll(/conn=\d+ fd=\d+(?= ACCEPT)/g)].filter(([id]) => !log.includes(`${id} closed`)).length;
  }
  const addPerson = (uid, userPassword) =>
    ldap.add(ldif(ldap.personDn(uid), { objectClass: "inetOrgPerson", uid, cn: uid, sn: uid, userPassword }));
  async function stopped() {
    await ldap.stop();
    let starting;
    const start = () => (starting ??= ldap.start());
    onTestFinished(start);
    return start;
  }

  test("without connect, serve does not start and names the flag", async () => {
    const { code, stderr } = await workspace(site(realm())).run(["serve", "--forward-auth", "--port", "0"]);
    expect([code, stderr]).toEqual([3, expect.stringContaining("--connect")]);
    expect(ldap.log()).toBe("");
  });

  test("an account has one name, and its roles are those of the name as typed", async () => {
    const gateway = await connected(site(searchingRealm(), "[users]\nalice = unused, admin"), { sessionsPerUser: 1 });
    const first = await gateway.loggedIn("alice", "alice-secret");
    expect(await first.seenAs()).toEqual(["alice", "admin"]);
    const second = await gateway.loggedIn("ALICE", "alice-secret");
    outliveCache();
    expect(await second.seenAs()).toEqual(["alice", ""]);
    expect((await first.send("/docs")).headers["x-shiro-session"]).toBe("displaced");
    expect(await (await gateway.loggedIn("mixedcase", "MixedCase-secret")).seenAs()).toEqual(["MixedCase", ""]);
  });

  test("without a service account, names that only look alike stay apart", async () => {
    addPerson("weiß", "secret");
    const gateway = await connected(site(realm()));
    expect(await (await gateway.loggedIn("Weiß", "secret")).seenAs()).toEqual(["wei%C3%9F", ""]);
    expect(await (await gateway.loggedIn("BOB", "bob-secret")).seenAs()).toEqual(["bob", ""]);
  });

  test.each([
    ["with", searchingRealm, "bob"],
    ["without", realm, undefined],
  ])("%s a service account, all spellings share one count, as those of an unknown name do", async (_, main, logged) => {
    const gateway = await connected(site(main()), { retryLimit: 3 });
    for (const name of ["bob", "ghost"]) {
      const spellings = [name, name.toUpperCase(), `${name[0].toUpperCase()}${name.slice(1)}`];
      const fullWidth = name.replace("o", "ｏ");
      const statuses = await Promise.all(
        [...spellings, fullWidth, ...spellings].map((one) => gateway.attempt(one, "x")),
      );
      expect(statuses.sort()).toEqual([401, 401, 401, 429, 429, 429, 429]);
    }
    expect(await gateway.attempt("BoB", "bob-secret")).toBe(429);
    expect(userBinds()).toHaveLength(6);
    expect(gateway.logged("login-failure")[0].user).toBe(logged);
    expect(JSON.stringify(gateway.log)).not.toMatch(/ghost/i);
  });

  test("the owner of a similar name in another realm cannot clear the count", async () => {
    const ini = site(`${searchingRealm()}\nsecurityManager.realms = $iniRealm, $ldap`, "[users]\nBOB = own");
    const gateway = await connected(ini, { retryLimit: 2 });
    expect(await gateway.attempt("bob", "x")).toBe(401);
    expect(await (await gateway.loggedIn("BOB", "own")).seenAs()).toEqual(["BOB", ""]);
    expect([await gateway.attempt("bob", "x"), await gateway.attempt("bob", "x")]).toEqual([401, 429]);
  });

  test("Zeppelin's realm searches for the user, and maps groups to roles", async () => {
    const main = `ldap = org.apache.zeppelin.realm.LdapRealm
ldap.contextFactory.url = ${ldap.url}
ldap.contextFactory.systemUsername = ${ldap.service.dn}
ldap.contextFactory.systemPassword = ${ldap.service.password}
ldap.searchBase = ${ldap.base}
ldap.userSearchAttributeName = uid
ldap.authorizationEnabled = true
ldap.groupSearchBase = ${ldap.groups}
ldap.memberAttributeValueTemplate = uid={0},${ldap.people}
ldap.pagingSize = 5
ldap.rolesByGroup = admins: admin`;
    await expect(connected(site(main))).rejects.toThrow("Choose the product zeppelin");
    const gateway = await connected(site(main), { retryLimit: 1, product: "zeppelin" });
    const client = await gateway.loggedIn("ALICE", "alice-secret");
    expect([(await client.seenAs())[0], await client.status("/admin/x")]).toEqual(["alice", 200]);
    expect([await gateway.attempt("Frank", "x"), await gateway.attempt("frank", "frank-secret")]).toEqual([401, 429]);
  });

  test("an empty password is not sent", async () => {
    const gateway = await connected(site(realm()));
    expect(await gateway.status("/api/x", { headers: basic("bob", "") })).toBe(401);
    const subject = await gateway.security.getSubject();
    await expect(subject.login("bob", "")).rejects.toMatchObject({ code: "ERR_SHIRO_AUTHENTICATION" });
    expect(userBinds()).toEqual([]);
  });

  test("Basic requests share one bind, and an old password ends with the cache", async () => {
    addPerson("robot", "old");
    const gateway = await connected(site(realm()).replace(", rest[doc]", ""), { retryLimit: 2 });
    const ask = (password) => gateway.status("/api/x", { headers: basic("robot", password) });
    expect(new Set(await Promise.all(Array.from({ length: 20 }, () => ask("old"))))).toEqual(new Set([200]));
    ldap.add(ldif(ldap.personDn("robot"), { changetype: "modify", replace: "userPassword", userPassword: "new" }));
    expect([await ask("old"), userBinds().length]).toEqual([200, 1]);
    outliveCache();
    expect([await ask("old"), await ask("new")]).toEqual([401, 200]);
    // The directory sees no success in a cached one, so its own count of failures would go on rising.
    expect([await ask("x"), await ask("new"), await ask("y"), await ask("new")]).toEqual([401, 200, 401, 401]);
  });

  test("concurrent requests share one look-up, and a removed account loses everything", async () => {
    addPerson("leaver", "secret");
    const gateway = await connected(site(searchingRealm()));
    const client = await gateway.loggedIn("leaver", "secret", { rememberMe: "on" });
    ldap.clearLog();
    outliveCache();
    await Promise.all(Array.from({ length: 10 }, () => client.seenAs()));
    expect(ldap.searches()).toHaveLength(1);
    const socket = await client.openWebSocket();
    ldap.add(ldif(ldap.personDn("leaver"), { changetype: "delete" }));
    outliveCache();
    await socket.closes();
    expect(await client.status("/home")).toBe(302);
    expect(gateway.logged("session-end")).toMatchObject([{ user: "leaver", reason: "account-changed" }]);
  });

  test("an outage gives 503, counts no failure, ends no session and is logged once", async () => {
    const gateway = await connected(site(searchingRealm(), "[users]\nlocal = own"), { retryLimit: 1 });
    const bob = await gateway.loggedIn("bob", "bob-secret");
    const start = await stopped();
    expect(await bob.status("/docs")).toBe(200);
    outliveCache();
    const guard = shiroMiddleware(gateway.security);
    const app = await listen((request, response) => guard(request, response, () => response.end()));
    const statuses = [
      await bob.status("/docs"),
      await bob.status("/docs", { at: app.url }),
      await gateway.attempt("bob", "bob-secret"),
      await gateway.attempt("ghost", "x"),
      await gateway.attempt("local", "own"),
      await gateway.status("/api/x", { headers: basic("bob") }),
      await gateway.status("/readyz"),
    ];
    expect(new Set(statuses)).toEqual(new Set([503]));
    expect([await bob.status("/public/x"), await gateway.status("/healthz")]).toEqual([200, 200]);
    await start();
    expect([await bob.status("/docs"), await gateway.attempt("bob", "bob-secret")]).toEqual([200, 200]);
    const types = gateway.log.map(({ type }) => type).filter((type) => /realm|error|failure|end/.test(type));
    expect(types).toEqual(["realm-failure", "realm-recovery"]);
    expect(gateway.logged("realm-failure")[0].reasons[0].message).toContain(`${ldap.port}`);
    expect(JSON.stringify(gateway.log)).not.toMatch(/secret|ghost/);
  });

  test("while the service account is refused, an earlier session waits, and none ends", async () => {
    const setPassword = (userPassword) =>
      ldap.add(ldif(ldap.service.dn, { changetype: "modify", replace: "userPassword", userPassword }));
    const gateway = await connected(site(searchingRealm()));
    const earlier = await gateway.loggedIn("bob", "bob-secret");
    setPassword("other");
    onTestFinished(() => setPassword(ldap.service.password));
    await ldap.stop().then(ldap.start);
    const later = await gateway.loggedIn("alice", "alice-secret");
    const statuses = async () => [await earlier.status("/docs"), await later.status("/docs")];
    outliveCache(20 * 60_000);
    expect(await statuses()).toEqual([503, 200]);
    setPassword(ldap.service.password);
    outliveCache(20 * 60_000);
    expect(await statuses()).toEqual([200, 200]);
  });

  test("a silent server gives 503, and then holds up no anonymous path", async () => {
    const gateway = await connected({ "shiro.ini": site(searchingRealm()), ".shirorc": "[servers]\ntimeout = 1" });
    const bob = await gateway.loggedIn("bob", "bob-secret");
    ldap.signal("SIGSTOP");
    onTestFinished(() => void ldap.signal("SIGCONT"));
    // The signal takes a moment to reach all of its threads.
    await soon(async () => {
      outliveCache();
      expect(await bob.status("/docs")).toBe(503);
    });
    expect(await bob.status("/public/x")).toBe(200);
    ldap.signal("SIGCONT");
    await soon(async () => expect(await bob.status("/docs")).toBe(200));
  });

  test("a reload and a close leave no connection open, and a broken edit opens none", async () => {
    const ini = site(searchingRealm());
    const gateway = await connected(ini, { watch: true });
    const bob = await gateway.loggedIn("bob", "bob-secret");
    await soon(() => expect(openConnections()).toBeGreaterThan(0));
    gateway.space.write("shiro.ini", `${ini}\n/more = anon`);
    await soon(() => expect([gateway.logged("reload").length, openConnections()]).toEqual([1, 0]));
    gateway.space.write("shiro.ini", ini.replace("[urls]", "[url]"));
    await soon(() => expect(gateway.logged("reload-failure")).toHaveLength(1));
    expect([openConnections(), await bob.status("/docs")]).toEqual([0, 200]);
    await gateway.security.close();
    await soon(() => expect(openConnections()).toBe(0));
  });

  test("the application's own realm is used in place of the server", async () => {
    const own = () => ({ authenticate: ({ username, password }) => (password === "own" ? username : undefined) });
    const gateway = await connected(site(searchingRealm()), { realms: { ldap: own } });
    expect([await gateway.attempt("bob", "own"), await gateway.attempt("bob", "bob-secret")]).toEqual([200, 401]);
    expect([await gateway.status("/readyz"), ldap.log().includes("ACCEPT")]).toEqual([200, false]);
  });

  test("workers start during an outage, and an operator reaches an account by any letter case", async () => {
    const settings =
      "[serve]\nconnect = true\nsessions = sessions.db\nworkers = 2\nretry-limit = 1\nforward-auth = true";
    const space = workspace({ "shiro.ini": site(searchingRealm()), ".shirorc": settings });
    const start = await stopped();
    const { url, signal, exited } = await serve(space, []);
    const query = { headers: { "x-forwarded-method": "GET", "x-forwarded-uri": "/docs" } };
    expect((await visitor(url).login("bob")).status).toBe(503);
    await start();

    const client = await loggedIn(url, "MIXEDCASE", "MixedCase-secret");
    expect((await client.send("/_shiro", query)).headers["x-forwarded-user"]).toBe("MixedCase");
    expect((await space.json(["session", "list", "MixedCase"])).sessions).toMatchObject([{ user: "MixedCase" }]);
    expect((await space.run(["session", "revoke", "--user", "mixedcase"])).code).toBe(0);
    expect(await client.status("/_shiro", query)).toBe(302);

    const attempt = async (username, password) => (await call(url, "/login", { json: { username, password } })).status;
    expect([await attempt("MIXEDcase", "x"), await attempt("MixedCase", "MixedCase-secret")]).toEqual([401, 429]);
    expect((await space.json(["user", "unlock", "MixedCase"])).unlocked).toBe(true);
    expect(await attempt("mixedcase", "MixedCase-secret")).toBe(200);
    signal("SIGTERM");
    expect(await exited).toBe(0);
  });
});

describe("Active Directory", () => {
  let samba;
  beforeAll(async () => {
    samba = await startSamba();
  });
  afterAll(() => samba.remove());

  const realm = () => `ad = ${SHIRO}realm.activedirectory.ActiveDirectoryRealm
ad.url = ${samba.url}
ad.searchBase = ${samba.people}
ad.groupRolesMap = "${samba.groupDn("admins")}":"admin"`;
  const searchingRealm = () =>
    `${realm()}\nad.systemUsername = ${samba.service.principal}\nad.systemPassword = ${samba.service.password}`;

  // Later versions of Shiro escape the name, so that `CORP\bob` and a DN do not reach the account.
  test.each([
    ["with", searchingRealm, "bob"],
    ["without", realm, "dave"],
  ])("%s a service account, respelling a name does not lock it in the domain", async (_, main, name) => {
    const gateway = await connected(site(main()), { retryLimit: 2, shiro: 1 });
    const statuses = [];
    for (const spelling of [`${name}@${samba.domain}`, `CORP\\${name}`, samba.personDn(name), `corp\\${name}`])
      statuses.push(await gateway.attempt(spelling, "x"));
    expect([statuses, samba.badPwdCount(name)]).toEqual([[401, 401, 429, 429], 2]);
  });

  test("disabling an account ends its sessions, and only the log says why it cannot log in", async () => {
    const gateway = await connected(site(searchingRealm()), { shiro: 1 });
    const name = `alice@${samba.domain}`;
    const clients = [
      await gateway.loggedIn(name, "alice-secret"),
      await gateway.loggedIn("CORP\\alice", "alice-secret"),
    ];
    expect(await Promise.all(clients.map((client) => client.seenAs()))).toEqual([
      ["alice", "admin"],
      ["alice", ""],
    ]);
    const disable = { changetype: "modify", replace: "userAccountControl", userAccountControl: "514" };
    samba.add(ldif(samba.personDn("alice"), disable));
    outliveCache();
    expect(await Promise.all(clients.map((client) => client.status("/docs")))).toEqual([302, 302]);
    const answer = async (username) =>
      (await call(gateway.url, "/login", { json: { username, password: "alice-secret" } })).text;
    expect(await answer(name)).toBe(await answer(`ghost@${samba.domain}`));
    expect(gateway.logged("login-failure").map(({ user, detail }) => [user, detail])).toEqual([
      ["alice", expect.stringContaining("disabled")],
      [undefined, expect.not.stringContaining("ghost")],
    ]);
  });

  test("roles that the domain does not give are an error, and no refusal", async () => {
    const gateway = await connected(site(realm()));
    const client = await gateway.loggedIn(`carol@${samba.domain}`, "pässwörd-密码");
    expect([await client.status("/docs"), await client.status("/admin/x")]).toEqual([200, 500]);
  });
});
