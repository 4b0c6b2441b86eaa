// The servers that the scenarios in this folder name, for recording and replaying alike.
import { execFileSync } from "node:child_process";
import { chmodSync, chownSync, readFileSync, statSync } from "node:fs";
import { makeCertificates } from "../../support/directories/tools.js";
import { daemon, dataFolder, freePort, startPostgres } from "../../support/servers.js";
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
  const mariadb = await startMariadb(folder, [`--ssl-cert=${cert}`, `--ssl-key=${key}`]);
  let postgres;
  const remove = () => Promise.all([mariadb.remove(), postgres?.remove()]);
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

/** Unlike the one in support/, it listens on a port and checks passwords. */
async function startMariadb(folder, options) {
  const [data, socket] = [`--datadir=${folder}/data`, `--socket=${folder}/socket`];
  const { uid, gid } = statSync(folder);
  const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` };
  const storage = [`--tmpdir=${folder}`, "--innodb-log-file-size=4M", "--innodb-flush-log-at-trx-commit=0"];
  const install = ["--no-defaults", data, "--auth-root-authentication-method=normal", "--skip-test-db", ...storage];
  execFileSync("mariadb-install-db", install, { uid, gid, env, cwd: folder, stdio: "pipe" });
  const client = ["--no-defaults", socket, "--user=root", "--default-character-set=utf8mb4", "--batch", "-N"];
  const sql = (input) => execFileSync("mariadb", client, { input, encoding: "utf8", stdio: "pipe" });
  const port = await freePort();
  const command = ["mariadbd", "--no-defaults", data, socket, "--bind-address=127.0.0.1", `--port=${port}`, ...storage];
  return { port, sql, ...(await daemon(folder, [...command, ...options], () => sql("select 1"))) };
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
