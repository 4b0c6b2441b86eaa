import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { expect, test } from "vitest";
import { iniOf, oracleFor, PATHS, PERMISSIONS, policy } from "../support/policies.js";
import { ACCOUNTS, ROOT, workspace } from "../support/workspace.js";

const SAMPLE = readFileSync(`${ROOT}/shiro.ini`, "utf8");
const names = (list) => list.map(({ name }) => name);

test("who-can lists users and roles, each with its reason", async () => {
  const space = workspace(SAMPLE);
  const found = await space.json(["who-can", "doc:delete"]);
  expect([names(found.users), names(found.roles)]).toEqual([
    ["alice", "carol"],
    ["admin", "editor"],
  ]);
  expect(found.users[1].reasons).toMatchObject([{ line: 13 }, { line: 19 }]);
  const writing = await space.json(["who-can", "DELETE /api/docs/7"]);
  expect(writing).toMatchObject({
    anonymous: null,
    users: [{ name: "alice", request: { url: "https://localhost/api/docs/7" } }, { name: "carol" }],
  });
  expect((await space.json(["who-can", "/**"])).anonymous).not.toBeNull();
});

test("who-can agrees with asking about each user", async () => {
  const space = workspace();
  const property = fc.asyncProperty(
    policy,
    fc.constantFrom(...PATHS.slice(0, 40)),
    fc.constantFrom(...PERMISSIONS),
    async (config, path, permission) => {
      space.write("shiro.ini", iniOf(config));
      const ask = oracleFor(iniOf(config), 2);
      const url = `https://localhost${path}`;
      for (const [target, question] of [
        [url, { url }],
        [permission, { permission }],
      ]) {
        expect(names((await space.json(["who-can", target])).users)).toEqual(
          ["ann", "bob"].filter((user) => ask({ user, ...question }).verdict === "allow"),
        );
      }
    },
  );
  await fc.assert(property, { seed: 8, numRuns: 100 });
});

test("the exit code says whether anyone can, and whether there may be more", async () => {
  const code = async (ini, target) => (await workspace(ini).run(["who-can", target])).code;
  expect(await code("[users]\na = pw", "doc:read")).toBe(1);
  expect(await code(`[main]\nr = a.Realm\n${ACCOUNTS}`, "doc:read")).toBe(3);
});

test("what-can --anonymous is the public surface", async () => {
  const { urls } = await workspace(SAMPLE).json(["what-can", "--anonymous"]);
  expect(urls.map(({ pattern }) => pattern)).toEqual(["/", "/static/**", "/login"]);
  expect((await workspace("[urls]\n/** = authc").json(["what-can", "--anonymous"])).urls).toMatchObject([
    { extent: "partly", only: ["/login.jsp"] },
  ]);
});

test("what-can lists a user's grants and rules, with their limits", async () => {
  const space = workspace(SAMPLE);
  const { permissions, urls } = await space.json(["what-can", "dave"]);
  expect(permissions.map(({ permission }) => permission)).toEqual(["doc:read", "report:*:read"]);
  expect(urls.find(({ pattern }) => pattern === "/api/docs/**").only).toEqual(["GET, HEAD, OPTIONS", "over https"]);
  expect(urls.map(({ pattern }) => pattern)).not.toContain("/admin/**");
  expect((await space.run(["what-can", "dav"])).code).toBe(1);
});

test("the report's CSV has each user's own answers, and keeps names as text", async () => {
  const users = Array.from({ length: 90 }, (_, i) => `u${i} = pw, ${["admin", "staff", "other"][i % 3]}\n`).join("");
  const space = workspace(
    `[users]\n007 = pw\n@x = pw\n${users}[roles]\nadmin = *\nstaff = doc:read\n[urls]\n/a/** = roles[staff]\n`,
  );
  const rows = parse((await space.run(["report", "--format", "csv"])).stdout, { bom: true, columns: true }).filter(
    ({ kind }) => kind === "user",
  );
  expect(names(rows.slice(0, 2))).toEqual(["'007", "'@x"]);
  for (const row of rows.slice(2)) {
    expect([row["/a/**"], row["doc:read"]]).toEqual([
      await space.verdict({ user: row.name, url: "/a/x" }),
      await space.verdict({ user: row.name, permission: "doc:read" }),
    ]);
  }
});
