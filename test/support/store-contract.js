// What every session store must do.
import { randomUUID } from "node:crypto";
import { expect, test } from "vitest";
import { keyOf, newToken } from "../../src/server/session-stores/tokens.ts";

const MINUTE = 60_000;
const LIMIT = { failures: 3, lockTime: MINUTE };

export function stored(user, createdAt, more = {}) {
  const kind = more.kind ?? "session";
  const times = { createdAt, lastSeenAt: createdAt, idleTimeout: MINUTE, expiresAt: createdAt + 3 * MINUTE };
  return { key: keyOf(newToken(kind, user)), kind, user, ...times, credential: "tag", attributes: {}, ...more };
}

/** `open` makes an empty store. Stores are told the time, so no test waits. */
export function storeContract(open) {
  const now = Date.now();
  const attempt = (account = "a") => ({ account, id: randomUUID(), exists: true, deadline: now + 30_000 });
  const fail = async (store, at = now) => {
    const one = attempt();
    const state = await store.beginAttempt(one, LIMIT, at);
    if (state === "begun") await store.endAttempt(one, "failure", LIMIT, at);
    return state;
  };

  test("gives back what it was given, until that is removed", async () => {
    const store = await open();
    const session = stored("zoë {x}'\"", now, { attributes: { a: '"1"' }, rememberKey: "r" });
    await store.create(session, 10);
    expect(await store.touch(session.key, now)).toMatchObject(session);
    expect(await store.remove(session.key)).toMatchObject(session);
    expect([await store.touch(session.key, now), await store.remove(session.key)]).toEqual([undefined, undefined]);
  });

  test("use puts off the idle timeout, but not the absolute one", async () => {
    const store = await open();
    const [used, idle] = [stored("ann", now), stored("ann", now)];
    for (const session of [used, idle]) await store.create(session, 10);
    for (const seconds of [59, 118, 177]) expect(await store.touch(used.key, now + seconds * 1000)).toBeDefined();
    expect(await store.touch(idle.key, now + MINUTE)).toBeUndefined();
    expect(await store.touch(used.key, now + 3 * MINUTE)).toBeUndefined();
    await store.sweep(now + 3 * MINUTE);
    expect(await store.list(now + 3 * MINUTE)).toEqual([]);
  });

  test("a peek does not put off the idle timeout", async () => {
    const store = await open();
    const session = stored("ann", now);
    await store.create(session, 10);
    expect(await store.peek(session.key, now + 59_000)).toMatchObject(session);
    expect(await store.peek(session.key, now + MINUTE)).toBeUndefined();
  });

  test("attributes set at once are all kept, and none brings a removed session back", async () => {
    const store = await open();
    const session = stored("ann", now, { attributes: { gone: "0" } });
    await store.create(session, 10);
    const names = ["a", "b", "__proto__"];
    await Promise.all([
      ...names.map((name) => store.setAttribute(session.key, name, "1", now)),
      store.setAttribute(session.key, "gone", undefined, now),
    ]);
    expect(Object.keys((await store.touch(session.key, now)).attributes).sort()).toEqual(names.toSorted());
    await store.remove(session.key);
    expect(await store.setAttribute(session.key, "a", "2", now)).toBe(false);
    expect(await store.touch(session.key, now)).toBeUndefined();
  });

  test("past the limit the oldest is displaced, however lately it was used, and can still be told so", async () => {
    const store = await open();
    const [first, second, third] = [0, 1, 2].map((i) => stored("ann", now + i));
    for (const session of [first, second, stored("bob", now), stored("ann", now, { kind: "remember" })])
      expect(await store.create(session, 2)).toEqual([]);
    await store.touch(first.key, now + 5000);
    expect(await store.create(third, 2)).toEqual([first.key]);
    expect(await store.touch(first.key, now + 5000)).toMatchObject({ displaced: true });
    expect(await store.setAttribute(first.key, "a", "1", now + 5000)).toBe(false);
    const live = (await store.list(now + 5000, "ann")).filter(({ kind }) => kind === "session");
    expect(live.map(({ key }) => key).sort()).toEqual([second.key, third.key].sort());
    expect(await store.list(now + 5000)).toHaveLength(4);
  });

  test("of 20 sessions made at once under a limit of one, one is left", async () => {
    const store = await open();
    await Promise.all(Array.from({ length: 20 }, () => store.create(stored("ann", now), 1)));
    expect(await store.list(now, "ann")).toHaveLength(1);
  });

  test("anonymous sessions crowd out only each other", async () => {
    const store = await open();
    await store.create(stored("ann", now), 1);
    for (let i = 0; i < 20; i++) await store.create(stored(null, now + i), 3);
    const left = (await store.list(now + 20)).map(({ user, createdAt }) => `${user} ${createdAt - now}`);
    expect(left.sort()).toEqual(["ann 0", "null 17", "null 18", "null 19"]);
  });

  test("failures lock an account until the time is up, or it is unlocked", async () => {
    const store = await open();
    for (const expected of ["begun", "begun", "begun", "locked"]) expect(await fail(store)).toBe(expected);
    expect(await store.beginAttempt(attempt("other"), LIMIT, now)).toBe("begun");
    expect(await fail(store, now + MINUTE - 1)).toBe("locked");
    expect([await store.unlock("a"), await store.unlock("a")]).toEqual([true, false]);
    for (let i = 0; i < 3; i++) expect(await fail(store)).toBe("begun");
    expect(await fail(store, now + MINUTE)).toBe("begun");
  });

  test("only a user's latest displaced sessions are kept, so that they cannot fill the store", async () => {
    const store = await open();
    const [other, ...own] = [stored("bob", now), ...Array.from({ length: 110 }, (_, i) => stored("ann", now + i))];
    for (const session of [other, stored("bob", now + 1), ...own]) await store.create(session, 1);
    const found = await Promise.all([other, own[0], own[108], own[109]].map(({ key }) => store.touch(key, now + 200)));
    expect(found.map((one) => one && (one.displaced ?? false))).toEqual([true, undefined, true, false]);
  });

  test("in a fixed window, spaced-out failures do not add up, and a lock lasts its whole time", async () => {
    const [store, limit] = [await open(), { ...LIMIT, fixedWindow: true }];
    const states = [];
    for (const seconds of [0, 40, 80, 120, 130, 189, 190]) {
      const [one, at] = [{ ...attempt(), deadline: now + 5 * MINUTE }, now + seconds * 1000];
      states.push(await store.beginAttempt(one, limit, at));
      if (states.at(-1) === "begun") await store.endAttempt(one, "failure", limit, at);
    }
    expect(states).toEqual([...Array(5).fill("begun"), "locked", "begun"]);
  });

  test("look-ups made at once each get their own session, and see a change or a removal at once", async () => {
    const store = await open();
    const sessions = Array.from({ length: 120 }, (_, i) => stored(`user${i}`, now));
    await Promise.all(sessions.map((session) => store.create(session, 1)));
    const lookUp = () => Promise.all([...sessions, sessions[0]].map(({ key }) => store.touch(key, now)));
    expect((await lookUp()).map(({ user }) => user)).toEqual([...sessions.map(({ user }) => user), "user0"]);
    await Promise.all([store.remove(sessions[0].key), store.setAttribute(sessions[1].key, "é\0/", '"\u2028😀"', now)]);
    const [removed, changed, same] = await lookUp();
    expect([removed, changed.attributes, same.user]).toEqual([undefined, { "é\0/": '"\u2028😀"' }, "user2"]);
  });

  test("a success clears the count", async () => {
    const store = await open();
    for (let i = 0; i < 2; i++) await fail(store);
    const right = attempt();
    await store.beginAttempt(right, LIMIT, now);
    await store.endAttempt(right, "success", LIMIT, now);
    for (const expected of ["begun", "begun", "begun", "locked"]) expect(await fail(store)).toBe(expected);
  });

  test("no more attempts are under way than could fail within the limit, and one whose process died lapses", async () => {
    const store = await open();
    const states = await Promise.all(Array.from({ length: 10 }, () => store.beginAttempt(attempt(), LIMIT, now)));
    expect(states.filter((state) => state === "begun")).toHaveLength(3);
    expect(new Set(states)).toEqual(new Set(["begun", "busy"]));
    expect(await fail(store, now + 30_000)).toBe("begun");
  });
}
