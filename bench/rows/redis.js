import { createSecurity, redisStore } from "../../dist/sessions.js";
import { atLeast, atMost, CLI, perSecond } from "../measure.js";
import { gateway, listening, load, logIn, rates, redisPort, run, upstream } from "../services.js";
import { times } from "../workloads.js";

const USERS = 50_000;

/** A gateway on which many users are logged in, with a script for wrk that sends their cookies in turn. */
async function crowded(write, ...args) {
  const users = times(1000, (i) => `user${i} = password\n`).join("");
  const config = write("crowd.ini", `[main]\nshiro.loginUrl = /login\n[users]\n${users}[urls]\n/** = authc\n`);
  const { url } = await listening([...CLI, "serve", "-c", config, "--port", "0", ...args]);
  const cookies = [];
  for (let i = 0; i < 1000; i++) cookies.push(await logIn(url, { username: `user${i}`, password: "password" }));
  const script = `local requests, last = {}, 0
    function init()
      for i, cookie in ipairs({ ${cookies.map((cookie) => `"${cookie}"`)} }) do
        requests[i] = wrk.format(nil, nil, { Cookie = cookie })
      end
    end
    function request()
      last = last % #requests + 1
      return requests[last]
    end`;
  return { url, cookie: cookies[0], script: write(`${new URL(url).port}.lua`, script) };
}

export default async function* ({ write }) {
  const [target, port] = [await upstream(write), await redisPort()];
  const url = `redis://127.0.0.1:${port}`;
  const info = async (section, field) =>
    Number(new RegExp(`${field}(\\d+)`).exec((await run("redis-cli", ["-p", port, "info", section])).stdout)[1]);
  const [shared, local] = [await gateway("--upstream", target, "--redis", url), await gateway("--upstream", target)];
  const [ours, theirs] = await rates(shared, local);
  yield {
    work: "gateway on Redis, logged-in requests",
    ours: perSecond(ours),
    peer: `in memory: ${perSecond(theirs)}`,
    ...atLeast(ours.perSecond / theirs.perSecond, 0.75),
  };

  // Requests for one session share a look-up, so this row is the harder one.
  const crowds = [
    await crowded(write, "--upstream", target, "--redis", url),
    await crowded(write, "--upstream", target),
  ];
  const [onRedis, inMemory] = await rates(...crowds);
  yield {
    work: "gateway on Redis, requests of 1,000 sessions in turn",
    ours: perSecond(onRedis),
    peer: `in memory: ${perSecond(inMemory)}`,
    ...atLeast(onRedis.perSecond / inMemory.perSecond, 0.75),
  };

  // With one connection no two commands share a read, so Redis's count of reads is that of round trips.
  const counters = async () => [
    await info("stats", "total_reads_processed:"),
    await info("commandstats", "cmdstat_evalsha:calls=\\d+,usec="),
  ];
  const start = await counters();
  const { requests } = await load(shared, 5, 1);
  const [trips, microseconds] = (await counters()).map((count, i) => (count - start[i]) / requests);
  yield {
    work: "Redis round trips for a request",
    ours: `${trips.toFixed(2)}, of ${Math.round(microseconds)} µs in Redis`,
    peer: "",
    ...atMost(Number(trips.toFixed(2)), 1),
  };

  const file = write("many.ini", `[users]\n${times(USERS, (i) => `user${i} = password\n`).join("")}`);
  const security = await createSecurity(file, { store: redisStore(url) });
  const before = await info("memory", "used_memory:");
  for (let first = 0; first < USERS; first += 100)
    await Promise.all(times(100, async (i) => (await security.getSubject()).login(`user${first + i}`, "password")));
  const bytes = ((await info("memory", "used_memory:")) - before) / USERS;
  await security.close();
  yield {
    work: "Redis memory for a session, over 50,000 users with one each",
    ours: `${Math.round(bytes)} bytes`,
    peer: "",
    ratio: "",
  };
}
