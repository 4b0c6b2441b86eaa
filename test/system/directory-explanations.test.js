// Names and setups that a directory treats in an unexpected way, and what we then say and send.
import { afterAll, beforeAll, expect, test } from "vitest";
import { connected, site } from "../support/connected.js";
import { ldapClient } from "../support/directories/tools.js";
import { passwordOf, startOpenldap, startSamba } from "../support/directories.js";
import { freePort } from "../support/servers.js";
import { SHIRO, workspace } from "../support/workspace.js";

let openldap;
let samba;
beforeAll(async () => {
  openldap = await startOpenldap();
  samba = await startSamba();
});
afterAll(() => Promise.all([openldap?.remove(), samba?.remove()]));

const template = (url = openldap.url) => `ldap = ${SHIRO}realm.ldap.DefaultLdapRealm
ldap.userDnTemplate = uid={0},${openldap.people}
ldap.contextFactory.url = ${url}
ldap.contextFactory.systemUsername = ${openldap.service.dn}
ldap.contextFactory.systemPassword = ${openldap.service.password}`;

const domain = (service = samba.service.principal) => `ad = ${SHIRO}realm.activedirectory.ActiveDirectoryRealm
ad.url = ${samba.url}
ad.systemUsername = ${service}
ad.systemPassword = ${samba.service.password}
ad.searchBase = ${samba.people}
ad.groupRolesMap = "${samba.groupDn("staff")}":"staff"`;

const domainOnOpenldap = () => `ad = ${SHIRO}realm.activedirectory.ActiveDirectoryRealm
ad.url = ${openldap.url}
ad.systemUsername = ${openldap.service.dn}
ad.systemPassword = ${openldap.service.password}
ad.searchBase = ${openldap.people}
ad.searchFilter = (uid={0})
ad.groupRolesMap = "${openldap.groupDn("staff")}":"staff"`;

const login = (files, user, password = passwordOf(user)) =>
  workspace(files).json(["login", user, "--connect"], { stdin: password });
const failure = ({ steps }) => steps.find(({ outcome }) => outcome === "failed");
const lineOf = (ini, key) => ini.split("\n").findIndex((line) => line.startsWith(key)) + 1;

test("the gateway sends no password under a name that it cannot trace to its account", async () => {
  const ini = site(domain());
  const read = ldapClient(samba.url, samba.service);
  const [, guid] = /objectGUID:: (.+)/.exec(read("ldapsearch", ["-b", samba.personDn("dave"), "objectGUID"]));
  const names = [
    `dave@${samba.domain}\0one`,
    "CORP\\dave\0two",
    `${samba.domain}/People\ndave`,
    `<GUID=${Buffer.from(guid, "base64").toString("hex")}>;CN=three`,
  ];
  const stdin = names.map((user) => JSON.stringify({ user, password: "dave-secret" })).join("\n");
  const { stdout } = await workspace(ini).run(["batch", "--connect", "--shiro", "1"], { stdin });
  expect(stdout.match(/^\{"verdict":"allow"/gm)).toHaveLength(names.length);

  const gateway = await connected(ini, { retryLimit: 2, shiro: 1 });
  for (const name of names) expect(await gateway.attempt(name, "dave-secret")).toBe(401);
  for (const name of names) await gateway.attempt(name, "wrong");
  expect(samba.badPwdCount("dave")).toBe(0);
});

test("without a service account, the gateway's log has the state of an account but not its name", async () => {
  const gateway = await connected(site(domain().replace(/^ad\.system.*\n/gm, "")));
  await gateway.attempt(`disabled@${samba.domain}`, "disabled-secret");
  expect(gateway.logged("login-failure")[0].detail).toBe("the account is disabled (Active Directory's code 533)");
});

test("a service account without a domain is pointed out", async () => {
  const ini = site(`${domain(samba.service.name)}\nad.principalSuffix = @${samba.domain}`);
  expect(failure(await login(ini, "bob"))).toMatchObject({
    code: "service-bind",
    line: lineOf(ini, "ad.systemUsername"),
    remedy: expect.stringContaining("name@domain"),
  });
});

test("a certificate for another host is shown with the names that it has", async () => {
  const shirorc = `[servers]\nca = ${openldap.ca}\n[addresses]\nldap = 127.0.0.1:${openldap.securePort}`;
  const answer = await login({ "shiro.ini": site(template("ldaps://127.0.0.2")), ".shirorc": shirorc }, "bob");
  expect(failure(answer).message).toMatch(/is not for 127\.0\.0\.2, but for 127\.0\.0\.1$/);
});

test("a memberOf that Shiro does not receive is pointed out, and so is a name that is no DN", async () => {
  const notes = async (user) => JSON.stringify((await login(site(`${template()}\n${domainOnOpenldap()}`), user)).steps);
  expect(await notes("bob")).toContain("memberof overlay");
  expect(await notes("dave")).not.toContain("memberof overlay");
  expect(failure(await login(site(domainOnOpenldap()), "bob")).remedy).toContain("a whole DN");
});

test("roles are cited at the line that gives them, and not at the realm that has the account", async () => {
  const ini = site(`${template()}\n${domain()}\nad.principalSuffix = @${samba.domain}`);
  const { stdout } = await workspace(ini).run(["check-url", "/admin/x", "--user", "bob", "--connect"]);
  expect(stdout).toContain(`bob has staff (shiro.ini:${lineOf(ini, "ad.groupRolesMap")})`);
});

test("diff gives one reason for all the users whose accounts it cannot see", async () => {
  const space = workspace({ "shiro.ini": site(template()), "new.ini": site(domainOnOpenldap()) });
  const { code, stdout } = await space.run(["diff", space.path(), space.path("new.ini"), "--connect"]);
  expect(code).toBe(3);
  expect(stdout.match(/only a login can tell.*\n.*/g)).toEqual([
    expect.stringMatching(/likewise for \d+ other users\n +Try the user's password/),
  ]);
});

test("diff names only the settings that differ when the server of one side is down", async () => {
  const down = site(template(`ldap://127.0.0.1:${await freePort()}`));
  const space = workspace({ "shiro.ini": site(template()), "new.ini": down });
  const { code, stdout } = await space.run(["diff", space.path(), space.path("new.ini"), "--connect"]);
  expect([code, stdout.match(/\S+(?= differs)/g).sort()]).toEqual([3, ["ldap", "ldap.contextFactory.url"]]);
});
