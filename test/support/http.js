import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer, request } from "node:http";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, vi } from "vitest";
import { ACCOUNTS, BIN } from "./workspace.js";

export const SITE = `[main]
shiro.loginUrl = /login
${ACCOUNTS}[urls]
/login = authc
/logout = logout
/public/** = anon
/home/** = user
/admin/** = authc, roles[admin]
/api/** = authcBasic, rest[doc]
/** = authc
`;

/** One request, with its target sent exactly as given. */
export function call(origin, path, { method = "GET", headers = {}, body, form, json, agent = false } = {}) {
  let payload = body;
  if (form) payload = `${new URLSearchParams(form)}`;
  else if (json) payload = JSON.stringify(json);
  const type = form ? "application/x-www-form-urlencoded" : "application/json";
  const options = {
    path,
    agent,
    method: (form || json) && method === "GET" ? "POST" : method,
    headers: form || json ? { "content-type": type, ...headers } : headers,
  };
  return new Promise((resolve, reject) => {
    const settle = (response) =>
      text(response).then((content) => {
        const { statusCode: status, headers: received } = response;
        const parsed = /json/.test(received["content-type"]) && content ? JSON.parse(content) : undefined;
        resolve({ status, headers: received, location: received.location, text: content, json: parsed });
      }, reject);
    request(origin, options, settle).on("error", reject).end(payload);
  });
}

/** A client that keeps its cookies. */
export function visitor(origin) {
  const cookies = new Map();
  const send = async (path, { at = origin, ...options } = {}) => {
    const cookie = [...cookies].map((pair) => pair.join("=")).join("; ");
    const response = await call(at, path, { ...options, headers: { ...(cookie && { cookie }), ...options.headers } });
    for (const line of response.headers["set-cookie"] ?? []) {
      const [, name, value] = /^([^=]+)=([^;]*)/.exec(line);
      if (value === "") cookies.delete(name);
      else cookies.set(name, value);
    }
    return response;
  };
  return {
    cookies,
    send,
    status: async (path, options) => (await send(path, options)).status,
    login: (username, more = {}) => send("/login", { form: { username, password: `${username}-secret`, ...more } }),
  };
}

export const basic = (user, password = `${user}-secret`) => ({ authorization: `Basic ${btoa(`${user}:${password}`)}` });

export const soon = (check) => vi.waitFor(check, { timeout: 15_000, interval: 50 });

/** Keeps two of each request under way. Each resolves to its status. */
export function underLoad(requests) {
  const statuses = [];
  let isDone = false;
  const loops = Promise.all(
    [...requests, ...requests].map(async (send) => {
      while (!isDone) statuses.push(await send());
    }),
  );
  const stop = async () => {
    isDone = true;
    await loops;
    return [...new Set(statuses)].sort();
  };
  onTestFinished(stop);
  return {
    /** Waits until each of these has been answered anew. */
    sees(...wanted) {
      const from = statuses.length;
      return soon(() => expect(statuses.slice(from)).toEqual(expect.arrayContaining(wanted)));
    },
    /** Resolves to every status that was ever answered. */
    stop,
  };
}

/** A server that lasts for one test. By default it tells what it was sent. */
export async function listen(handler = echo) {
  const server = createServer(handler).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return { server, url: `http://127.0.0.1:${server.address().port}` };
}

export async function echo(incoming, response) {
  const { method, url, headers } = incoming;
  const body = await text(incoming).catch(() => undefined);
  response.setHeader("content-type", "application/json").end(JSON.stringify({ method, url, headers, body }));
}

/** A program that prints JSON lines, the first with a `url` once it listens. It lasts for one test. */
export async function service(args, { env = {}, cwd } = {}) {
  const child = spawn(process.execPath, args, { cwd, env: { PATH: process.env.PATH, ...env } });
  const exited = once(child, "exit").then(([code]) => code);
  const stderr = text(child.stderr);
  onTestFinished(async () => void (child.kill("SIGKILL") && (await exited)));
  const log = [];
  const url = await new Promise((resolve, reject) => {
    exited.then(async (code) => reject(new Error(`it ended with ${code}: ${await stderr}`)));
    createInterface(child.stdout).on("line", (line) => {
      log.push(JSON.parse(line));
      if (log.at(-1).url) resolve(log.at(-1).url);
    });
  });
  return { url, log, exited, stderr, signal: (name) => child.kill(name) };
}

/** The built gateway, on the config in a workspace. */
export function serve(space, args, env) {
  return service([BIN, "serve", "--port", "0", ...args], { cwd: space.folder, env });
}
