// The servers that the scenarios in this folder name, for recording and replaying alike.
import { chmodSync, chownSync, readFileSync, rmSync, statSync } from "node:fs";
import { makeCertificates } from "../../support/directories/tools.js";
import { dataFolder, startMariadb, startPostgres } from "../../support/servers.js";
import { askShiro } from "../oracle.js";

/** The password of `app`, the user that may read and write every table. */
export const DATABASE_PASSWORD = "s3cret-of-app";

const script = (name) => readFileSync(new URL(name, import.meta.url), "utf8");

/** Both offer TLS, with a certificate for 127.0.0.1 that the authority in the file `ca` has signed. */
export async function startDatabases() {
  const folder = dataFolder();
  const { ca, cert, key } = makeCertificates(folder, "127.0.0.1");
  const { uid, gid } = statSync(folder);
  chownSync(key, uid, gid);
  chmodSync(key, 0o600);
  const mariadb = await startMariadb(`--ssl-cert=${cert}`, `--ssl-key=${key}`);
  let postgres;
  const remove = async () => {
    await Promise.all([mariadb.remove(), postgres?.remove()]);
    rmSync(folder, { recursive: true, force: true });
  };
  try {
    postgres = await startPostgres("unused");
    postgres.sql(`alter system set ssl_cert_file = '${cert}'; alter system set ssl_key_file = '${key}';
      alter system set ssl = on; select pg_reload_conf(); create role app login password '${DATABASE_PASSWORD}';`);
    postgres.sql(script("postgres.sql") + script("accounts.sql"));
    mariadb.sql(script("mariadb.sql") + script("accounts.sql"));
    mariadb.sql(`create user app@'%' identified by '${DATABASE_PASSWORD}'; grant all on *.* to app@'%';`);
  } catch (error) {
    await remove();
    throw error;
  }
  const values = {
    mariadb: `127.0.0.1:${mariadb.port}`,
    postgres: `127.0.0.1:${postgres.port}`,
    "mariadb-port": mariadb.port,
    "postgres-port": postgres.port,
    password: DATABASE_PASSWORD,
    ca,
  };
  const withAddresses = (text) => text.replace(/<([a-z-]+)>/g, (placeholder, name) => values[name] ?? placeholder);
  return { mariadb, postgres, ca, folder, withAddresses, remove };
}

/** Like `askShiro`, with the databases running. */
export async function askShiroWithDatabases(major, classPath, scenarios) {
  const servers = await startDatabases();
  try {
    const asked = scenarios.map(({ ini, questions }) => ({ ini: servers.withAddresses(ini), questions }));
    return askShiro(major, classPath, asked);
  } finally {
    await servers.remove();
  }
}
