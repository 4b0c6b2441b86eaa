// The connections of clients: in what order their requests are taken, and how long they may keep the gateway waiting.

import { createServer, type IncomingMessage, type Server, type ServerOptions, type ServerResponse } from "node:http";
import { Socket } from "node:net";
import { CLIENT_MS, setBodyDeadline } from "./body-deadline.js";
import type { LiveCertificate } from "./certificate.js";
import { hasBody } from "./headers.js";
import { type Handler, inTurn } from "./pipelining.js";
import { WebSocketsOnly } from "./web-sockets.js";

/** How long a client may leave a response unread, as when a download is paused. */
const PAUSE_MS = 3600_000;

export function createHttpServer(maxHeaderSize: number, handler: Handler, certificate?: LiveCertificate): Server {
  const create = (options: ServerOptions): Server => certificate?.createServer(options) ?? createServer(options);
  const server = create({
    IncomingMessage: WebSocketsOnly,
    maxHeaderSize,
    // The guard refuses a request with no host, so that it is logged.
    requireHostHeader: false,
    headersTimeout: CLIENT_MS,
    // Node's limit is on a whole request, and would cut a long upload.
    requestTimeout: 0,
    connectionsCheckingInterval: 5000,
    // Longer than proxies in front keep an idle connection, so that they are the ones to close it.
    keepAliveTimeout: 75_000,
    // TCP's probes find the clients of quiet streams that have vanished.
    keepAlive: true,
    keepAliveInitialDelay: CLIENT_MS,
  });
  const handleInTurn = inTurn(handler);
  const take: Handler = (request, response) => {
    if (hasBody(request)) {
      setBodyDeadline(request);
      closeAfterBody(request);
    }
    handleInTurn(request, response);
  };
  server.on("request", take).on("checkContinue", (request, response) => {
    continueOnRead(request, response);
    take(request, response);
  });
  // Node calls this for an idle connection too. One that is only waiting for a quiet upstream stays open.
  return server.setTimeout(PAUSE_MS, (socket) => {
    if (socket.timeout !== PAUSE_MS || socket.writableLength > 0 || socket.isPaused()) socket.destroy();
  });
}

/** Sends `100 Continue` when the body is first read, which is for a login form or an admitted request. */
function continueOnRead(request: IncomingMessage, response: ServerResponse): void {
  request.on("newListener", function onListener(event) {
    if (event !== "data" && event !== "readable") return;
    request.off("newListener", onListener);
    if (!response.headersSent) response.writeContinue();
  });
}

/**
 * Node calls `destroySoon` after a connection's last response. With part of a body unread, that would reset the
 * connection, and the client would lose the response.
 */
function closeAfterBody(request: IncomingMessage): void {
  const { socket } = request;
  const close = () => Socket.prototype.destroySoon.call(socket);
  socket.destroySoon = () => {
    if (request.complete) return close();
    socket.end();
    request.on("end", close).resume();
  };
}
