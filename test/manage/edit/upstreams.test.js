import { chmodSync, existsSync, lstatSync, statSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { applyEdit } from "../../../src/manage/edit/apply.ts";
import { addRule } from "../../../src/manage/edit/rules.ts";
import { setUpstream } from "../../../src/manage/edit/upstreams.ts";
import { SITE } from "../../support/http.js";
import { workspace } from "../../support/workspace.js";

const [A, B] = ["http://127.0.0.1:4001", "http://127.0.0.1:4002"];
const TRI = "tri://127.0.0.1:50052/com.shop.Orders";

async function withDatabase(files = {}) {
  const space = workspace({ "shiro.ini": SITE, ...files });
  const { stderr } = await space.run(["export-sqlite", space.path("realm.db"), "--keep-passwords"]);
  const on = (words, name = "realm.db") => [...words.split(" "), "-c", space.path(name)];
  const listed = async (words = "upstream list", name = undefined) =>
    (await space.json(on(words, name))).upstreams.map(({ prefix, address }) => `${prefix} = ${address}`);
  return { space, on, listed, exportWarnings: stderr };
}

test("the first upstream of a shiro.ini makes a .shirorc that the same people can read", async () => {
  const space = workspace(SITE);
  chmodSync(space.path(), 0o640);
  expect((await space.run(["upstream", "set", "/api", A, B, "30s", "--dry-run"])).stdout).toBe(`[upstreams]
+ /api = ${A}, ${B}, 30s  (.shirorc:2)
Who gains access:
  requests for /api, with their users' identities, now go to ${A}, ${B}, 30s
Would make 1 change to .shirorc
`);
  expect(existsSync(space.path(".shirorc"))).toBe(false);
  await space.run(["upstream", "set", "/api", A]);
  expect([space.read(".shirorc"), space.read()]).toEqual([`[upstreams]\n/api = ${A}\n`, SITE]);
  expect(statSync(space.path(".shirorc")).mode & 0o777).toBe(0o640);
  expect((await space.run(["upstream", "set", "/api/", A])).stdout).toMatch(/^Nothing to change/);
});

test.each([
  [
    `# caf\xe9\r\n[upstreams] ; ours\r\n  /a/= "${A}"  # old\r\n`,
    `set /a ${B}`,
    `# caf\xe9\r\n[upstreams] ; ours\r\n  /a/= ${B}  # old\r\n`,
  ],
  [
    `[upstreams]\r\n/a = ${A}\r\n\r\n[lint]\r\n`,
    `set /b ${B}`,
    `[upstreams]\r\n/a = ${A}\r\n/b = ${B}\r\n\r\n[lint]\r\n`,
  ],
  ["\xef\xbb\xbfshiro = 2", `set / ${A}`, `\xef\xbb\xbfshiro = 2\n\n[upstreams]\n/ = ${A}\n`],
  [`[upstreams]\n/a = ${A}\n; kept\n/a/ = ${B}\n/a = ${B}\n/b = ${B}`, "remove /a", `[upstreams]\n; kept\n/b = ${B}`],
])("an edit of %j keeps the other bytes", async (before, words, after) => {
  const space = workspace({ "shiro.ini": SITE, settings: Buffer.from(before, "latin1") });
  symlinkSync("settings", space.path(".shirorc"));
  expect((await space.run(["upstream", ...words.split(" ")])).code).toBe(0);
  expect([space.read("settings", "latin1"), lstatSync(space.path(".shirorc")).isSymbolicLink()]).toEqual([after, true]);
});

test("a .shirorc in a folder above is changed with a warning, and not hidden", async () => {
  const space = workspace({ "app/shiro.ini": SITE, ".shirorc": "shiro = 1\n" });
  const { stderr } = await space.run(["upstream", "set", "/", A, "-c", space.path("app/shiro.ini")]);
  expect(stderr).toContain("applies to every config that uses it");
  expect([space.read(".shirorc"), existsSync(space.path("app/.shirorc"))]).toEqual([expect.stringContaining(A), false]);
});

test("rules and upstreams are saved together or not at all", async () => {
  const space = workspace(SITE);
  const edit = (chain) =>
    applyEdit({ file: space.path(), env: {}, dryRun: false }, (draft, report) => {
      setUpstream(draft, report, "/shop", A);
      addRule(draft, report, "/shop/**", chain, {});
    });
  await expect(edit("nonsense")).rejects.toThrow("nothing was changed");
  expect([space.read(), existsSync(space.path(".shirorc"))]).toEqual([SITE, false]);
  await edit("anon");
  expect([space.read(), space.read(".shirorc")]).toEqual([
    expect.stringContaining("/shop/**"),
    expect.stringContaining(A),
  ]);
});

test.each([
  ["api", A, "starts with /"],
  ["/api/**", A, "no wildcard"],
  ["/a\n[serve]", A, "whole segments"],
  ["/a/../b", A, "whole segments"],
  ["/a", "http://ann:S3CRET@127.0.0.1", "no path"],
  ["/a", `${A}\n[serve]`, "no path"],
  ["/a", "http://a;b", "no quote"],
  ["/a", `${A}, ${A}/`, "twice"],
  ["/a", "dubbo://127.0.0.1:20880/a.B", "binary protocol"],
  ["/a", "nacos://127.0.0.1:8848", "registry"],
  ["/a", TRI, "must list"],
  ["/a", `${TRI}?methods=*`, "must list"],
  ["/a", `${TRI}?methods=$invoke`, "any other"],
  ["/a", `${TRI}/../b?methods=a`, "full name"],
  ["/a", `${TRI}?methods=a&verison=1`, "version"],
  ["/a", `${TRI}?methods=a&group=a%0Ab`, "only letters"],
  ["/a", `${TRI}?methods=a&retries=-1`, "whole number"],
  ["/a", `${TRI}?methods=a&timeout=1s,2s`, "two timeouts"],
  ["/a", `${TRI}?methods=a, ${A}`, "each address"],
  ["/a", `${TRI}?methods=a, tri://127.0.0.1:1/a.B?methods=a`, "different services"],
])("%j = %j is refused", async (prefix, address, why) => {
  const space = workspace(SITE);
  const { code, stderr } = await space.run(["upstream", "set", prefix, address]);
  expect([code, stderr, existsSync(space.path(".shirorc"))]).toEqual([2, expect.stringContaining(why), false]);
  expect(stderr).not.toContain("S3CRET");
});

test("a password in a line that was written by hand is never shown", async () => {
  const space = workspace({ "shiro.ini": SITE, ".shirorc": "[upstreams]\n/a = http://ann:S3CRET@127.0.0.1\n" });
  for (const words of [["upstream", "list"], ["serve"], ["upstream", "set", "/a", A]])
    expect(JSON.stringify(await space.run(words))).toMatch(/^(?!.*S3CRET).*\.shirorc:2/);
});

test("each application of a database has its own upstreams, and keeps its settings", async () => {
  const { space, on, listed } = await withDatabase();
  expect((await space.run(on(`upstream set /a ${A} --application shop`))).stderr).toContain("no rules");
  await space.run(on("url add /** authc --application shop"));
  const { gains, unknown } = await space.json(on(`upstream set /a ${A} --application shop`));
  expect([gains, unknown]).toMatchObject([[{ kind: "upstream", applications: ["shop"] }], []]);
  await space.run(on(`upstream set /a ${B}`));
  await space.run(on(`upstream set /b ${TRI}?methods=a,b`));
  expect(await listed("upstream list --application shop")).toEqual([`/a = ${A}`]);
  expect(await listed()).toEqual([`/a = ${B}`, `/b = ${TRI}?methods=a,b`]);
  expect((await space.json(on("check-url /x"))).location).toBe("/login");
  expect((await space.run(on("validate"))).stdout).not.toContain("upstream");

  await space.run(on("upstream remove /a"));
  expect([(await space.run(on("upstream remove /a"))).code, (await listed()).length]).toEqual([2, 1]);
});

test("an upstream that .shirorc overrides is said to be so", async () => {
  const { space, on, exportWarnings } = await withDatabase({ ".shirorc": `[upstreams]\n/a = ${A}\n` });
  expect(exportWarnings).toContain(".shirorc:2: not carried over: [upstreams]");
  expect((await space.run(on("upstream remove /a"))).stderr).toContain("is set at .shirorc:2");
  expect((await space.run(on(`upstream set /a ${B}`))).stderr).toContain(`goes on sending /a to ${A}`);
  expect((await space.run(on("upstream list"))).stdout).toContain("realm.db, overridden by .shirorc:2");
});

test("exports carry a database's upstreams or say that they do not, and diff reports a change", async () => {
  const { space, on, listed } = await withDatabase();
  for (const prefix of ["/", "/a"]) await space.run(on(`upstream set ${prefix} ${prefix === "/" ? A : B}`));
  await space.run(on(`export-sqlite ${space.path("copy.db")} --keep-passwords`));
  expect(await listed("upstream list", "copy.db")).toEqual(await listed());
  expect((await space.run(on("export-sql --keep-passwords"))).stdout).toContain(`'/a', '${B}'`);
  expect((await space.run(on("export-ini"))).stderr).toContain(`in .shirorc, write /a = ${B}`);

  const diff = () => space.json(["diff", space.path("realm.db"), space.path("copy.db")]);
  expect(await diff()).toMatchObject({ changes: [], unknown: [] });
  await space.run(on("upstream remove /a", "copy.db"));
  expect((await diff()).changes).toMatchObject([
    { kind: "upstream", message: `requests for /a, with their users' identities, now go to ${A} instead of ${B}` },
  ]);
});
