// What a realm database must do on any server.
import { beforeEach, expect, onTestFinished, test } from "vitest";
import { call, listen, SITE, serve, soon, underLoad, visitor } from "../support/http.js";
import { startRedis } from "../support/servers.js";
import { cli, spawnCli, workspace } from "../support/workspace.js";

export const PASSWORD = "S3CR3T/p@ss";

/**
 * `started` gives the running server, whose user `test` has `PASSWORD`. That goes in the environment's `variable`.
 * `load` replaces the tables with those of a script.
 */
export function realmServerCases({ dialect, variable, started, load, dropConnections }) {
  const env = { [variable]: PASSWORD };
  let server;
  beforeEach(async () => {
    server = started();
    load((await workspace(SITE).run(["export-sql", "--dialect", dialect, "--keep-passwords"])).stdout);
  });

  const run = (words, stdin) => cli([...words.split(" "), "-c", server.url], { env, stdin });
  const codes = (...commands) => Promise.all(commands.map(async (words) => (await run(words)).code));

  async function twoGateways(...args) {
    const [redis, upstream] = [await startRedis(), await listen()];
    onTestFinished(redis.remove);
    const start = () =>
      serve(workspace(), ["-c", server.url, "--redis", redis.url, "--upstream", upstream.url, ...args], env);
    const nodes = [await start(), await start()];
    const bob = visitor(nodes[0].url);
    await bob.login("bob");
    const everywhere = (path) => Promise.all(nodes.map(({ url }) => bob.status(path, { at: url })));
    return {
      nodes,
      bob,
      everywhere,
      becomes: (path, status) => soon(async () => expect(await everywhere(path)).toEqual([status, status])),
    };
  }

  test("it holds upstreams, and a gateway follows them", async () => {
    const [a, b] = await Promise.all(["a", "b"].map((name) => listen((_, response) => response.end(name))));
    expect(await codes(`upstream set /public ${a.url}`, `upstream set /Public ${a.url}`)).toEqual([0, 0]);
    const { url } = await serve(workspace(), ["-c", server.url], env);
    const becomes = (text) => soon(async () => expect((await call(url, "/public/a")).text).toBe(text));
    await becomes("a");
    await run(`upstream set /public ${b.url}`);
    await becomes("b");
    await run("upstream remove /public");
    await becomes("Not Found\n");
    expect(JSON.parse((await run("upstream list --json")).stdout).upstreams).toMatchObject([{ address: a.url }]);
  });

  test("the asking commands answer from it, and the editing commands change it", async () => {
    expect((await run("login bob", "bob-secret")).code).toBe(0);
    expect(
      await codes("check-perm bob doc:read", "check-url /admin/x -u bob", "who-can doc:read", "show urls"),
    ).toEqual([0, 1, 0, 0]);
    expect((await run("user add o'neil", "a-long-password")).code).toBe(0);
    expect((await run("user grant bob admin --dry-run")).code).toBe(0);
    expect(
      await codes(
        "user grant o'neil staff",
        "role grant staff doc:edit",
        "url add /open anon --before /**",
        "user remove ann",
      ),
    ).toEqual([0, 0, 0, 0]);
    expect(
      await codes("check-perm o'neil doc:edit", "check-url /open", "check-role bob admin", "show user ann"),
    ).toEqual([0, 0, 1, 1]);
    expect((await run("login o'neil", "a-long-password")).code).toBe(0);
    expect(await codes("url add /x nonsense")).toEqual([2]);
    expect(server.sql("select count(*) from filter_chains where pattern = '/x'").trim()).toBe("0");
  });

  test("applications share the accounts, and each has its own rules", async () => {
    expect(await codes("check-url /docs --application wiki")).toEqual([2]);
    expect(await codes("url add /** roles[admin] --application wiki")).toEqual([0]);
    expect(
      await codes(
        "check-url /docs -u bob --application wiki",
        "check-url /docs -u ann --application wiki",
        "check-url /docs -u bob",
      ),
    ).toEqual([1, 0, 0]);
  });

  test("an edit shows who gains access in every application, and what it breaks", async () => {
    const edit = async (words) => JSON.parse((await run(`${words} --json`)).stdout);
    await run("url add /** roles[admin] --application wiki");
    for (const words of ["user grant bob admin --dry-run", "user grant bob admin"]) {
      const { gains, unknown } = await edit(words);
      const requests = gains.filter(({ kind, users }) => kind === "request" && users.includes("bob"));
      expect([[...new Set(requests.flatMap(({ applications }) => applications))], unknown]).toEqual([
        ["default", "wiki"],
        [],
      ]);
    }
    const { gains, findings } = await edit("url remove /**");
    expect([gains[0].message, findings.map(({ rule }) => rule)]).toEqual([
      expect.stringContaining("anonymous"),
      ["no-catch-all"],
    ]);
  });

  test("no output shows the connection's password", async () => {
    const { protocol, host, pathname } = new URL(server.url);
    const at = (password, rest = pathname) => `${protocol}//test:${password}@${host}${rest}`;
    const right = encodeURIComponent(PASSWORD);
    const urls = [
      at(right),
      at("S3CR3T-not"),
      at(right, "/none"),
      at(right).replace(":", "s:"),
      `${server.url}?password=${right}`,
    ];
    const commands = [
      "show",
      "show realms --json",
      "check-url /a",
      "validate --format sarif",
      "validate -v",
      "report",
      "test",
      "test --generate",
      "diff --to-shiro 3",
      "export-ini",
      "what-can bob",
      "user grant bob x --dry-run",
      "hash --in-place --dry-run",
      "import",
      "nonsense",
    ];
    for (const url of urls) {
      for (const words of commands) {
        const { stdout, stderr } = await cli([...words.split(" "), "-c", url]);
        expect(stdout + stderr, words).not.toContain("S3CR3T");
        // The report's script holds the translation of "unexpected failure".
        expect(stdout.replace(/<script>.*<\/script>/s, "") + stderr, words).not.toContain("unexpected");
      }
      for (const args of [
        ["validate", url],
        ["diff", url, url],
        ["test", url],
        ["show", "users", url],
      ])
        expect(JSON.stringify(await cli(args)), args[0]).not.toMatch(/S3CR3T|unexpected/);
      expect((await cli(["batch"], { stdin: JSON.stringify({ config: url, url: "/" }) })).stdout).toMatch(
        /^(?!.*S3CR3T).*verdict/,
      );
    }
  });

  test("a change reaches every node, whether a command or plain SQL makes it, also after a lost connection", async () => {
    const { becomes, everywhere } = await twoGateways();
    expect(await everywhere("/admin/x")).toEqual([403, 403]);
    await run("user grant bob admin");
    await becomes("/admin/x", 200);
    dropConnections();
    server.sql("delete from user_roles where username = 'bob' and role_name = 'admin'");
    await becomes("/admin/x", 403);
    server.sql("update users set password = 'other' where username = 'bob'");
    await becomes("/docs", 302);
  });

  test("killed under load, it fails logins at once and everything after the stated time, and the nodes recover", async () => {
    const { nodes, bob, becomes, everywhere } = await twoGateways("--stale-for", "3s");
    const load = underLoad(
      nodes.map(
        ({ url }) =>
          () =>
            bob.status("/admin/x", { at: url }),
      ),
    );
    await load.sees(403);
    try {
      await server.stop();
      expect(await everywhere("/docs")).toEqual([200, 200]);
      expect([(await visitor(nodes[1].url).login("ann")).status, (await call(nodes[0].url, "/readyz")).status]).toEqual(
        [503, 503],
      );
      await becomes("/docs", 503);
      await load.sees(503);
    } finally {
      await server.start();
    }
    await becomes("/docs", 200);
    await load.sees(403);
    expect(await load.stop()).toEqual([403, 503]);
    expect(JSON.stringify(nodes.map(({ log }) => log))).not.toContain("S3CR3T");
  });

  test("while a rule is broken the last good rules stay, and a removed user is still shut out", async () => {
    const { becomes, nodes } = await twoGateways();
    server.sql(
      "update filter_chains set filters = 'rolez' where pattern = '/**'; delete from user_roles; delete from users where username = 'bob'",
    );
    await becomes("/docs", 302);
    const ann = visitor(nodes[0].url);
    expect([(await ann.login("ann")).status, await ann.status("/docs"), await ann.status("/admin/x")]).toEqual([
      302, 200, 403,
    ]);
  });

  test("a missing password is named, and the command ends", () => {
    expect(spawnCli(["show", "-c", server.url], { timeout: 30_000 })).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(variable),
    });
  });
}
