import { expect, test } from "vitest";
import { memoryStore } from "../../../src/sessions.ts";
import { secured } from "../../support/security.js";
import { stored } from "../../support/store-contract.js";
import { ACCOUNTS } from "../../support/workspace.js";

test.each([
  ["displaced sessions", 1, {}],
  ["live sessions", 1000, {}],
  ["remember-me tokens", 1, { rememberMe: true }],
])("one user's %s do not log others out", async (_, sessionsPerUser, options) => {
  const { security, loggedIn } = await secured(ACCOUNTS, { store: memoryStore({ capacity: 10 }), sessionsPerUser });
  const ann = await loggedIn("ann", { rememberMe: true });
  let bob;
  for (let i = 0; i < 50; i++) bob = await loggedIn("bob", options);
  const presented = [{ token: ann.token }, { rememberToken: ann.rememberToken }, { token: bob.token }];
  const subjects = await Promise.all(presented.map((tokens) => security.getSubject(tokens)));
  expect(subjects.map(({ principal }) => principal)).toEqual(["ann", "ann", "bob"]);
});

test("a full store makes room from expired sessions, and then from whoever has the most", async () => {
  const store = memoryStore({ capacity: 6 });
  await store.create(stored("gone", 0, { idleTimeout: 1 }), 10);
  for (const user of ["ann", "hog", "hog", "hog", "hog", "bob", "ann"]) await store.create(stored(user, 5), 10);
  expect((await store.list(5)).map(({ user }) => user).sort()).toEqual(["ann", "ann", "bob", "hog", "hog", "hog"]);
});

test("no flood of failed logins wipes a lock, or a real account's count", async () => {
  const [store, limit] = [memoryStore({ capacity: 2 }), { failures: 3, lockTime: 1000 }];
  const attempt = (account, exists) => ({ account, id: "1", exists, deadline: 500 });
  const fail = (account, exists) => store.endAttempt(attempt(account, exists), "failure", limit, 0);
  for (let i = 0; i < 3; i++) await Promise.all([fail("real", true), fail("made up", false)]);
  // The second is another spelling of the same name.
  for (const exists of [true, false]) await fail("respelt", exists);
  for (let i = 0; i < 100_010; i++) await fail(`flood${i}`, i < 5);
  await fail("respelt", true);
  for (const account of ["real", "made up", "respelt"])
    expect(await store.beginAttempt(attempt(account, true), limit, 1)).toBe("locked");
});
