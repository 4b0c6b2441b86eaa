// A body that is not being forwarded is a login form, is read only to be dropped, or waits behind another request. None
// may hold a connection long. While one waits unread, Node does not even notice that its client has left.

import type { IncomingMessage } from "node:http";
import { dropConnection } from "./drop-connection.js";

/** How long a client may take over its headers, over a body that is not forwarded, or between two parts of an upload. */
export const CLIENT_MS = 60_000;

const cancellers = new WeakMap<IncomingMessage, () => void>();

/** Closes the connection unless the rest of the body is read in time. */
export function setBodyDeadline(request: IncomingMessage): void {
  const { socket } = request;
  if (request.complete || socket.destroyed) return;
  const timer = setTimeout(() => dropConnection(socket, "ERR_HTTP_REQUEST_TIMEOUT"), CLIENT_MS);
  const cancel = () => {
    clearTimeout(timer);
    socket.off("close", cancel);
    request.off("end", cancel);
  };
  socket.on("close", cancel);
  cancellers.set(request.on("end", cancel), cancel);
}

export function liftBodyDeadline(request: IncomingMessage): void {
  cancellers.get(request)?.();
}
