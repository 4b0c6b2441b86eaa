import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { onTestFinished, vi } from "vitest";
import { startGateway } from "../../src/server/gateway/gateway.ts";
import { createSecurity } from "../../src/sessions.ts";
import { parseUpstream } from "../../src/sources/upstreams/parse.ts";
import { SITE } from "./http.js";
import { workspace } from "./workspace.js";

export const HANDSHAKE =
  "Connection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==\r\n";

/** The request line and headers of a request. Each of `headers` ends in a line break. */
export const head = (line, headers = "") => `${line} HTTP/1.1\r\nHost: site.example\r\n${headers}\r\n`;

/** A TCP connection that lasts for one test, and gathers what it is sent in `received`. */
export function rawClient(url, options = {}) {
  const socket = connect({ host: "127.0.0.1", port: new URL(url).port, ...options });
  socket.received = "";
  socket.on("error", () => {}).on("data", (chunk) => (socket.received += chunk.toString("latin1")));
  onTestFinished(() => void socket.destroy());
  return socket;
}

/** A TCP server that lasts for one test. `open` is a live view of its connections. */
export async function rawServer(onConnection) {
  const open = new Set();
  const server = createServer((socket) => {
    open.add(socket.on("error", () => {}).on("close", () => open.delete(socket)));
    onConnection(socket);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => {
    server.close();
    for (const socket of open) socket.destroy();
  });
  return { server, open, url: `http://127.0.0.1:${server.address().port}` };
}

/** A gateway in the test's own process, so that the test can see its sockets and set its clock. */
export async function gatewayHere(upstream, { timeout = 60_000, store, ...options } = {}) {
  const security = await createSecurity(workspace(SITE).path("shiro.ini"), { store });
  const log = [];
  const gateway = await startGateway(security, {
    host: "127.0.0.1",
    port: 0,
    forwarding: { timeout, upstreamsOf: () => [parseUpstream("/", upstream)] },
    maxBody: 2 ** 30,
    maxHeader: 16_384,
    healthPath: "/healthz",
    readyPath: "/readyz",
    log: (entry) => log.push(entry),
    ...options,
  });
  onTestFinished(() => gateway.close().then(() => security.close()));
  return { url: gateway.url, log };
}

/** Stops the clock of `setTimeout`. The result moves it on. */
export function stopClock() {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => void vi.useRealTimers());
  return (milliseconds) => vi.advanceTimersByTime(milliseconds);
}

/** A live list of what Node publishes on these diagnostics channels during the test. */
export function published(...channels) {
  const messages = [];
  const note = (message) => messages.push(message);
  for (const channel of channels) {
    subscribe(channel, note);
    onTestFinished(() => void unsubscribe(channel, note));
  }
  return messages;
}
