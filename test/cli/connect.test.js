import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer } from "node:net";
import { describe, expect, onTestFinished, test } from "vitest";
import { loadSecurityManager } from "../../src/index.ts";
import { closedAddress, jdbcRealm, LOCAL_AND_URLS, ldapRealm, lines, verdictsIn } from "../support/connect.js";
import { BIN, workspace } from "../support/workspace.js";

const config = (address, more = "") =>
  `[main]\n${ldapRealm("ldap", `ldap://${address}`, "dc=test")}${jdbcRealm(address)}${more}${LOCAL_AND_URLS}`;

/** A listener that hangs up on everyone, and counts them. */
async function listener() {
  const seen = { connections: 0 };
  const server = createServer((socket) => {
    seen.connections += 1;
    socket.destroy();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close());
  return Object.assign(seen, { address: `127.0.0.1:${server.address().port}` });
}

describe("without --connect", () => {
  test("nothing connects, whatever .shirorc says under [serve]", async () => {
    const server = await listener();
    const space = workspace({ "shiro.ini": config(server.address), ".shirorc": "[serve]\nconnect = true\n" });
    for (const command of ["login kim", "check-perm kim a", "check-url /docs/1 -u kim", "show user kim", "who-can a"]) {
      const { code, stdout } = await space.run(command.split(" "), { stdin: "secret" });
      expect([code, stdout], command).toEqual([3, expect.stringContaining("Pass --connect")]);
    }
    const manager = await loadSecurityManager(space.path());
    await expect(manager.login("kim", "secret")).rejects.toMatchObject({ code: "ERR_SHIRO_UNKNOWN" });
    expect(server.connections).toBe(0);
  });

  test("an unknown does not offer it for a realm that it could not ask", async () => {
    const { code, stdout } = await workspace("[main]\nown = shop.UserRealm\n").run(["check-role", "kim", "admin"]);
    expect([code, stdout]).toEqual([3, expect.not.stringContaining("--connect")]);
  });

  test("no client is loaded", async () => {
    const report = "process.on('exit', () => console.error(Object.keys(require.cache).join('\\n')))";
    const space = workspace({ "shiro.ini": config(await closedAddress()), "preload.cjs": report });
    const loaded = (...args) =>
      spawnSync(process.execPath, ["-r", "./preload.cjs", BIN, ...args], { cwd: space.folder, encoding: "utf8" })
        .stderr;
    const client = /node_modules\/(ldapts|mysql2|pg)\//;
    expect(loaded("check-perm", "kim", "a")).not.toMatch(client);
    expect(loaded("validate")).not.toMatch(client);
    expect(loaded("check-perm", "kim", "a", "--connect")).toMatch(client);
  });
});

test("validate and the edits do not connect, and say so", async () => {
  const server = await listener();
  const space = workspace(config(server.address));
  for (const command of ["validate", "role grant admin doc:read"]) {
    const { stdout, stderr } = await space.run([...command.split(" "), "--connect"]);
    expect(stderr).toContain("--connect is ignored");
    expect(stdout + stderr).not.toContain("Pass --connect");
  }
  expect(server.connections).toBe(0);
});

test("a question about roles does not reach a directory that gives none", async () => {
  const server = await listener();
  const space = workspace(`[main]\n${ldapRealm("ldap", `ldap://${server.address}`, "dc=test")}${LOCAL_AND_URLS}`);
  expect((await space.run(["check-role", "kim", "admin", "--connect"])).code).toBe(1);
  expect(server.connections).toBe(0);
});

describe("in an outage", () => {
  test("a question is unknown, and names the server", async () => {
    const address = await closedAddress();
    const space = workspace({ "shiro.ini": config(address), "a.test.ini": "[user kim]\ndeny = doc:read\n" });
    const commands = ["login kim", "check-perm kim a", "check-role kim a", "check-url /docs/1 -u kim", "show users"];
    const more = ["show user kim", "what-can kim", "who-can a", "who-can --role a", "who-can /docs/1", "test"];
    for (const command of [...commands, ...more, `diff ${space.path()} ${space.path()}`]) {
      const { code, stdout, stderr } = await space.run([...command.split(" "), "--connect", "--json"], { stdin: "x" });
      expect([code, stdout], command).toEqual([3, expect.stringContaining('"unavailable"')]);
      expect(stderr).toMatch(new RegExp(`connecting to \\S+${address}`));
    }
  });

  test("no file is written", async () => {
    const space = workspace(config(await closedAddress()));
    for (const command of ["report -o", "export-sqlite", "export-sql", "export-ini", "test --generate"])
      expect((await space.run([...command.split(" "), space.path("out"), "--connect"])).code, command).toBe(2);
    expect(existsSync(space.path("out"))).toBe(false);
  });

  test.each([
    ["securityManager.realms = $iniRealm, $db", ["allow", "unknown", "allow", "allow", "unknown"]],
    ["securityManager.realms = $db, $iniRealm", ["allow", "unknown", "unknown", "unknown", "unknown"]],
    [
      "all = org.apache.shiro.authc.pam.AllSuccessfulStrategy\nsecurityManager.authenticator.authenticationStrategy = $all\nsecurityManager.realms = $db, $iniRealm",
      ["unknown", "unknown", "unknown", "unknown", "unknown"],
    ],
  ])("another realm's answer stands only where it is certain: %s", async (order, expected) => {
    const stdin = lines(
      { user: "root", password: "root-secret" },
      { user: "root", password: "wrong" },
      { user: "root", role: "admin" },
      { user: "root", permission: "doc:read" },
      { user: "root", role: "staff" },
    );
    const space = workspace(config(await closedAddress(), `${order}\n`));
    expect(verdictsIn(await space.run(["batch", "--connect"], { stdin }))).toEqual(expected);
  });

  test("the library throws ERR_SHIRO_UNAVAILABLE", async () => {
    const manager = await loadSecurityManager(workspace(config(await closedAddress())).path(), { connect: true });
    const unavailable = { code: "ERR_SHIRO_UNAVAILABLE" };
    await expect(manager.login("kim", "secret")).rejects.toMatchObject(unavailable);
    const subject = await manager.lookUp("kim");
    expect(() => subject.hasRole("admin")).toThrow(expect.objectContaining(unavailable));
    await manager.close();
  });
});
