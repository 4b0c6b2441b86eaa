// Servers on loopback, and load from wrk. The upstream is nginx, so that the proxy in front is what limits the rate.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:net";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { CLI } from "./measure.js";

const SAMPLE = join(import.meta.dirname, "..", "shiro.ini");
const LOGIN = { username: "bob", password: "bob-in-the-sample" };
export const run = promisify(execFile);

function start([program, ...args]) {
  const child = spawn(program, args, {
    stdio: ["ignore", "pipe", "ignore"],
    env: { PATH: `${process.env.PATH}:/usr/sbin` },
  });
  process.on("exit", () => child.kill());
  child.stdout.resume().unref();
  child.unref();
  return child;
}

export async function freePort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return port;
}

async function onFreePort(commandFor) {
  const port = await freePort();
  start(commandFor(port));
  await sleep(500);
  return port;
}

export async function upstream(write) {
  const port = await onFreePort((free) => {
    const temporary = ["client_body", "proxy", "fastcgi", "scgi", "uwsgi"]
      .map((name) => `${name}_temp_path temp;`)
      .join(" ");
    const server = `server { listen 127.0.0.1:${free}; return 200 "${"x".repeat(200)}"; }`;
    const file = write(
      `${free}.conf`,
      `daemon off; pid ${free}.pid; events {} http { access_log off; keepalive_requests 10000000; ${temporary} ${server} }`,
    );
    return ["nginx", "-p", dirname(file), "-c", file, "-e", "stderr"];
  });
  return `http://127.0.0.1:${port}`;
}

/** Caddy's `reverse_proxy` with its defaults, and no checks. */
export async function caddy(write, target) {
  const port = await onFreePort((free) => {
    const options = "admin off\nauto_https off";
    const site = `http://127.0.0.1:${free} {\nbind 127.0.0.1\nreverse_proxy ${target}\n}`;
    const file = write(`${free}.caddy`, `{\n${options}\n}\n${site}\n`);
    return ["env", `HOME=${dirname(file)}`, "caddy", "run", "--adapter", "caddyfile", "--config", file];
  });
  return { url: `http://127.0.0.1:${port}` };
}

export const redisPort = () =>
  onFreePort((port) => ["redis-server", "--bind", "127.0.0.1", "--port", port, "--save", ""]);

export async function listening(command) {
  const child = start(command);
  child.stdout.ref();
  const [first] = await once(child.stdout, "data");
  child.stdout.unref();
  const resident = () => Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, "utf8"))[1]) * 1024;
  return { url: JSON.parse(`${first}`.split("\n")[0]).url, resident, stop: () => child.kill() };
}

export async function logIn(url, login = LOGIN) {
  const response = await fetch(`${url}/login`, {
    method: "POST",
    body: new URLSearchParams(login),
    redirect: "manual",
  });
  if (response.status !== 302) throw new Error(`The login got ${response.status}`);
  return response.headers.getSetCookie()[0].split(";")[0];
}

/** The gateway on the sample, with the cookie of a user who is logged in. */
export async function gateway(...args) {
  const served = await listening([...CLI, "serve", "-c", SAMPLE, "--port", "0", ...args]);
  return { ...served, cookie: await logIn(served.url) };
}

/** The path is one that needs a login. A redirect would be no error to wrk, so one request is checked first. */
export async function load({ url, cookie, script }, seconds, connections = 32) {
  const { status } = await fetch(`${url}/docs/7`, { headers: { cookie }, redirect: "manual" });
  const { stdout } = await run("wrk", [
    "-t1",
    `-c${connections}`,
    `-d${seconds}`,
    "--latency",
    ...(script ? ["-s", script] : []),
    "-H",
    `Cookie: ${cookie}`,
    `${url}/docs/7`,
  ]);
  if (status !== 200 || /Non-2xx|Socket errors/.test(stdout))
    throw new Error(`Requests failed (${status}):\n${stdout}`);
  const [, time, unit] = /99%\s+([\d.]+)(\w+)/.exec(stdout);
  return {
    requests: Number(/(\d+) requests/.exec(stdout)[1]),
    perSecond: Number(/Requests\/sec:\s*(\S+)/.exec(stdout)[1]),
    slowest: time * { us: 0.001, ms: 1, s: 1000 }[unit],
  };
}

/** The median rate of each, over five rounds in which they take turns. */
export async function rates(...targets) {
  const rounds = targets.map(() => []);
  for (let round = 0; round <= 5; round++)
    for (const [i, target] of targets.entries()) rounds[i].push(await load(target, 3));
  return rounds.map((all) => all.slice(1).sort((a, b) => a.perSecond - b.perSecond)[2]);
}
