// Some servers send `100 Continue` although nobody asked for it. undici drops the connection for that status, and has no
// option about it, but it skips any other interim response.

import { subscribe } from "node:diagnostics_channel";
import type { Socket } from "node:net";

const CONTINUE = /^HTTP\/1\.[01] 100/;
const STATUS_END = "HTTP/1.1 100".length;

const connections = new WeakMap<Socket, { awaitsResponse: boolean }>();

subscribe("undici:client:sendHeaders", (message) => {
  const connection = connections.get((message as { socket: Socket }).socket);
  if (connection) connection.awaitsResponse = true;
});

/** Has undici read a 100 at the very start of a response as 102. The connection must carry one request at a time. */
export function skipUnaskedContinue(socket: Socket): void {
  const connection = { awaitsResponse: false };
  connections.set(socket, connection);
  const read = socket.read.bind(socket);
  socket.read = (size) => {
    const chunk: Buffer | null = read(size);
    if (!chunk || !connection.awaitsResponse) return chunk;
    connection.awaitsResponse = false;
    if (CONTINUE.test(chunk.toString("latin1", 0, STATUS_END))) chunk.write("2", STATUS_END - 1);
    return chunk;
  };
}
