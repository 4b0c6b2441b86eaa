// The gateway on realms that are on a server.
import { once } from "node:events";
import { expect, onTestFinished, vi } from "vitest";
import { WebSocket, WebSocketServer } from "ws";
import { startGateway } from "../../src/server/gateway/gateway.ts";
import { createSecurity } from "../../src/sessions.ts";
import { parseUpstream } from "../../src/sources/upstreams/parse.ts";
import { call, listen, SITE, soon, visitor } from "./http.js";
import { workspace } from "./workspace.js";

export const site = (main, more = "") =>
  `[main]\nshiro.loginUrl = /login\n${main}\n${more}\n${SITE.slice(SITE.indexOf("[urls]"))}`;

/** A gateway in this process, with `connect`. `log` has its lines and the library's events. */
export async function connected(ini, options = {}) {
  const [space, upstream] = [workspace(ini), await listen()];
  new WebSocketServer({ server: upstream.server });
  const security = await createSecurity(space.path(), { connect: true, ...options });
  const log = [];
  security.onEvent((event) => log.push(event));
  const gateway = await startGateway(security, {
    host: "127.0.0.1",
    port: 0,
    forwarding: { timeout: 60_000, upstreamsOf: () => [parseUpstream("/", upstream.url)] },
    maxBody: 2 ** 20,
    maxHeader: 16_384,
    healthPath: "/healthz",
    readyPath: "/readyz",
    log: (entry) => log.push(entry),
  });
  onTestFinished(() => gateway.close().then(() => security.close()));
  const { url } = gateway;
  return {
    url,
    space,
    security,
    log,
    logged: (type) => log.filter((entry) => entry.type === type),
    status: async (path, options) => (await call(url, path, options)).status,
    /** The status of a login by JSON. */
    attempt: async (username, password) => (await call(url, "/login", { json: { username, password } })).status,
    loggedIn: (...parts) => loggedIn(url, ...parts),
  };
}

export async function loggedIn(url, username, password, more) {
  const client = visitor(url);
  expect((await client.login(username, { password, ...more })).status).toBe(302);
  return {
    ...client,
    /** The user and the roles that the application is told of. */
    async seenAs() {
      const { headers } = (await client.send("/docs")).json;
      return [headers["x-forwarded-user"], headers["x-forwarded-groups"]];
    },
    async openWebSocket() {
      const socket = new WebSocket(`${url}/ws`, {
        headers: { cookie: `JSESSIONID=${client.cookies.get("JSESSIONID")}` },
      });
      onTestFinished(() => socket.terminate());
      await once(socket, "open");
      return { closes: () => soon(() => expect(socket.readyState).toBe(WebSocket.CLOSED)) };
    },
  };
}

/** Moves the date on by more than the cache's lifetime. Timers are left alone. */
export function outliveCache(milliseconds = 31_000) {
  const later = Date.now() + milliseconds;
  vi.useFakeTimers({ toFake: ["Date"], shouldAdvanceTime: true, now: later });
  onTestFinished(() => void vi.useRealTimers());
}
