import type { IncomingMessage, ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { dropConnection } from "./drop-connection.js";

/** It must answer or destroy the response, and not throw. */
export type Handler = (request: IncomingMessage, response: ServerResponse) => void;

/** The most pipelined requests that may wait on one connection. */
const MOST_WAITING = 1024;

const waiting = new WeakMap<Socket, number>();

/**
 * Holds a pipelined request until the earlier ones are answered. Node would run them all at once, each with its own
 * connection to the upstream, and would not tell the later ones if the client left. And once answers have piled up, it
 * stops reading the connection, so it would not notice a reset.
 */
export function inTurn(handler: Handler): Handler {
  return (request, response) => (response.socket ? handler(request, response) : awaitTurn(request, response, handler));
}

function awaitTurn(request: IncomingMessage, response: ServerResponse, handler: Handler): void {
  const { socket } = request;
  const count = (change: number) => waiting.set(socket, (waiting.get(socket) ?? 0) + change);
  if (waiting.get(socket) === MOST_WAITING) return void dropConnection(socket, "TOO_MANY_PIPELINED");
  count(1);
  response.once("socket", () => {
    count(-1);
    if (!socket.destroyed) process.nextTick(handler, request, response);
  });
}
