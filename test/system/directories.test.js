// How the directory client behaves around its answers: steps, TLS, failover, paging and outages.
// directory-conformance.test.js compares the answers themselves with Shiro's.
import { connect } from "node:net";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { loadSecurityManager } from "../../src/index.ts";
import { createSecurity } from "../../src/sessions.ts";
import { rawServer } from "../support/connections.js";
import { ldif, passwordOf, startOpenldap, startSamba } from "../support/directories.js";
import { freePort } from "../support/servers.js";
import { SHIRO, workspace } from "../support/workspace.js";

let openldap;
let samba;
beforeAll(async () => {
  openldap = await startOpenldap();
  samba = await startSamba();
});
afterAll(() => Promise.all([openldap?.remove(), samba?.remove()]));

const URLS = "[urls]\n/admin/** = authcBasic, roles[admin]\n/** = authcBasic\n";

const template = (url = openldap.url, more = "") => `[main]
ldap = ${SHIRO}realm.ldap.DefaultLdapRealm
ldap.userDnTemplate = uid={0},${openldap.people}
ldap.contextFactory.url = ${url}
${more}
${URLS}`;

const service = (password = openldap.service.password) =>
  `ldap.contextFactory.systemUsername = ${openldap.service.dn}\nldap.contextFactory.systemPassword = ${password}`;

const activeDirectory = ({ base = samba.people, password = samba.service.password, map, more = "" } = {}) => `[main]
ad = ${SHIRO}realm.activedirectory.ActiveDirectoryRealm
ad.url = ${samba.url}
ad.systemUsername = ${samba.service.principal}
ad.systemPassword = ${password}
ad.searchBase = ${base}
ad.groupRolesMap = ${map ?? `"${samba.groupDn("admins")}":"admin"`}
${more}
${URLS}`;

const suffix = () => `ad.principalSuffix = @${samba.domain}`;
const site = (ini, shirorc = "") => workspace({ "shiro.ini": ini, ".shirorc": shirorc });
const login = (here, user, password = passwordOf(user)) => here.json(["login", user, "--connect"], { stdin: password });
const outline = ({ steps }) => steps.map(({ code, outcome }) => `${code} ${outcome}`);
const failure = ({ steps }) => steps.find(({ outcome }) => outcome === "failed");
const nearMisses = ({ steps }) =>
  steps.flatMap(({ code, message }) => (code === "near-miss" ? message : [])).join("\n");
const whoCan = (here, path) => here.run(["who-can", path, "--connect"]);
const silentServer = async () => (await rawServer((socket) => socket.resume())).url.replace("http", "ldap");

describe("TLS", () => {
  test("a certificate counts only if its authority is named", async () => {
    const untrusted = await login(site(template(openldap.secureUrl)), "alice");
    expect(untrusted.verdict).toBe("unknown");
    expect(failure(untrusted)).toMatchObject({ code: "tls", line: 4, remedy: expect.stringContaining("[servers] ca") });

    const trusted = await login(site(template(openldap.secureUrl), `[servers]\nca = ${openldap.ca}`), "alice");
    expect(outline(trusted).slice(0, 3)).toEqual(["connection ok", "tls ok", "user-bind ok"]);
  });

  test("through a tunnel, the certificate must be for the host that the application names", async () => {
    const shirorc = `[servers]\nca = ${openldap.ca}\n[addresses]\nldap = 127.0.0.1:${openldap.securePort}`;
    openldap.clearLog();
    const other = await login(site(template("ldaps://localhost"), shirorc), "alice");
    expect(failure(other).message).toContain("is not for localhost");
    expect(openldap.binds()).toEqual([]);
    expect((await login(site(template(`ldaps://127.0.0.1:${await freePort()}`), shirorc), "alice")).verdict).toBe(
      "allow",
    );
  });

  test("a new address cannot turn TLS off", async () => {
    const answer = await login(site(template(openldap.secureUrl), `[addresses]\nldap = ${openldap.url}`), "alice");
    expect(answer).toMatchObject({ verdict: "unknown", reasons: [{ code: "bad-ldap-url", line: 2 }] });
  });
});

describe("a password", () => {
  test("goes to the next server when the first cannot be reached, and is sent once", async () => {
    const here = site(template(`ldap://127.0.0.1:${await freePort()} ${openldap.url} ${openldap.url}`));
    openldap.clearLog();
    const answer = await login(here, "alice", "not-hers");
    expect(outline(answer).slice(0, 3)).toEqual(["connection note", "connection ok", "user-bind failed"]);
    expect(openldap.binds().filter(Boolean)).toEqual([openldap.personDn("alice")]);
    expect(JSON.stringify(answer)).not.toContain("not-hers");
  });

  test.each([
    ["ours", "", "[servers]\ntimeout = 0.2"],
    ["the file's", "ldap.contextFactory.environment[com.sun.jndi.ldap.connect.timeout] = 200", ""],
  ])("goes to no second server once it was sent, and the timeout is %s", async (_, more, shirorc) => {
    openldap.clearLog();
    const answer = await login(site(template(`${await silentServer()} ${openldap.url}`, more), shirorc), "alice");
    expect(answer.verdict).toBe("unknown");
    expect(failure(answer).message).toContain("did not answer in 0.2 s");
    expect(openldap.binds()).toEqual([]);
  });

  test("is not sent if it is empty, although this server would accept it", async () => {
    openldap.clearLog();
    expect((await login(site(template()), "alice", "\n")).verdict).toBe("deny");
    expect(openldap.binds()).toEqual([]);
  });

  test("counts once towards a lock, whatever else is searched for", async () => {
    const answer = await login(site(activeDirectory({ more: suffix() })), "dave", "not-his");
    expect(nearMisses(answer)).toContain("probably the password");
    expect(samba.badPwdCount("dave")).toBe(1);
    samba.unlock("dave");
  });

  test("is not taken as refused by a server that speaks something else", async () => {
    const { url } = await rawServer((socket) => socket.end("HTTP/1.1 400 Bad Request\r\n\r\n"));
    expect((await login(site(template(url.replace("http", "ldap"))), "alice")).verdict).toBe("unknown");
  });
});

describe("the steps of a login", () => {
  test("go from the connection to the role", async () => {
    const answer = await login(site(activeDirectory({ more: suffix() })), "alice");
    const codes = ["connection", "user-bind", "service-bind", "search", "groups", "role", "roles"];
    expect(outline(answer)).toEqual(codes.map((code) => `${code} ok`));
  });

  test.each([
    ["disabled", "account-disabled", "is disabled"],
    ["expired", "account-expired", "has expired"],
    ["mustchange", "password-expired", "must be changed"],
    ["locked", "account-locked", "is locked"],
  ])("translate the state of the account %s", async (user, code, words) => {
    const answer = await login(site(activeDirectory({ more: suffix() })), user);
    expect(answer).toMatchObject({ verdict: "deny", reasons: [{ code }] });
    expect(failure(answer).message).toContain(words);
  });

  test("point out the groups that nearly give a role", async () => {
    const keys = [samba.groupDn("staff").toLowerCase(), samba.groupDn("developers").replaceAll(",", ", ")];
    keys.push(samba.groupDn("company"), `CN=Domain Users,CN=Users,${samba.base}`);
    const answer = await login(
      site(activeDirectory({ map: keys.map((key) => `"${key}":"admin"`).join(), more: suffix() })),
      "bob",
    );
    expect(answer).toMatchObject({ verdict: "allow", roles: [] });
    for (const words of ["only in letter case", "only in spaces", "nested group", "primary group"])
      expect(nearMisses(answer)).toContain(words);
  });

  test("point out a name that binds but that the search does not find", async () => {
    expect(nearMisses(await login(site(activeDirectory({ more: suffix() })), "frank"))).toContain(
      "frank.field@example.test",
    );
    const outside = await login(site(activeDirectory({ base: samba.groups, more: suffix() })), "alice");
    expect(outside.steps.find(({ code }) => code === "near-miss")).toMatchObject({
      line: 6,
      remedy: "Widen searchBase",
    });
  });

  test("point out a name that lacks its domain", async () => {
    expect(nearMisses(await login(site(activeDirectory()), "alice"))).toContain("without a domain");
  });

  test("point out a user whom the template does not reach", async () => {
    const answer = await login(site(template(openldap.url, service())), "erin");
    expect(answer.verdict).toBe("deny");
    expect(nearMisses(answer)).toContain("uid=erin,ou=contractors");
  });

  test("name the line of a search base that does not exist", async () => {
    const answer = await login(site(activeDirectory({ base: `OU=Nowhere,${samba.base}`, more: suffix() })), "alice");
    expect(failure(answer)).toMatchObject({ code: "search", line: 6 });
  });
});

describe("the service account", () => {
  /** An ActiveDirectoryRealm on OpenLDAP, whose log shows what it sends. */
  const searching = (url, password = openldap.service.password, base = openldap.people) => `[main]
ad = ${SHIRO}realm.activedirectory.ActiveDirectoryRealm
ad.url = ${url}
ad.systemUsername = ${openldap.service.dn}
ad.systemPassword = ${password}
ad.searchBase = ${base}
ad.searchFilter = (uid={0})
`;
  const open = async (ini) => {
    const manager = await loadSecurityManager(site(ini).path(), { connect: true });
    onTestFinished(() => manager.close());
    return async (user) => (await manager.lookUp(user)).hasRole("admin");
  };
  const many = Array.from({ length: 30 }, (_, number) => `user${number}`);

  test("is tried once if it is refused", async () => {
    const isAdmin = await open(searching(openldap.url, "not-its"));
    openldap.clearLog();
    const results = [...(await Promise.allSettled(many.map(isAdmin))), ...(await Promise.allSettled([isAdmin("bob")]))];
    expect(new Set(results.map(({ status }) => status))).toEqual(new Set(["rejected"]));
    expect(openldap.binds()).toEqual([openldap.service.dn]);
  });

  test("shares a few connections, and binds again after a restart", async () => {
    const isAdmin = await open(searching(openldap.url));
    openldap.clearLog();
    expect(await Promise.all(many.map(isAdmin))).not.toContain(true);
    expect(openldap.binds().length).toBeLessThanOrEqual(4);

    await openldap.stop();
    const during = await isAdmin("alice").catch((error) => error);
    await openldap.start();
    expect(during).toMatchObject({ name: "ShiroError" });
    openldap.clearLog();
    expect(await isAdmin("bob")).toBe(false);
    expect(openldap.binds()).toEqual([openldap.service.dn]);
  });

  test("searches again if its idle connection turns out to be dead", async () => {
    let dead = new Set();
    const relay = await rawServer((socket) => {
      const upstream = connect(openldap.port, "127.0.0.1");
      socket.on("data", (data) => (dead.has(socket) ? socket.destroy() : upstream.write(data)));
      socket.on("close", () => upstream.destroy());
      upstream.pipe(socket);
    });
    const isAdmin = await open(searching(relay.url.replace("http", "ldap")));
    await isAdmin("alice");
    dead = new Set(relay.open);
    expect(await isAdmin("bob")).toBe(false);
  });

  test("follows no referral, and a search that is cut short is unknown", async () => {
    const elsewhere = await rawServer(() => {});
    const base = `ou=partners,${openldap.base}`;
    const ref = `${elsewhere.url.replace("http", "ldap")}/ou=far,${base}`;
    openldap.add(ldif(base, { objectClass: "organizationalUnit", ou: "partners" }));
    openldap.add(ldif(`ou=far,${base}`, { objectClass: ["referral", "extensibleObject"], ou: "far", ref }));
    const ask = (ini) => site(ini).json(["check-role", "alice", "admin", "--connect"]);
    const unknown = (code) => ({
      verdict: "unknown",
      reasons: expect.arrayContaining([expect.objectContaining({ code })]),
    });

    expect(await ask(searching(openldap.url, undefined, base))).toMatchObject(unknown("referral"));
    expect(elsewhere.open.size).toBe(0);
    expect(await ask(`${searching(openldap.url)}ad.searchFilter = (|(uid={0})(sn=*))`)).toMatchObject(
      unknown("cut-short"),
    );
  });
});

describe("the list of users", () => {
  test("is read in pages", async () => {
    const base = `ou=crowd,${openldap.base}`;
    const person = (uid) => ldif(`uid=${uid},${base}`, { objectClass: "account", uid });
    const names = Array.from({ length: 510 }, (_, number) => `member${number}`);
    openldap.add(ldif(base, { objectClass: "organizationalUnit", ou: "crowd" }) + names.map(person).join(""));
    const here = site(template(openldap.url, service()).replace(openldap.people, base));
    const { code, stdout } = await here.run(["who-can", "/", "--connect", "--json"]);
    expect(code).toBe(0);
    expect(new Set(stdout.match(/member\d+/g))).toEqual(new Set(names));
  });

  test("has the roles of Active Directory, and everyone else who can log in", async () => {
    const here = site(activeDirectory({ base: samba.base, more: suffix() }));
    const admins = await whoCan(here, "/admin/x");
    expect(admins.code).toBe(0);
    expect(admins.stdout.match(/^(alice|bob|frank) /gm)).toEqual(["alice "]);
    expect((await whoCan(site(activeDirectory({ more: suffix() })), "/x")).stdout).toMatch(/^Administrator /m);
  });

  test("uses the name that the filter looks for", async () => {
    const byShortName = site(activeDirectory({ more: "ad.searchFilter = (&(objectClass=user)(sAMAccountName={0}))" }));
    expect((await whoCan(byShortName, "/admin/x")).stdout).toMatch(/^alice /m);
    expect((await whoCan(site(activeDirectory()), "/admin/x")).stdout).toMatch(/^alice@corp\.example\.test /m);
  });

  test.each([
    ["a filter that cannot be inverted", () => activeDirectory({ more: "ad.searchFilter = (cn=*{0}*)" })],
    ["no service account", () => template()],
  ])("is unknown with %s", async (_, ini) => {
    expect(await whoCan(site(ini()), "/x")).toMatchObject({ code: 3, stdout: expect.stringContaining("cannot list") });
  });
});

describe("all spellings of a name are one user", () => {
  const principals = async (ini, shiro, user, spellings) => {
    const security = await createSecurity(site(ini).path(), { connect: true, shiro });
    onTestFinished(() => security.close());
    const names = new Set();
    for (const spelling of spellings) {
      const subject = await security.getSubject();
      await subject.login(spelling, passwordOf(user));
      names.add(subject.principal);
    }
    return [...names];
  };

  test("in OpenLDAP, with or without a service account", async () => {
    for (const more of ["", service()])
      expect(
        await principals(template(openldap.url, more), 1, "alice", ["ALICE", " alice ", "ａlice", "\\61lice"]),
      ).toEqual(["alice"]);
  });

  test("in Active Directory", async () => {
    const spellings = [
      `${samba.domain}/People/Frank Field`,
      "corp\\frank",
      `frank@${samba.domain}`,
      "Frank.Field@example.test",
      samba.personDn("Frank Field"),
    ];
    expect(await principals(activeDirectory(), 1, "frank", spellings)).toHaveLength(1);
  });
});

test.each([
  ["ldap.contextFactory.authenticationMechanism = GSSAPI", "GSSAPI"],
  ["ldap.contextFactory.environment[java.naming.ldap.factory.socket] = com.example.Sockets", "factory.socket"],
  ["ldap.contextFactory.url = ldap:///dc=example,dc=test", "DNS"],
])("%s is unknown", async (line, words) => {
  const { verdict, reasons } = await login(site(template(openldap.url, line)), "alice");
  expect([verdict, reasons[0].line, reasons[0].message]).toEqual(["unknown", 5, expect.stringContaining(words)]);
});
