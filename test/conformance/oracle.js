import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/**
 * Puts scenarios to the real Shiro on a class path. Each is `{ ini, questions }`, and each result is
 * `{ error }` when Shiro does not start, or else `{ answers }`.
 */
export function askShiro(major, classPath, scenarios, javaOptions = []) {
  const folder = mkdtempSync(join(tmpdir(), "shiro-oracle-"));
  try {
    const source = readFileSync(new URL("Oracle.java", import.meta.url), "utf8");
    const driver = join(folder, "Oracle.java");
    writeFileSync(driver, major < 3 ? source.replaceAll("jakarta.servlet", "javax.servlet") : source);
    const run = spawnSync("java", ["-cp", classPath, `-Djava.io.tmpdir=${folder}`, ...javaOptions, driver], {
      input: scenarios.map((scenario) => `${JSON.stringify(scenario)}\n`).join(""),
      encoding: "utf8",
      maxBuffer: 2 ** 30,
    });
    if (run.status !== 0) throw new Error(`The driver failed: ${run.error?.message ?? run.stderr.slice(-2000)}`);
    return run.stdout
      .trimEnd()
      .split("\n")
      .map((line) => JSON.parse(line));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
