import { appendFileSync, chmodSync, renameSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import Sqlite from "better-sqlite3";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { WatchedFiles } from "../../../src/server/enforcement/watched-files.ts";
import { SITE, soon } from "../../support/http.js";
import { enforced } from "../../support/reloading.js";
import { ACCOUNTS, SHIRO, workspace } from "../../support/workspace.js";

const TYPO = "/x = nonsense\n";
const RULES = SITE.replace(ACCOUNTS, "");
const withoutBob = (text) => text.replace(/^(user\.)?bob =.*\n/m, "");
const realmIn = (kind, file) =>
  RULES.replace("[urls]", `r = ${SHIRO}realm.text.${kind}\nr.resourcePath = ${file}\n[urls]`);
const PROPERTIES = "user.bob = bob-secret\nuser.ann = ann-secret\n";

async function withSqlite(files = {}) {
  const space = workspace({ "shiro.ini": SITE, ...files });
  await space.run(["export-sqlite", space.path("realm.db"), "--keep-passwords"]);
  const database = new Sqlite(space.path("realm.db"));
  onTestFinished(() => void database.close());
  return { space, database };
}

describe("a removed user is shut out", () => {
  const check = async (live, edit) => {
    const bob = await live.loggedIn("bob");
    await edit();
    await soon(async () => expect((await live.security.getSubject(bob)).isGuest).toBe(true));
    expect(await live.attempt("bob")).toBe("credentials");
    expect(await live.attempt("ann")).toBe("ok");
  };

  test.for([
    ["the config has a typo", { "shiro.ini": SITE }, { "shiro.ini": withoutBob(SITE) + TYPO }],
    ["a typo comes with a new password", { "shiro.ini": SITE }, { "shiro.ini": SITE.replace("bob-s", "x") + TYPO }],
    [
      "the rules beside --realm have a typo",
      { "shiro.ini": RULES, "realm.ini": ACCOUNTS },
      { "shiro.ini": RULES + TYPO, "realm.ini": withoutBob(ACCOUNTS) },
    ],
    [
      "the file of --realm has a typo",
      { "shiro.ini": RULES, "realm.ini": SITE },
      { "realm.ini": withoutBob(SITE) + TYPO },
    ],
    [
      ".shirorc has a typo",
      { "shiro.ini": SITE, ".shirorc": "version = 1\n" },
      { "shiro.ini": withoutBob(SITE), ".shirorc": "[nonsense]\n" },
    ],
    [
      "the config that names the realm's file has a typo",
      { "shiro.ini": realmIn("IniRealm", "users.ini"), "users.ini": ACCOUNTS },
      { "shiro.ini": realmIn("IniRealm", "users.ini") + TYPO, "users.ini": withoutBob(ACCOUNTS) },
    ],
    [
      "the realm's properties have a typo",
      { "shiro.ini": realmIn("PropertiesRealm", "users.properties"), "users.properties": PROPERTIES },
      { "users.properties": `${withoutBob(PROPERTIES)}usr.cy = x\n` },
    ],
    [
      "the edit damages the header of [users]",
      { "shiro.ini": SITE },
      { "shiro.ini": withoutBob(SITE).replace("[users]", "[users") + TYPO },
    ],
  ])("while %s", async ([, files, edits]) => {
    const space = workspace(files);
    const live = await enforced(space.path(), { realm: files["realm.ini"] && space.path("realm.ini") });
    await check(live, async () => {
      for (const [name, text] of Object.entries(edits)) space.write(name, text);
      await live.sees("reload-failure");
    });
  });

  test("with the file's last line, while .shirorc has a typo, and an edit to the rules takes effect too", async () => {
    const users = "[users]\nann = ann-secret\n";
    const space = workspace({ "shiro.ini": `${RULES}${users}bob = bob-secret\n`, ".shirorc": "version = 1\n" });
    const live = await enforced(space.path());
    await check(live, () => {
      space.write(".shirorc", "[nonsense]\n");
      space.write("shiro.ini", RULES + users);
    });
    space.write("shiro.ini", `[urls]\n/** = authc\n${users}`);
    await live.policy.reload();
    expect(live.policy.last.engine.config.urls.rules).toHaveLength(1);
  });

  test("who was the only one in the file of --realm", async () => {
    const space = workspace({ "shiro.ini": RULES, "realm.ini": "[users]\nbob = bob-secret\n" });
    const live = await enforced(space.path(), { realm: space.path("realm.ini") });
    space.write("realm.ini", "[users]\n");
    await live.policy.reload();
    expect(await live.attempt("bob")).toBe("credentials");
  });

  test("by a broken edit, and does not get the session back when the edit is undone", async () => {
    const space = workspace(SITE);
    const live = await enforced(space.path(), { watch: false });
    const bob = await live.loggedIn("bob");
    for (const text of [withoutBob(SITE) + TYPO, SITE]) {
      space.write("shiro.ini", text);
      await live.policy.reload();
    }
    expect([(await live.security.getSubject(bob)).isGuest, await live.attempt("bob")]).toEqual([true, "ok"]);
  });

  test("and stays so when the broken file is then emptied", async () => {
    const space = workspace(SITE);
    const live = await enforced(space.path());
    for (const text of [withoutBob(SITE) + TYPO, ""]) {
      space.write("shiro.ini", text);
      await live.policy.reload();
      expect([await live.attempt("bob"), await live.attempt("ann")]).toEqual(["credentials", "ok"]);
    }
  });

  test.for([
    ["is gone", (space) => rmSync(space.path())],
    [
      "never stops changing",
      (space) => {
        const timer = setInterval(() => appendFileSync(space.path(), "#\n"), 20);
        onTestFinished(() => clearInterval(timer));
      },
    ],
  ])("while the rules file %s", async ([, spoil]) => {
    const space = workspace({ "shiro.ini": RULES, "realm.ini": ACCOUNTS });
    await check(await enforced(space.path(), { realm: space.path("realm.ini") }), () => {
      spoil(space);
      space.write("realm.ini", withoutBob(ACCOUNTS));
    });
  });

  test("when the SQLite file is replaced while the rules have a typo", async () => {
    const { space } = await withSqlite({ "next.ini": withoutBob(SITE) });
    await space.run(["export-sqlite", space.path("next.db"), "--keep-passwords", "-c", space.path("next.ini")]);
    await check(await enforced(space.path(), { realm: space.path("realm.db") }), () => {
      space.write("shiro.ini", SITE + TYPO);
      renameSync(space.path("next.db"), space.path("realm.db"));
    });
  });

  test("when the SQLite file never stops changing", async () => {
    const { space, database } = await withSqlite();
    await check(await enforced(space.path("realm.db")), () => {
      const timer = setInterval(() => database.exec("insert into roles values (hex(randomblob(8)))"), 50);
      onTestFinished(() => clearInterval(timer));
      database.exec("delete from users where username = 'bob'");
    });
  });

  test("by an edit that keeps the file's size and modification time", async () => {
    const space = workspace(SITE);
    utimesSync(space.path(), 1, 1);
    await check(await enforced(space.path()), () => {
      space.write("shiro.ini", SITE.replace("bob =", "bib ="));
      utimesSync(space.path(), 1, 1);
    });
  });

  test("once an unreadable file is readable again", async () => {
    const space = workspace(SITE);
    chmodSync(space.folder, 0o755);
    const live = await enforced(space.path());
    await check(live, async () => {
      space.write("shiro.ini", withoutBob(SITE));
      const { mode } = statSync(space.path());
      chmodSync(space.path(), 0);
      // No mode keeps root from reading.
      const isRoot = process.geteuid() === 0;
      if (isRoot) process.seteuid(65534);
      await live.sees("reload-failure").finally(() => isRoot && process.seteuid(0));
      chmodSync(space.path(), mode);
    });
  });

  test("once the file that a new config names exists", async () => {
    const space = workspace(SITE);
    const live = await enforced(space.path());
    await check(live, async () => {
      space.write("shiro.ini", realmIn("IniRealm", "users.ini"));
      await live.sees("reload-failure");
      space.write("users.ini", withoutBob(ACCOUNTS));
    });
  });
});

test("an edit that does not load adds no user", async () => {
  const space = workspace(SITE);
  const live = await enforced(space.path());
  space.write("shiro.ini", SITE.replace("[roles]", "cy = cy-secret\n[roles]") + TYPO);
  await live.sees("reload-failure");
  expect([await live.attempt("cy"), await live.attempt("bob")]).toEqual(["credentials", "ok"]);
});

test("a file is seen only once it has stayed the same for a while, however often it is polled", () => {
  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 60_000 });
  onTestFinished(() => vi.useRealTimers());
  const space = workspace("old");
  const files = new WatchedFiles(true);
  const seen = () => [files.poll(), `${files.reading(() => false).read(space.path())}`];
  expect(seen()).toEqual([false, "old"]);
  for (const text of ["", "ha", "half", "half and half"]) {
    writeFileSync(space.path(), text);
    for (let poll = 0; poll < 4; poll++) {
      expect(seen()).toEqual([false, "old"]);
      vi.advanceTimersByTime(100);
    }
  }
  vi.advanceTimersByTime(100);
  expect(seen()).toEqual([true, "half and half"]);
});

test("a damaged file in the place of a SQLite realm leaves the last good one in force", async () => {
  const { space } = await withSqlite({ damaged: "x".repeat(5000) });
  const live = await enforced(space.path("realm.db"));
  renameSync(space.path("damaged"), space.path("realm.db"));
  await live.sees("reload-failure");
  expect(await live.attempt("bob")).toBe("ok");
});

test("a filter named locked is a fault in the rules like any other", async () => {
  const { space, database } = await withSqlite();
  const live = await enforced(space.path("realm.db"));
  database.exec("update filter_chains set filters = 'locked' where pattern = '/**'");
  await live.sees("reload-failure");
  await live.security.checkReady();
  expect(await live.attempt("bob")).toBe("ok");
});

test("a locked SQLite realm holds up only those who need it, and the node is not ready", async () => {
  const { space, database } = await withSqlite();
  const live = await enforced(space.path("realm.db"), { storeTimeout: 60_000 });
  const bob = await live.loggedIn("bob");
  database.exec("begin exclusive");
  const login = live.attempt("ann");
  await expect(live.security.checkReady()).rejects.toMatchObject({ code: "ERR_SHIRO_UNAVAILABLE" });
  expect((await live.security.getSubject(bob)).principal).toBe("bob");
  // This process holds the lock, so a login that blocked it could never succeed.
  database.exec("commit");
  expect(await login).toBe("ok");
  await live.security.checkReady();
});

test("a login gives up on a locked SQLite realm after storeTimeout", async () => {
  const { space, database } = await withSqlite();
  const { security } = await enforced(space.path("realm.db"), { storeTimeout: 50 });
  database.exec("begin exclusive");
  await expect((await security.getSubject()).login("bob", "bob-secret")).rejects.toMatchObject({ status: 503 });
});

test("an idle session keeps no replaced config alive", async () => {
  setFlagsFromString("--expose-gc");
  const collectGarbage = runInNewContext("gc");
  const space = workspace(SITE);
  const { security, loggedIn, policy } = await enforced(space.path());
  const { token } = await loggedIn("bob");
  await security.getSubject({ token });
  const users = new WeakRef(policy.last.stores()[0].realm.users);
  await policy.reload();
  await soon(async () => {
    await sleep(0);
    collectGarbage();
    expect(users.deref()).toBeUndefined();
  });
  expect((await security.getSubject({ token })).principal).toBe("bob");
});

test("a reload on demand reads a config that is not watched, and reports the outcome", async () => {
  const space = workspace(SITE);
  const live = await enforced(space.path(), { watch: false });
  for (const text of [withoutBob(SITE), withoutBob(SITE) + TYPO]) {
    space.write("shiro.ini", text);
    await live.policy.reload();
  }
  expect(live.events.map(({ type }) => type)).toEqual(["reload", "reload-failure"]);
  expect(await live.attempt("bob")).toBe("credentials");
});
