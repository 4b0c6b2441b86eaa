import { atLeast, atMost, ms, perSecond } from "../measure.js";
import { caddy, gateway, load, logIn, rates, upstream } from "../services.js";

const megabytes = (bytes) => `${Math.round(bytes / 1e6)} MB`;

export default async function* ({ write }) {
  const target = await upstream(write);
  const guarded = await gateway("--upstream", target);
  const plain = await caddy(write, target);
  const [ours, theirs] = await rates(guarded, { ...plain, cookie: guarded.cookie });
  yield {
    work: "gateway, logged-in requests",
    ours: perSecond(ours),
    peer: `Caddy with no checks: ${perSecond(theirs)}`,
    ...atLeast(ours.perSecond / theirs.perSecond, 0.9),
  };

  const before = guarded.resident();
  for (let sent = 0; sent < 1e6; ) sent += (await load(guarded, 10)).requests;
  const after = guarded.resident();
  yield {
    work: "gateway, memory after a further million requests",
    ours: megabytes(after),
    peer: `before them: ${megabytes(before)}`,
    ...atMost(after / before, 1.1),
  };

  // Were the hash on the event loop, one request in a hundred would wait for most of it.
  let [isDone, logins] = [false, 0];
  const loading = load(guarded, 5, 2).finally(() => {
    isDone = true;
  });
  const start = performance.now();
  for (; !isDone; logins++) await logIn(guarded.url);
  const [login, { slowest }] = [(performance.now() - start) / logins, await loading];
  yield {
    work: "gateway, 99th percentile of a request during constant logins",
    ours: `${slowest.toFixed(1)} ms`,
    peer: `one login: ${ms(login)}`,
    ...atMost(slowest / login, 0.5),
  };
}
