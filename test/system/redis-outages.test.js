import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { redisStore } from "../../src/sessions.ts";
import { call, listen, SITE, serve, soon, visitor } from "../support/http.js";
import { secured } from "../support/security.js";
import { daemon, dataFolder, freePort, startRedis } from "../support/servers.js";
import { stored } from "../support/store-contract.js";
import { ACCOUNTS, workspace } from "../support/workspace.js";

async function redisForTest(...options) {
  const redis = await startRedis(...options);
  onTestFinished(redis.remove);
  return redis;
}

async function startSentinel(master, ...more) {
  const [folder, port] = [dataFolder(), await freePort()];
  const file = join(folder, "sentinel.conf");
  const lines = [
    `port ${port}`,
    "bind 127.0.0.1",
    "unixsocket socket",
    `sentinel monitor main 127.0.0.1 ${master.port} 1`,
    "sentinel down-after-milliseconds main 1000",
    "sentinel failover-timeout main 3000",
    ...more,
  ];
  writeFileSync(file, `${lines.join("\n")}\n`);
  chmodSync(file, 0o666);
  const ask = (...words) =>
    execFileSync("redis-cli", ["-s", join(folder, "socket"), ...words], { encoding: "utf8", stdio: "pipe" }).trim();
  const sentinel = await daemon(folder, ["redis-server", file, "--sentinel"], () => ask("ping"));
  onTestFinished(sentinel.remove);
  return { port, ask, ...sentinel };
}

test.each([
  ["is killed", ({ master }) => master.stop()],
  ["hangs", ({ master }) => master.signal("SIGSTOP")],
  [
    "is replaced while it still answers",
    ({ sentinel }) => soon(() => expect(sentinel.ask("sentinel", "failover", "main")).toBe("OK")),
  ],
])("when the master %s, sessions last and a revocation on the new master holds", async (_, fail) => {
  const master = await redisForTest("--repl-diskless-sync-delay", "0");
  const replica = await redisForTest("--replicaof", "127.0.0.1", master.port);
  await soon(() => expect(replica.ask("info", "replication")).toContain("master_link_status:up"));
  const sentinel = await startSentinel(master);
  await soon(() => expect(sentinel.ask("sentinel", "replicas", "main")).toMatch(/master-link-status\nok/));
  // The first sentinel in the list is down.
  const store = ["--redis", `redis+sentinel://127.0.0.1:${await freePort()},127.0.0.1:${sentinel.port}/main/2`];
  const [space, upstream] = [workspace(SITE), await listen()];
  const { url, signal, stderr, exited } = await serve(space, ["--upstream", upstream.url, ...store]);
  const [ann, bob] = [visitor(url), visitor(url)];
  await Promise.all([ann.login("ann"), bob.login("bob")]);
  await soon(() => expect(replica.ask("-n", "2", "keys", "*session*").split("\n")).toHaveLength(2));

  await fail({ master, sentinel });
  await soon(() => expect(sentinel.ask("sentinel", "get-master-addr-by-name", "main")).toContain(replica.port));
  expect((await space.json(["session", "revoke", "--user", "bob", ...store])).revoked).toHaveLength(1);
  await soon(async () => expect([await ann.status("/docs"), await bob.status("/docs")]).toEqual([200, 302]));
  await sentinel.stop();
  expect([(await bob.login("bob")).status, (await call(url, "/readyz")).status]).toEqual([302, 200]);
  signal("SIGTERM");
  expect([await exited, await stderr]).toEqual([0, expect.not.stringContaining("ioredis")]);
});

test("sentinels have a password of their own, and each mistake is named", async () => {
  const master = await redisForTest("--requirepass", "DATA");
  const sentinel = await startSentinel(master, "sentinel auth-pass main DATA", "requirepass WATCH");
  const ping = async (name, options) => {
    const store = redisStore(`redis+sentinel://:DATA@127.0.0.1:${sentinel.port}/${name}`, options);
    return store
      .ping()
      .then(
        () => "ok",
        ({ message }) => message,
      )
      .finally(store.close);
  };
  expect(await ping("main", { sentinelPassword: "WATCH" })).toBe("ok");
  expect(await ping("other", { sentinelPassword: "WATCH" })).toContain("No such master");
  expect(await ping("main", { sentinelPassword: "WATCH-not" })).toMatch(/^(?!.*(DATA|WATCH)).*WRONGPASS/);
  expect(await ping("main")).toContain("NOAUTH");
  expect(() => redisStore("redis+sentinel://127.0.0.1:26379")).toThrow("master-name");
});

test("logins that timed out while Redis was paused do not block the user afterwards", async () => {
  const redis = await redisForTest();
  const { loggedIn } = await secured(ACCOUNTS, { store: redisStore(redis.url), storeTimeout: 500 });
  await soon(() => loggedIn("bob"));
  redis.signal("SIGSTOP");
  const logins = await Promise.allSettled(Array.from({ length: 8 }, () => loggedIn("bob")));
  redis.signal("SIGCONT");
  expect(logins.map(({ reason }) => reason.code)).toEqual(Array(8).fill("ERR_SHIRO_UNAVAILABLE"));
  await soon(() => loggedIn("bob"));
});

test("an attempt that reaches Redis after it was withdrawn holds no place", async () => {
  const store = redisStore((await redisForTest()).url);
  onTestFinished(store.close);
  const [now, limit] = [Date.now(), { failures: 1, lockTime: 60_000 }];
  const attempt = (id) => ({ account: "a", id, exists: true, deadline: now + 30_000 });
  await store.endAttempt(attempt("late"), "none", limit, now);
  await store.beginAttempt(attempt("late"), limit, now);
  expect(await store.beginAttempt(attempt("next"), limit, now)).toBe("begun");
});

test("a stall of our own event loop is not blamed on Redis", async () => {
  const store = redisStore((await redisForTest()).url);
  onTestFinished(store.close);
  store.useTimeout(500);
  await soon(store.ping);
  // Redis has not seen this script yet, so it takes a second round trip, after the stall.
  const creating = store.create(stored("ann", Date.now()), 1);
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2000);
  expect(await creating).toEqual([]);
});

test("storeTimeout lets a distant Redis answer", async () => {
  const redis = await redisForTest();
  let delay = 0;
  const relay = createServer((near) => {
    const far = connect(redis.port, "127.0.0.1");
    near.pipe(far).on("data", (data) => setTimeout(() => near.write(data), delay));
    for (const socket of [near, far]) socket.on("error", () => undefined);
  }).listen(0, "127.0.0.1");
  await once(relay, "listening");
  onTestFinished(() => void relay.close());
  const store = redisStore(`redis://127.0.0.1:${relay.address().port}`);
  const { security, loggedIn } = await secured(ACCOUNTS, { store, storeTimeout: 30_000 });
  const { token } = await loggedIn("bob");
  await security.getSubject({ token });
  delay = 2500;
  expect((await security.getSubject({ token })).principal).toBe("bob");
});
