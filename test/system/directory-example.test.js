import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { freePort } from "../support/servers.js";
import { cli, ROOT } from "../support/workspace.js";

const START = join(ROOT, "examples/directory/start.sh");

async function startExample(port) {
  // In a process group of its own, which is what Ctrl-C signals.
  const child = spawn(START, { env: { ...process.env, PORT: port }, detached: true });
  const exited = once(child, "exit");
  onTestFinished(() => child.kill() && exited);
  let printed = "";
  child.stdout.on("data", (text) => (printed += text));
  await vi.waitUntil(() => printed.includes("Ctrl-C"), { timeout: 60_000 });
  return { printed, exited, pressCtrlC: () => process.kill(-child.pid, "SIGINT") };
}

test("the commands that the directory example prints work, and Ctrl-C removes it", async () => {
  const port = await freePort();
  const { printed, exited, pressCtrlC } = await startExample(port);
  const env = { SHIRO_CONFIG: /SHIRO_CONFIG=(.*)/.exec(printed)[1] };

  const results = [];
  for (const command of printed.match(/(?<=shiro-cli ).*/g)) {
    const args = command.split(" ");
    results.push(await cli(args, { env, stdin: `${args[1]}-secret\n` }));
  }
  expect(results.map(({ code }) => code)).toEqual([0, 0, 1, 0]);
  expect(results.at(-1).stdout).toContain("only in letter case");

  const second = spawnSync(START, { env: { ...process.env, PORT: port }, encoding: "utf8" });
  expect(second).toMatchObject({ status: 2, stderr: expect.stringContaining(`If port ${port} is taken`) });

  pressCtrlC();
  expect(await exited).toEqual([0, null]);
  expect(existsSync(dirname(env.SHIRO_CONFIG))).toBe(false);
});

test("the directory example says what to install when slapd is missing", () => {
  const result = spawnSync(START, { env: { ...process.env, SLAPD: "missing-slapd" }, encoding: "utf8" });
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining("apt-get install slapd") });
});
