// What every command does alike.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, openSync, readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { SITE } from "../support/http.js";
import { BIN, cli, spawnCli, workspace } from "../support/workspace.js";

const namesIn = async (...words) =>
  (await cli([...words, "--help"])).stdout.match(/(?<=^ {2})(?!help)[a-z][a-z-]+(?= {2})/gm) ?? [];
const GROUPS = ["user", "role", "url", "session"];
const COMMANDS = (
  await Promise.all(
    (
      await namesIn()
    ).map(async (name) => (GROUPS.includes(name) ? (await namesIn(name)).map((sub) => `${name} ${sub}`) : name)),
  )
).flat();

describe.each(COMMANDS)("%s", (command) => {
  const words = command.split(" ");

  test("has help with examples", async () => {
    expect(await cli([...words, "--help"])).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/Examples:\n {2}\$ .*shiro-cli/),
    });
  });

  test("gives wrong usage exit code 2, one JSON value and a remedy", async () => {
    const { code, stdout, stderr } = await cli([...words, "--no-such-flag", "--json"]);
    expect([code, JSON.parse(stdout).verdict]).toEqual([2, "error"]);
    expect(stderr).toMatch(/^error: .+\n {2}\S.*\n$/);
  });
});

const READERS = [
  "login bob",
  "check-perm bob a",
  "check-role bob a",
  "check-url /",
  "show",
  "shell",
  "test",
  "diff --to-shiro 3",
  "who-can a",
  "what-can bob",
  "report",
  "hash --in-place",
  "user remove bob",
  "role add r a",
  "url add /a anon",
  "export-sql --dialect sqlite",
  "export-ini",
  "serve --forward-auth",
];

test.each(READERS)("%s says so when the config is a directory, or is not there", async (command) => {
  const space = workspace({ "a.test.ini": "" });
  const withConfig = (config) => cli([...command.split(" "), "-c", config]);
  expect(await withConfig(space.folder)).toMatchObject({ code: 2, stderr: expect.stringContaining("directory") });
  expect(await withConfig("C:\\conf\\shiro.ini")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("C:\\conf\\shiro.ini: no such file"),
  });
});

test.each(["show", "validate", "report", "export-ini", "what-can bob", "--help"])(
  "%s ends quietly, and never with 0, on a closed pipe",
  async (command) => {
    const child = spawn(process.execPath, [BIN, ...command.split(" ")], { cwd: workspace(SITE).folder });
    let stderr = "";
    child.stdout.destroy();
    child.stderr.on("data", (text) => (stderr += text));
    expect([(await once(child, "close"))[0], stderr]).toEqual([2, expect.not.stringMatching(/EPIPE|error/i)]);
  },
);

test.each(["init new.ini", "hash", "login bob", "user add cy", "user passwd bob"])(
  "%s does not wait for a terminal that is not there",
  (command) => {
    const { code, stderr } = spawnCli(command.split(" "), {
      cwd: workspace(SITE).folder,
      stdio: ["ignore", "pipe", "pipe"],
      timeout: 20_000,
    });
    expect([1, 2]).toContain(code);
    expect(stderr).not.toMatch(/unexpected|\n\s+at /);
  },
);

test.each([
  "user remove bob",
  "hash --in-place",
  "export-sqlite realm.db",
  "report page.html",
  "init --yes new.ini",
  "test --generate a.test.ini",
])("%s in a read-only folder says so, and leaves nothing", (command) => {
  const space = workspace(SITE);
  chmodSync(space.folder, 0o555);
  // Root may write anywhere, unless it gives that power up.
  const powerless = process.getuid() === 0 ? ["setpriv", "--bounding-set=-dac_override"] : [];
  const [program, ...args] = [...powerless, process.execPath, BIN, ...command.split(" ")];
  const { status, stderr } = spawnSync(program, args, { cwd: space.folder, encoding: "utf8" });
  chmodSync(space.folder, 0o755);
  expect([status, stderr]).toEqual([2, expect.stringContaining("permission denied")]);
  expect([readdirSync(space.folder), space.read()]).toEqual([["shiro.ini"], SITE]);
});

test("a mistyped command gets a suggestion", async () => {
  expect((await cli(["chek-perm"])).stderr).toBe("error: unknown command 'chek-perm'\n  Did you mean check-perm?\n");
});

test("help takes a subcommand, and suggests one that is mistyped", async () => {
  expect((await cli(["help", "user", "add"])).stdout).toMatch(/^Usage: shiro-cli user add/);
  expect(await cli(["help", "valdate"])).toMatchObject({ code: 2, stderr: expect.stringContaining("validate?") });
});

test.each([
  "user remove bob --realm other.ini",
  "show --application shop",
  "who-can doc:read -X PUT",
  "test --generate --format junit",
  "validate none.ini --format json",
  "user --json",
])("%s is refused, and changes nothing", async (command) => {
  const space = workspace(SITE);
  const { code, stdout } = await space.run(command.split(" "));
  expect([code, space.read(), stdout.includes('"verdict":"error"')]).toEqual([2, SITE, command.includes("json")]);
});

test("a full disk under stdout is named", () => {
  expect(spawnCli(["show"], { stdio: ["ignore", openSync("/dev/full", "w"), "pipe"] })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("stdout: the disk is full"),
  });
});

test.each(["jdbc:mysql://db.example/shop?password=S3CR3T", "ldaps://dc.example"])(
  "a realm's address given as the config, such as %s, is answered with the way to ask that realm",
  async (address) => {
    const { code, stderr } = await workspace().run(["check-role", "bob", "staff", "-c", address]);
    expect([code, stderr]).toEqual([2, expect.stringContaining("pass --connect")]);
    expect(stderr).not.toContain("S3CR3T");
  },
);
