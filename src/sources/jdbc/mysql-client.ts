import { isUtf8 } from "node:buffer";
import type { FieldPacket } from "mysql2";
import { systemCode } from "../../base/errors.js";
import { mysqlOver } from "../database/mysql-link.js";
import { type Cell, type Client, type Handshake, NoTls, rowCollector, ServerError } from "./client.js";
import type { Driver } from "./target.js";

const ZEROFILL = 0x40;
/** By their numbers in the protocol. */
const UNSTEADY_TYPES: Readonly<Record<number, string>> = {
  4: "FLOAT",
  5: "DOUBLE",
  7: "TIMESTAMP",
  10: "DATE",
  11: "TIME",
  12: "DATETIME",
  13: "YEAR",
  16: "BIT",
};

export async function logIn({ target, socket, tls, host }: Handshake): Promise<Client> {
  const connection = mysqlOver(socket, {
    host,
    user: target.user.value,
    password: target.password?.value,
    database: target.database?.value,
    ssl: tls && { ca: tls.ca, rejectUnauthorized: tls.checksAuthority, verifyIdentity: tls.host !== undefined },
    maxPreparedStatements: 32,
    supportBigNumbers: true,
    bigNumberStrings: true,
    dateStrings: true,
    jsonStrings: true,
    disableEval: true,
  });
  // A lost connection is reported here, and not to the query that waits for it.
  let onLoss: (error: Error) => void = () => undefined;
  connection.on("error", (error) => onLoss(error));
  const call = <T>(start: (resolve: (value: T) => void, reject: (error: Error) => void) => void) =>
    new Promise<T>((resolve, reject) => {
      onLoss = (error) => reject(translated(error));
      start(resolve, onLoss);
    });
  const run = (sql: string) =>
    call<void>((resolve, reject) => connection.query(sql, (error) => (error ? reject(error) : resolve())));
  const query = (sql: string, parameters: readonly string[]) =>
    call<Cell[][]>((resolve, reject) => {
      const { rows, add } = rowCollector(reject);
      let fields: readonly FieldPacket[] = [];
      connection
        .execute(sql, [...parameters])
        .on("error", reject)
        .on("fields", (given: unknown) => {
          fields = Array.isArray(given) ? given : [];
        })
        .on("result", (row: unknown) => {
          if (Array.isArray(row)) add(row.map((value, index) => cellOf(value, fields[index], target.driver)));
        })
        .on("end", () => resolve(rows));
    });

  await call<void>((resolve, reject) => connection.connect((error) => (error ? reject(error) : resolve())));
  return {
    async prepareSession(timeoutMs) {
      const version = String((await query("select version()", []))[0]?.[0]);
      await run("set names utf8mb4");
      if (/mariadb/i.test(version)) await run(`set max_statement_time = ${timeoutMs / 1000}`);
      else if (!/^5\.[0-6]\./.test(version)) await run(`set max_execution_time = ${timeoutMs}`);
    },
    begin: () => run("start transaction read only"),
    run,
    query,
    end: () => connection.end(() => undefined),
  };
}

function translated(error: Error): Error {
  if (systemCode(error) === "HANDSHAKE_NO_SSL_SUPPORT") return new NoTls();
  const { sqlMessage, sqlState, errno } = error as { sqlMessage?: string; sqlState?: string; errno?: number };
  return sqlMessage === undefined ? error : new ServerError(sqlMessage, sqlState || "HY000", errno);
}

function cellOf(value: unknown, field: FieldPacket | undefined, driver: Driver): Cell {
  if (value === null) return null;
  const type = UNSTEADY_TYPES[field?.columnType ?? 0];
  if (type) return { type };
  if (Buffer.isBuffer(value)) {
    // MariaDB's driver reads bytes as UTF-8. What Connector/J makes of those above 127 depends on its version.
    const isKnown = driver === "mariadb" ? isUtf8(value) : value.every((byte) => byte < 128);
    return isKnown ? value.toString() : { type: "BINARY" };
  }
  if (typeof value === "object") return { type: "GEOMETRY" };
  return Number(field?.flags) & ZEROFILL ? String(value).padStart(field?.columnLength ?? 0, "0") : String(value);
}
