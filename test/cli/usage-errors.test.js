import { expect, test } from "vitest";
import { ACCOUNTS, cli, workspace } from "../support/workspace.js";

const SLIPS = [
  "-pHunter2",
  "-phunter",
  "-Hunter2",
  "-p Hunter2",
  "--password Hunter2",
  "--password=Hunter2",
  "--password:Hunter2",
  "--passwordhunter",
  "--Hunter2",
  "--json=Hunter2",
  "--shiro Hunter2",
  "--encoding Hunter2",
  "-c -pHunter2",
  "Hunter2",
];

test.each([
  ...["login bob", "user passwd bob", "hash -c shiro.ini"].flatMap((command) =>
    SLIPS.map((slip) => `${command} ${slip}`),
  ),
  "-pHunter2 login bob",
  "Hunter2",
  "user Hunter2",
  "help Hunter2",
  "show Hunter2",
  "explain Hunter2",
  "completion Hunter2",
  "init -yHunter2",
  "hash -iHunter2",
  "hash --algorithm Hunter2",
  "hash --format Hunter2'\n.",
  "check-url / --ip Hunter2",
  "check-url / -X Hunter2?",
  "diff --to-shiro Hunter2",
  "user passwd bob:Hunter2",
  "user add bob:Hunter2\\",
])("%j is an error that does not repeat the password", async (command) => {
  const space = workspace(ACCOUNTS);
  const { code, stdout, stderr } = await space.run(["--json", ...command.split(" ")], { stdin: "pw" });
  expect([code, JSON.parse(stdout).verdict]).toEqual([2, "error"]);
  expect(stdout + stderr).not.toMatch(/unter/i);
});

test.each([
  "login bob:Hunter2",
  'login bob:"Hunter2" --json',
  "check-perm bob:Hunter2 doc:read",
  "check-url / -u bob:Hunter2",
  "check-url https://bob:Hunter2@example.org/",
  "show user bob:Hunter2",
  "what-can bob:Hunter2",
])("%s shows only the user's name", async (command) => {
  const { stdout, stderr } = await workspace(ACCOUNTS).run(command.split(" "), { stdin: "pw" });
  expect(stdout + stderr).toContain("bob:…");
  expect(stdout + stderr).not.toContain("Hunter2");
});

test("an account whose name has a colon is shown whole", async () => {
  const space = workspace("[users]\nurn\\:cy = pw\n");
  expect((await space.run(["login", "urn:cy"], { stdin: "pw" })).stdout).toMatch(/^ALLOW {2}login as urn:cy\n/);
});

test.each([
  ["show --jsn", "unknown option '--jsn'\n  Did you mean --json?"],
  ["show -json", "unknown option '-json'\n  Did you mean --json?"],
  ["show --confg=other.ini", "unknown option '--confg'\n  Did you mean --config?"],
  ["user remove bob --dryRun", "unknown option '--dryRun'\n  Did you mean --dry-run?"],
  ["init --password-stdn", "Did you mean --password-stdin?"],
  ["show --verbose", "unknown option '--verbose'\n  See --help"],
  ["login bob -pHunter2", "unknown option '-p…'\n  A password is never an argument"],
  ["validate --format xml", "'--format <form>' is invalid\n  Allowed choices are text, json"],
])("%s says what is wrong", async (command, message) => {
  expect((await cli(command.split(" "))).stderr).toContain(message);
});
