import { IncomingMessage, type Server, ServerResponse } from "node:http";
import type { Socket } from "node:net";
import type { Reply } from "../middleware/respond.js";
import { send } from "../middleware/respond.js";
import { hasBody } from "./headers.js";

/** `response` only gathers headers, for `refuse`. */
export type Upgrader = (
  request: IncomingMessage,
  socket: Socket,
  head: Buffer,
  response: ServerResponse,
  refuse: (reply: Reply) => void,
) => Promise<void>;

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

/** Returns a live view of the open sockets. */
export function acceptWebSockets(server: Pick<Server, "on">, upgrade: Upgrader): Iterable<Socket> {
  const open = new Set<Socket>();
  server.on("upgrade", (request: IncomingMessage, socket: Socket, head: Buffer) => {
    open.add(socket.on("error", () => socket.destroy()).on("close", () => open.delete(socket)));
    const response = new ServerResponse(request);
    const written = socket.bytesWritten;
    const refuse = (reply: Reply) => {
      if (!socket.writable || socket.bytesWritten > written) return;
      response.shouldKeepAlive = false;
      response.on("finish", () => socket.destroySoon()).assignSocket(socket);
      send(request, response, reply);
    };
    upgrade(request, socket, head, response, refuse).catch(() => socket.destroy());
  });
  return open;
}
