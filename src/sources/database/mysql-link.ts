import type { Socket } from "node:net";
import type { Connection, ConnectionOptions } from "mysql2";
import { requireNow } from "../../base/lazy.js";

/** Starts to log in to MySQL or MariaDB. The caller keeps the socket, to end it at any time. Rows come as arrays. */
export function mysqlOver(socket: Socket, options: ConnectionOptions): Connection {
  const mysql = requireNow("mysql2") as typeof import("mysql2");
  // mysql2 names no IP address to Node's TLS, which then checks the certificate against this field of the socket.
  Object.assign(socket, { _host: options.host });
  return mysql.createConnection({
    ...options,
    stream: socket,
    charset: "UTF8MB4_GENERAL_CI",
    flags: ["-LOCAL_FILES", "-MULTI_STATEMENTS"],
    // The callers have time limits of their own.
    connectTimeout: 0,
    rowsAsArray: true,
  });
}
