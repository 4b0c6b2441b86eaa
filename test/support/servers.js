// Real servers on loopback, each in a folder of its own.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { vi } from "vitest";

/** The database servers refuse to run as root. */
const NOBODY = process.getuid() === 0 ? { uid: 65534, gid: 65534 } : {};
const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` };

/** Each worker has 200 ports, below those that the system hands out, which another server could take first. */
let nextPort = 10_000 + 200 * (Number(process.env.VITEST_POOL_ID ?? 0) % 100);

export async function freePort() {
  for (;;) {
    const port = nextPort++;
    const server = createServer().listen(port, "127.0.0.1");
    try {
      await once(server, "listening");
      await once(server.close(), "close");
      return port;
    } catch (error) {
      if (error.code !== "EADDRINUSE") throw error;
    }
  }
}

export function dataFolder() {
  const folder = mkdtempSync(join(tmpdir(), "shiro-server-"));
  if (NOBODY.uid) chownSync(folder, NOBODY.uid, NOBODY.gid);
  return folder;
}

/** Like `vi.waitFor`, which the recorder of Shiro's answers cannot use, since it runs outside Vitest. */
export async function untilAnswered(probe) {
  for (const deadline = Date.now() + 60_000; ; await setTimeout(50)) {
    try {
      return await probe();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

/** A program that can be stopped and started again. `probe` throws until it answers. */
export async function daemon(folder, [program, ...args], probe, stopSignal = "SIGKILL") {
  let child;
  const self = {
    async start() {
      child = spawn(program, args, { ...NOBODY, env, cwd: folder, stdio: "ignore" });
      await untilAnswered(probe);
    },
    signal: (name) => child.kill(name),
    async stop() {
      if (child.exitCode === null && child.signalCode === null && child.kill(stopSignal)) await once(child, "exit");
    },
    async remove() {
      await self.stop();
      rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    },
  };
  await self.start();
  return self;
}

const client = (program, args) => (input) => execFileSync(program, args, { input, encoding: "utf8", stdio: "pipe" });

/** With `password`, which `url` does not hold, it is asked for. */
export async function startPostgres(password) {
  const [folder, port] = [dataFolder(), await freePort()];
  const bin = join("/usr/lib/postgresql", readdirSync("/usr/lib/postgresql").at(-1), "bin");
  const init = ["-D", folder, "-U", "test", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync"];
  execFileSync(join(bin, "initdb"), init, { ...NOBODY, cwd: folder });
  const url = `postgres://test@127.0.0.1:${port}/postgres`;
  const sql = client(join(bin, "psql"), [
    "-XqAt",
    "-v",
    "ON_ERROR_STOP=1",
    "-h",
    folder,
    "-p",
    port,
    "-U",
    "test",
    "postgres",
  ]);
  const command = [join(bin, "postgres"), "-D", folder, "-h", "127.0.0.1", "-p", port, "-k", folder, "-F"];
  if (password)
    writeFileSync(join(folder, "pg_hba.conf"), "local all all trust\nhost all all 127.0.0.1/32 scram-sha-256\n");
  const server = await daemon(folder, command, () => sql("select 1"), "SIGQUIT");
  if (password) sql(`alter role test password '${password}'`);
  return { url, port, sql, ...server };
}

export async function startRedis(...options) {
  const [folder, port] = [dataFolder(), await freePort()];
  const ask = (...words) => client("redis-cli", ["-s", join(folder, "socket"), ...words])().trim();
  const command = [
    "redis-server",
    "--bind",
    "127.0.0.1",
    "--port",
    port,
    "--unixsocket",
    "socket",
    "--save",
    "",
    ...options,
  ];
  return { url: `redis://127.0.0.1:${port}`, port, ask, ...(await daemon(folder, command, () => ask("ping"))) };
}

/** Three masters. `url` names just the first. */
export async function startRedisCluster() {
  const nodes = [];
  for (let i = 0; i < 3; i++)
    nodes.push(await startRedis("--cluster-enabled", "yes", "--cluster-port", await freePort()));
  client("redis-cli", ["--cluster", "create", ...nodes.map(({ port }) => `127.0.0.1:${port}`), "--cluster-yes"])();
  await vi.waitUntil(() => nodes.every(({ ask }) => ask("cluster", "info").includes("cluster_state:ok")), {
    timeout: 30_000,
  });
  return { url: nodes[0].url, nodes, remove: () => Promise.all(nodes.map((node) => node.remove())) };
}

/** `sql` runs as root. Create other users for the host 127.0.0.1. */
export async function startMariadb(...options) {
  const [folder, port] = [dataFolder(), await freePort()];
  const [data, socket] = [`--datadir=${folder}/data`, `--socket=${folder}/socket`];
  const storage = [`--tmpdir=${folder}`, "--innodb-log-file-size=4M", "--innodb-flush-log-at-trx-commit=2"];
  const install = ["--no-defaults", data, "--auth-root-authentication-method=normal", "--skip-test-db", ...storage];
  execFileSync("mariadb-install-db", install, { ...NOBODY, env, cwd: folder, stdio: "pipe" });
  const output = ["--default-character-set=utf8mb4", "--batch", "--skip-column-names"];
  const sql = client("mariadb", ["--no-defaults", socket, "--user=root", ...output]);
  const network = ["--bind-address=127.0.0.1", `--port=${port}`, "--skip-name-resolve"];
  const command = ["mariadbd", "--no-defaults", data, socket, ...network, ...storage, ...options];
  return { port, sql, ...(await daemon(folder, command, () => sql("select 1"))) };
}
