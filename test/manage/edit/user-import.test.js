import { describe, expect, test } from "vitest";
import { siteWith } from "../../support/disabling.js";
import { workspace } from "../../support/workspace.js";

const HEADINGS = "username,password,roles\n";

describe.each(["shiro.ini", "realm.db"])("into %s", (name) => {
  async function importing(csv, ini = siteWith("hex")) {
    const space = workspace({ "shiro.ini": ini, "people.csv": csv });
    await space.run(["export-sqlite", space.path("realm.db")]);
    const config = ["-c", space.path(name)];
    return {
      run: (...flags) => space.run(["user", "import", space.path("people.csv"), ...flags, ...config]),
      bytes: () => space.read(name, "latin1"),
      users: async () =>
        (await space.json(["user", "list", ...config])).users.map((user) => [user.name, ...user.roles]),
      logsIn: async (user, stdin) => (await space.run(["login", user, ...config], { stdin })).code === 0,
      disable: (user) => space.run(["user", "disable", user, ...config]),
    };
  }

  test("a dry run writes nothing, and the real run gives each user their own password", async () => {
    const { run, bytes, users, logsIn } = await importing(`${HEADINGS}cy,one,"staff,admin"\n李,"t,wo",\n`);
    const before = bytes();
    expect((await run("--dry-run")).stdout).toContain("account added: cy, 李");
    expect(bytes()).toBe(before);
    expect((await run()).stdout).not.toMatch(/t,wo/);
    expect((await users()).slice(2).map((user) => user.sort())).toEqual([["admin", "cy", "staff"], ["李"]]);
    expect([await logsIn("cy", "one"), await logsIn("李", "t,wo"), await logsIn("李", "one")]).toEqual([
      true,
      true,
      false,
    ]);
  });

  test("every bad row is reported with its line, and nothing is written", async () => {
    const { run, bytes } = await importing(`${HEADINGS}good,hush,\nbob,hush,\nempty,,\ngood,hush,\n,hush,\na,b,c,d\n`);
    const before = bytes();
    const { code, stderr } = await run();
    expect([code, stderr.match(/(?<=people.csv:)\d+/g)]).toEqual([2, ["3", "4", "5", "6", "7"]]);
    expect(stderr).not.toContain("hush");
    expect(bytes()).toBe(before);
  });

  test("--skip-existing leaves a user alone", async () => {
    const { run, users, logsIn } = await importing(`${HEADINGS}bob,new,admin\ncy,one,\n`);
    expect((await run("--skip-existing")).stderr).toContain("skipped 1 existing user: bob");
    expect(await users()).toEqual([["ann", "admin"], ["bob", "staff"], ["cy"]]);
    expect(await logsIn("bob", "bob-secret")).toBe(true);
  });

  test("--update replaces what the row gives, and enables nobody", async () => {
    const { run, users, logsIn, disable } = await importing(`${HEADINGS}ann,,staff\nbob,new,\n`);
    await run("--update");
    expect(await users()).toEqual([
      ["ann", "staff"],
      ["bob", "staff"],
    ]);
    expect([await logsIn("ann", "ann-secret"), await logsIn("bob", "new")]).toEqual([true, true]);
    await disable("bob");
    expect((await run("--update")).code).toBe(0);
    expect(await logsIn("bob", "new")).toBe(false);
  });

  test("the first users bring a matcher", async () => {
    const { run, bytes, users, logsIn } = await importing(`${HEADINGS}cy,hush-hush,\n`, "[roles]\nr = a\n");
    await run();
    expect([await users(), await logsIn("cy", "hush-hush")]).toEqual([[["cy"]], true]);
    expect(bytes()).not.toContain("hush-hush");
  });
});

test("the CSV may have an encoding of its own, and come from stdin", async () => {
  const space = workspace(siteWith("hex"));
  const stdin = Buffer.from(`${HEADINGS}zoë,one,\n`, "latin1");
  expect((await space.run(["user", "import", "-"], { stdin })).stderr).toContain("--csv-encoding");
  await space.run(["user", "import", "-", "--csv-encoding", "windows-1252"], { stdin });
  expect(space.read()).toContain("zoë = ");
});
