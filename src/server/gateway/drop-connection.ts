import type { Socket } from "node:net";

/** Closes a connection without a response. The server hears of it as a client's error, and logs it. */
export function dropConnection(socket: Socket, code: "ERR_HTTP_REQUEST_TIMEOUT" | "TOO_MANY_PIPELINED"): void {
  socket.destroy(Object.assign(new Error("the connection is refused"), { code }));
}
