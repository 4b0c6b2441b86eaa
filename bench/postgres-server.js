import { execFileSync } from "node:child_process";
import { chownSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { freePort } from "./services.js";

/** Starts a PostgreSQL on loopback that lasts as long as this process. */
export async function postgresUrl() {
  const [folder, port] = [mkdtempSync(join(tmpdir(), "shiro-bench-postgres-")), await freePort()];
  // PostgreSQL refuses to run as root.
  const nobody = process.getuid() === 0 ? { uid: 65534, gid: 65534 } : undefined;
  if (nobody) chownSync(folder, nobody.uid, nobody.gid);
  const bin = join("/usr/lib/postgresql", readdirSync("/usr/lib/postgresql").at(-1), "bin");
  const control = (...args) =>
    execFileSync(join(bin, "pg_ctl"), ["-D", folder, ...args], { ...nobody, cwd: folder, stdio: "ignore" });
  control("init", "-o", "-U bench -A trust -E UTF8 --no-locale --no-sync");
  control("start", "-o", `-h 127.0.0.1 -p ${port} -k ${folder} -F`);
  process.on("exit", () => {
    control("stop", "-m", "immediate");
    rmSync(folder, { recursive: true, force: true });
  });
  return `postgres://bench@127.0.0.1:${port}/postgres`;
}
