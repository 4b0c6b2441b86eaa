import { IncomingMessage, type Server, ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { hasBody } from "./headers.js";
import { writeHead } from "./response-headers.js";

/** How long one side of a WebSocket has to read what is left for it, once the other side has closed. */
const FLUSH_MS = 30_000;

/** The most that a client may send before its handshake is answered. */
const EARLY_BYTES = 64 * 1024;

/** For each handshake, the function that hands over what the client has sent after it. */
const handshakes = new WeakMap<IncomingMessage, () => Buffer>();

/**
 * Ignores an upgrade to any protocol but WebSocket, because later requests over it would not be checked. It is not an
 * error, since Java's HTTP client offers h2c with every request. Node 20 has no option for this, but reads the
 * `upgrade` property.
 */
export class WebSocketsOnly extends IncomingMessage {
  declare offersUpgrade: boolean;

  set upgrade(value: boolean) {
    this.offersUpgrade = value;
  }

  get upgrade(): boolean {
    if (!this.offersUpgrade || this.method === "CONNECT") return this.offersUpgrade;
    return this.method === "GET" && this.headers.upgrade?.toLowerCase() === "websocket" && !hasBody(this);
  }
}

/** Gives each handshake to `handler` as an ordinary request. Returns a live view of the open sockets. */
export function acceptWebSockets(
  server: Pick<Server, "on">,
  handler: (request: IncomingMessage, response: ServerResponse) => void,
): Iterable<Socket> {
  const open = new Set<Socket>();
  server.on("upgrade", (request: IncomingMessage, socket: Socket, head: Buffer) => {
    // Node has taken its own listeners off the socket.
    open.add(socket.on("error", () => socket.destroy()).on("close", () => open.delete(socket)));
    const response = new ServerResponse(request);
    try {
      response.assignSocket(socket);
    } catch {
      // The handshake is pipelined behind a request that is not yet answered, and which Node no longer looks after.
      return void socket.destroy();
    }
    response.shouldKeepAlive = false;
    response.on("finish", () => socket.destroySoon());
    socket.on("drain", () => response.emit("drain")).on("end", () => closeSoon(socket));
    socket.on("timeout", () => socket.writableLength > 0 && socket.destroy());
    handshakes.set(request, gatherEarlyData(socket, head));
    handler(request, response);
  });
  return open;
}

export function isWebSocket(request: IncomingMessage): boolean {
  return handshakes.has(request);
}

/** Completes a handshake that the upstream has accepted, and joins the two connections. */
export function openTunnel(
  request: IncomingMessage,
  response: ServerResponse,
  headers: readonly string[],
  upstream: Socket,
): void {
  const { socket } = request;
  upstream.on("error", () => upstream.destroy());
  if (socket.destroyed) return void upstream.destroy();
  writeHead(response, 101, "Switching Protocols", [...headers, "Connection", "Upgrade", "Upgrade", "websocket"]);
  socket.setDefaultEncoding("latin1");
  response.flushHeaders();
  upstream.write(handshakes.get(request)?.() ?? "");
  socket.on("close", () => closeSoon(upstream)).pipe(upstream);
  upstream.on("close", () => closeSoon(socket)).pipe(socket);
}

/** The socket has to be read meanwhile, or we would not notice that the client has left. */
function gatherEarlyData(socket: Socket, head: Buffer): () => Buffer {
  const chunks = [head];
  let length = head.length;
  const gather = (chunk: Buffer) => {
    chunks.push(chunk);
    length += chunk.length;
    if (length > EARLY_BYTES) socket.destroy();
  };
  socket.on("data", gather).resume();
  return () => {
    socket.off("data", gather);
    return Buffer.concat(chunks.splice(0));
  };
}

function closeSoon(socket: Socket): void {
  if (socket.destroyed) return;
  const timer = setTimeout(() => socket.destroy(), FLUSH_MS).unref();
  socket.on("close", () => clearTimeout(timer)).destroySoon();
}
