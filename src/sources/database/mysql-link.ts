import { connect, type Socket } from "node:net";
import type { SslOptions } from "mysql2";
import type { Connection } from "mysql2/promise";
import { requireNow } from "../../base/lazy.js";

export interface MysqlAddress {
  readonly host: string;
  readonly port: number;
  /** A Unix socket, which replaces the host and port. */
  readonly socketPath?: string | undefined;
  readonly database: string;
  readonly user: string;
  readonly password: string;
  readonly ssl?: SslOptions | undefined;
}

/** One connection to MySQL or MariaDB. Destroying the socket ends it at once, whatever it is waiting for. */
export interface MysqlLink {
  readonly socket: Socket;
  readonly connection: Promise<Connection>;
}

/** Starts to connect, and gives up after `timeout` milliseconds. Rows come as arrays. */
export function linkToMysql({ socketPath, ssl, ...address }: MysqlAddress, timeout: number): MysqlLink {
  const mysql = requireNow("mysql2/promise") as typeof import("mysql2/promise");
  const { host, port } = address;
  const socket = socketPath ? connect(socketPath) : connect({ host, port, noDelay: true, keepAlive: true });
  // The driver does not tell Node the host if it is an IP address, and the certificate would be checked for localhost.
  Object.assign(socket, { _host: host });
  const connection = mysql
    .createConnection({
      ...address,
      ...(ssl && { ssl }),
      stream: socket,
      connectTimeout: timeout,
      charset: "utf8mb4",
      rowsAsArray: true,
      flags: ["-LOCAL_FILES"],
    })
    .then((opened) => opened.on("error", () => socket.destroy()));
  return { socket, connection };
}
