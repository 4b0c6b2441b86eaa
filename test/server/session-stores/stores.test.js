import { statSync } from "node:fs";
import { describe, expect, onTestFinished, test } from "vitest";
import { memoryStore, sqliteStore } from "../../../src/sessions.ts";
import { storeContract, stored } from "../../support/store-contract.js";
import { ACCOUNTS, workspace } from "../../support/workspace.js";

function openSqlite(file = workspace().path("sessions.db")) {
  const store = sqliteStore(file);
  onTestFinished(() => store.close());
  return store;
}

describe("in memory", () => {
  storeContract(memoryStore);

  test("past its capacity the one unused longest goes", async () => {
    const store = memoryStore({ capacity: 2 });
    const [a, b, c] = ["a", "b", "c"].map((user) => stored(user, 0));
    for (const session of [a, b]) await store.create(session, 1);
    await store.touch(a.key, 5000);
    await store.create(c, 1);
    expect((await store.list(5000)).map(({ user }) => user)).toEqual(["a", "c"]);
  });

  test("made-up names cannot push a lock out", async () => {
    const [store, limit] = [memoryStore({ capacity: 2 }), { failures: 1, lockTime: 1000 }];
    const attempt = (account) => ({ account, id: "1", exists: account === "real", deadline: 500 });
    for (const account of ["real", "x", "y", "z"]) await store.endAttempt(attempt(account), "failure", limit, 0);
    expect(await store.beginAttempt(attempt("real"), limit, 1)).toBe("locked");
  });
});

describe("in SQLite", () => {
  storeContract(openSqlite);

  test("the file is private, and a realm database is not taken for it", async () => {
    const space = workspace(ACCOUNTS);
    openSqlite(space.path("sessions.db"));
    expect(statSync(space.path("sessions.db")).mode & 0o777).toBe(0o600);
    await space.run(["export-sqlite", space.path("realm.db")]);
    expect(() => sqliteStore(space.path("realm.db"))).toThrow(/something other than sessions/);
  });
});
