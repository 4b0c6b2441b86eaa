import { describe, expect, test } from "vitest";
import { checkUrl, diff, validate } from "../../src/review.ts";
import { ACCOUNTS, workspace } from "../support/workspace.js";

const FILE = `${ACCOUNTS}[urls]\n/** = authc\n`;
const releasesIn = (text) => text.match(/(?<=answering as Shiro )[\d.]+/g) ?? [];

describe.each([
  ["--shiro", {}, ["--shiro", "2.0.5"]],
  [".shirorc", { ".shirorc": "shiro = 2.0.5\n" }, []],
])("with a release that we do not model in %s", (_, files, flags) => {
  test.each([
    "login bob",
    "check-url /",
    "show",
    "batch",
    "validate shiro.ini other.ini",
    "diff shiro.ini other.ini",
    "who-can doc:read",
    "export-ini",
    "hash",
    "user add cy",
    "url remove /**",
    "init new.ini --yes",
    "serve --forward-auth",
  ])("%s says once which release answered", async (command) => {
    const space = workspace({ "shiro.ini": FILE, "other.ini": FILE, ...files });
    // The gateway ends at once on a config that does not load.
    if (command.startsWith("serve")) space.write("shiro.ini", "[urls]\n/** = nonsense\n");
    const args = command.split(" ").map((word) => (word.endsWith(".ini") ? space.path(word) : word));
    const { stderr } = await space.run([...args, ...flags], { stdin: '{"url":"/"}\n{"url":"/a"}' });
    expect(releasesIn(stderr)).toEqual(["2.2.1"]);
  });
});

test.each([
  ...["2", "2.2", "2.2.1", "v2.2.1", "2.x", "2.2.x", "1.13", "1.13.0", "3.0"].map((name) => [name, []]),
  ...["2.0", "2.2.0", "2.2.10"].map((name) => [name, ["2.2.1"]]),
  ["1.1", ["1.13.0"]],
  ["3.0.0-alpha-1", ["3.0.0"]],
])("--shiro %s gets a note for %j, whatever .shirorc says", async (name, releases) => {
  const space = workspace({ "shiro.ini": FILE, ".shirorc": "shiro = 1.4.0\n" });
  expect(releasesIn((await space.run(["show", "--shiro", name])).stderr)).toEqual(releases);
});

test("a line of batch and --to-shiro get the note too", async () => {
  const space = workspace(FILE);
  const stdin = ["1.9.1", "1.9.1", 3, "2.0.5"].map((shiro) => `${JSON.stringify({ url: "/", shiro })}\n`);
  expect(releasesIn((await space.run(["batch"], { stdin })).stderr)).toEqual(["1.13.0", "2.2.1"]);
  expect(releasesIn((await space.run(["diff", "--to-shiro", "3.0.1"])).stderr)).toEqual(["3.0.0"]);
});

test.each([{}, { shiro: "2.0.5" }])("the review functions give it to onNote, with the options %j", async (options) => {
  const file = workspace({ "shiro.ini": FILE, ".shirorc": "shiro = 2.0.5\n" }).path();
  const notes = [];
  const noting = { ...options, onNote: (note) => notes.push(note) };
  await Promise.all([checkUrl(file, "/", noting), validate(file, noting), diff(file, file, noting)]);
  expect(releasesIn(notes.join())).toEqual(["2.2.1", "2.2.1", "2.2.1"]);
});
