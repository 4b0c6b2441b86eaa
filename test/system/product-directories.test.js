// The directory realms of Zeppelin and Knox, against real servers. test/conformance/README.md says who gave the answers.
import { readFileSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { loadSecurityManager } from "../../src/index.ts";
import { createSecurity } from "../../src/sessions.ts";
import { ODD_NAMES } from "../support/directories/people.js";
import { passwordOf, startOpenldap, startSamba } from "../support/directories.js";
import { addProductEntries } from "../support/product-directories.js";
import { workspace } from "../support/workspace.js";

const [candidates, ...SCENARIOS] = readFileSync(
  new URL("../conformance/products/directory-realms.jsonl", import.meta.url),
  "utf8",
)
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line));

const servers = {};
beforeAll(async () => {
  servers.openldap = await startOpenldap();
  addProductEntries(servers.openldap);
  servers.samba = await startSamba();
}, 120_000);
afterAll(() => Promise.all(Object.values(servers).map((server) => server.remove())));

function configOf(name, more = "") {
  const { ini, server } = SCENARIOS.find((scenario) => scenario.name === name);
  return ini.replace("@URL@", servers[server].url) + more;
}

function unknownOr(error, verdict) {
  if (error.code === "ERR_SHIRO_UNKNOWN") return "unknown";
  if (verdict && error.code === "ERR_SHIRO_AUTHENTICATION") return verdict;
  throw error;
}

function those(names, test) {
  try {
    return names.filter(test);
  } catch (error) {
    return unknownOr(error);
  }
}

/** Where the product hides a failed search behind an answer, or we cannot tell what Java sends, we say unknown. */
const UNKNOWN = {
  "Zeppelin: a base that does not exist": { roles: ["alice"] },
  "Zeppelin: no base for groups": { roles: ["alice"] },
  "Zeppelin: posix members read as DNs": { roles: ["alice"] },
  "Zeppelin: dynamic groups with a template": { roles: ["nobody"] },
  "Zeppelin: a group without the naming attribute": { roles: ["alice", "bob"] },
  "Zeppelin: no service account": { roles: ["alice"] },
  "Zeppelin: no authentication": { login: ["alice", "nobody"], roles: ["alice", "nobody"] },
  "Knox: a search by attribute": { login: ["open("] },
  "Knox: Active Directory": { login: ["open("] },
  "LdapGroupRealm: more groups than the server returns": { roles: ["bob"] },
  "LdapGroupRealm: no base": { roles: ["alice"] },
  "LdapGroupRealm: no service account": { roles: ["alice"] },
  "ActiveDirectoryGroupRealm: Zeppelin 0.6": { roles: ["star*", "al*"] },
};

describe("the recorded answers", () => {
  it.for(SCENARIOS)("$name", async ({ name, users }) => {
    const manager = await loadSecurityManager(workspace(configOf(name)).path(), { connect: true });
    onTestFinished(() => manager.close());
    for (const { user, password, login, principal = user, roles, permissions } of users) {
      const subject = await manager.lookUp(user);
      const ours = {
        user,
        login: await manager.login(user, password).then(
          (own) => own.principal,
          (error) => unknownOr(error, "deny"),
        ),
        roles: those(candidates.roles, (role) => subject.hasRole(role)),
        permissions: those(candidates.permissions, (permission) => subject.isPermitted(permission)),
      };
      const verdict = UNKNOWN[name]?.login?.includes(user) ? "unknown" : login;
      const lacksRoles = roles === "error" || UNKNOWN[name]?.roles?.includes(user);
      expect.soft(ours).toEqual({
        user,
        login: verdict === "allow" ? principal : verdict,
        roles: lacksRoles ? "unknown" : roles,
        permissions: lacksRoles ? "unknown" : permissions,
      });
    }
  });
});

const logIn = (folder, user, env) =>
  folder.run(["login", user, "--connect"], { stdin: passwordOf(user.toLowerCase()), env });

describe("login explains", () => {
  it.for([
    ["Zeppelin: a search by attribute", "bob", 'the key "Developers" differs from it only in letter case'],
    ["Knox: a search by attribute", "bob", "is in engineering, company only through a nested group"],
    ["Zeppelin: more groups than fit a page", "alice", "team-104, but Zeppelin reads only the first page of the 105"],
    ["Knox: no template for members", "alice", "is in admins, staff, but the realm looks for the member"],
    ["Zeppelin: a filter for groups that expects a DN", "alice", "{0} is the user's name and not the DN"],
    ["Zeppelin: roles that may log in", "carol", '"Staff" does not let in the role staff'],
    ["Zeppelin: a template, and no groups", "alice", "Set dir.authorizationEnabled = true"],
    ["Zeppelin: a search by attribute", "star*", "Zeppelin before 0.12.1 does not escape"],
    ["Knox: a search by attribute", "twin", "only the first can log in"],
    ["Knox: an expression that limits names", "carol", "principalRegex does not match carol"],
    ["Knox: Active Directory", "disabled", "the account is disabled"],
    ["LdapGroupRealm: a template and a base", "bob", "is in engineering only through a nested group"],
    ["RoleMappingLdapRealm: a map and a default", "ALICE", 'the key "alice" differs'],
    ["ActiveDirectoryGroupRealm: a suffix", "alice", "a note's permissions see only the roles that stand alone"],
  ])("%s, for %s", async ([name, user, text]) => {
    const { stdout, stderr } = await logIn(workspace(configOf(name)), user);
    expect(stdout).toContain(text);
    expect(stdout + stderr).not.toContain("-secret");
  });

  it("after sending the password once", async () => {
    servers.openldap.clearLog();
    await workspace(configOf("Zeppelin: roles that may log in")).run(["login", "bob", "--connect"], {
      stdin: "wrong",
    });
    expect(servers.openldap.binds().filter((dn) => dn.startsWith("uid=bob,"))).toHaveLength(1);
  });
});

describe("who-can", () => {
  const whoHas = (name, role) => workspace(configOf(name)).json(["who-can", "--role", role, "--connect"]);

  it.for([
    ["Zeppelin: a search by attribute", "developers", ["bob", "erin", "frank"]],
    ["Zeppelin: a template for users and one for members", "developers", ["bob"]],
    ["Zeppelin: posix groups", "operators", ["alice", "carol", "star*"]],
    ["Knox: dynamic groups", "contractors", ["erin"]],
    ["Zeppelin: the rule in chain", "company", ["bob", "carol", "frank"]],
    ["LdapGroupRealm: a template and a base", "engineering", ["carol"]],
    ["RoleMappingLdapRealm: a map and a default", "admin", ["alice"]],
    ["ActiveDirectoryGroupRealm: a suffix", "admin", ["alice"]],
  ])("%s lists those who have %s", async ([name, role, names]) => {
    const { users, unknown } = await whoHas(name, role);
    expect([users.map((user) => user.name).sort(), unknown]).toEqual([names, []]);
  });

  it("lists each odd name as it has to be typed into Knox", async () => {
    const { users } = await whoHas("Knox: a search by attribute", "staff");
    const names = users.map((user) => user.name);
    expect(names).toHaveLength(3 + ODD_NAMES.length - 1);
    expect(names).toEqual(expect.arrayContaining(["star*", "pat (ops)", "Doe, Jane", "open\\\\28", "张伟"]));
  });

  it("says so where a template takes the name apart", async () => {
    const { unknown } = await whoHas("Knox: an expression with groups", "admins");
    expect(unknown[0].code).toBe("unlisted-users");
  });
});

describe("a password in a credential store", () => {
  const topology = () => {
    const lines = configOf("Knox: a search by attribute")
      .replace("reader-secret", "${ALIAS=ldc-password}")
      .trim()
      .split("\n");
    const parameters = lines.slice(1).map((line) => {
      const [, name, value] = /^(\S+) = (.*)$/.exec(line);
      return `<param><name>main.${name}</name><value>${value}</value></param>`;
    });
    return `<topology><gateway><provider><role>authentication</role><name>ShiroProvider</name><enabled>true</enabled>
${parameters.join("\n")}<param name="urls./**" value="authcBasic"/></provider></gateway></topology>`;
  };
  const withStore = (name) => () =>
    configOf(name, "dir.hadoopSecurityCredentialPath = jceks://file/z\n").replace("reader-secret", "outdated");

  it.for([
    ["topology.xml", "SHIRO_SECRET_LDC_PASSWORD", topology],
    ["shiro.ini", "SHIRO_SECRET_LDAPREALM_SYSTEMPASSWORD", withStore("Zeppelin: a search by attribute")],
    ["shiro.ini", "SHIRO_SECRET_ACTIVEDIRECTORYREALM_SYSTEMPASSWORD", withStore("ActiveDirectoryGroupRealm: a suffix")],
  ])("of %s is unknown until %s is set", async ([file, variable, text]) => {
    const folder = workspace({ [file]: text() });
    const ask = (env) => folder.run(["check-role", "alice", "admin", "--connect", "-c", folder.path(file)], { env });
    expect(await ask({})).toMatchObject({ code: 3, stdout: expect.stringContaining(variable) });
    expect((await ask({ [variable]: "reader-secret" })).code).toBe(0);
  });
});

it.for([
  ["Knox: a search by attribute", 0],
  ["Knox: a base that does not exist", 3],
])("Knox looks up groups for a rule that asks for none: %s exits with %i", async ([name, code]) => {
  const folder = workspace(configOf(name, "[urls]\n/** = authcBasic\n"));
  const basic = `Authorization: Basic ${btoa("alice:alice-secret")}`;
  expect((await folder.run(["check-url", "/hive", "--user", "alice", "--connect"])).code).toBe(code);
  expect((await folder.run(["check-url", "/hive", "-H", basic, "--connect"])).code).toBe(code);
});

it("without --connect, nothing is sent and the answer offers it", async () => {
  servers.openldap.clearLog();
  const { code, stdout } = await workspace(configOf("Zeppelin: posix groups")).run([
    "check-role",
    "alice",
    "operators",
  ]);
  expect([code, servers.openldap.binds()]).toEqual([3, []]);
  expect(stdout).toContain("--connect");
});

it("Zeppelin does not start with a permissionsByRole that is no map", async () => {
  const folder = workspace(configOf("Zeppelin: posix groups", "dir.permissionsByRole = operators = *\n"));
  const { code, stdout } = await folder.run(["validate"]);
  expect(code).toBe(1);
  expect(stdout).toContain("dir.permissionsByRole is a map");
});

it("an outage is no refusal", async () => {
  const folder = workspace(configOf("Zeppelin: a search by attribute"));
  await servers.openldap.stop();
  onTestFinished(() => servers.openldap.start());
  expect([2, 3]).toContain((await logIn(folder, "alice")).code);
  expect([2, 3]).toContain((await folder.run(["check-role", "alice", "admin", "--connect"])).code);
});

it.for([
  ["knox", "Knox: a search by attribute", ["ALICE", "al*", "alice "]],
  ["zeppelin", "Zeppelin: a template for users and one for members", ["ALICE", "Alice", "alice "]],
])("%s has one retry count for all spellings of a name", async ([product, name, spellings]) => {
  const security = await createSecurity(workspace(configOf(name)).path(), { product, connect: true, retryLimit: 3 });
  onTestFinished(() => security.close());
  const attempt = async (user, password) => (await security.getSubject()).login(user, password);
  await attempt("alice", passwordOf("alice"));
  for (const user of spellings) await expect(attempt(user, "wrong")).rejects.toThrow();
  servers.openldap.clearLog();
  await expect(attempt("alice", passwordOf("alice"))).rejects.toThrow();
  expect(servers.openldap.binds().filter((dn) => dn.startsWith("uid=alice,"))).toEqual([]);
});
