import { checkServerIdentity, type PeerCertificate } from "node:tls";
import pg from "pg";
import { type Cell, type Client, type Handshake, NoTls, rowCollector, ServerError } from "./client.js";

/** By their OIDs. The driver's text for these depends on Java's time zone, or on how often the query has run. */
const UNSTEADY_TYPES: Readonly<Record<number, string>> = {
  700: "real",
  701: "double precision",
  1083: "time",
  1114: "timestamp",
  1184: "timestamptz",
  1266: "timetz",
};

export async function logIn({ target, socket, tls, host }: Handshake): Promise<Client> {
  // The client wants to connect the socket itself.
  Object.assign(socket, { connect: () => process.nextTick(() => socket.emit("connect")) });
  const client = new pg.Client({
    stream: () => socket,
    host,
    user: target.user.value,
    database: target.database?.value ?? target.user.value,
    // As a function it keeps the client from sending the password in PGPASSWORD or .pgpass to this server.
    password() {
      if (target.password?.value) return target.password.value;
      throw new ServerError("a password is needed", "28P01");
    },
    ssl: tls !== undefined && {
      ca: tls.ca,
      rejectUnauthorized: tls.checksAuthority,
      checkServerIdentity: (_: string, certificate: PeerCertificate) =>
        tls.host === undefined ? undefined : checkServerIdentity(tls.host, certificate),
    },
    application_name: "shiro-cli",
    client_encoding: "UTF8",
    types: {
      getTypeParser: (oid: number) => (text: string) => (UNSTEADY_TYPES[oid] ? { type: UNSTEADY_TYPES[oid] } : text),
    },
  } as pg.ClientConfig);
  // The application does not see our PGOPTIONS, which could choose another schema.
  Object.assign(Reflect.get(client, "connectionParameters"), { options: undefined, replication: undefined });
  // The query that is under way fails too.
  client.on("error", () => undefined);
  const rethrow = (error: Error): never => {
    throw translated(error);
  };
  const run = (sql: string) => client.query(sql).then(() => undefined, rethrow);

  await client.connect().catch(rethrow);
  return {
    prepareSession: () => run("set client_encoding = 'UTF8'"),
    // A setting of the transaction also holds behind a pooler such as PgBouncer.
    begin: (timeoutMs) =>
      run(`begin isolation level repeatable read read only; set local statement_timeout = ${timeoutMs}`),
    run,
    query: (text, parameters) =>
      new Promise<Cell[][]>((resolve, reject) => {
        const { rows, add } = rowCollector(reject);
        // The extended protocol takes only one statement.
        const config = { text, values: [...parameters], rowMode: "array", queryMode: "extended" };
        client
          .query(new pg.Query<Cell[]>(config))
          .on("row", add)
          .on("error", reject)
          .on("end", () => resolve(rows));
      }).catch(rethrow),
    end: () => void client.end().catch(() => undefined),
  };
}

function translated(error: Error): Error {
  if (error instanceof pg.DatabaseError) return new ServerError(error.message, error.code ?? "");
  // The client's error for this has no code.
  return error.message === "The server does not support SSL connections" ? new NoTls() : error;
}
