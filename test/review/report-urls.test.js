// The report's page must answer for a URL as `check-url` does, or say unknown.

import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { forVersion, readScenarios } from "../conformance/scenarios.js";
import { projectFiles } from "../support/generated-projects.js";
import { compareWithBatch, spellingsOf } from "../support/report.js";
import { ACCOUNTS, cli, ROOT, workspace } from "../support/workspace.js";

const requestsFor = (paths, methods = ["GET"]) =>
  paths.flatMap(spellingsOf).flatMap((url) => methods.map((method) => ({ url, method })));

test.each([1, 2, 3])("it knows every answer for stock filters, as Shiro %i", async (shiro) => {
  const space = workspace(`[main]\nroles.unauthorizedUrl = /no\n${ACCOUNTS}[urls]
/logout = logout
/Admin/** = authc, roles[admin]
/old/ = authc
/docs/* = ssl, authcBasic, rest[doc]
/**/*.js = anon
/wiki/** = user, perms["wiki:edit"]
`);
  const requests = requestsFor(["/logout", "/Admin/users/7", "/old", "/docs/1", "/wiki", "/login.jsp"], ["GET", "PUT"]);
  expect((await compareWithBatch(["-c", space.path(), "--shiro", `${shiro}`], requests)).unknown).toBe(0);
});

test("it agrees on the requests that were recorded from Shiro", async () => {
  const scenarios = readScenarios(join(ROOT, "test", "conformance", "urls.jsonl")).slice(0, 12);
  const space = workspace(Object.fromEntries(scenarios.map(({ name, ini }) => [`${name}.ini`, ini])));
  for (const [index, { name, loads, questions }] of scenarios.entries()) {
    const shiro = 1 + (index % 3);
    if (!forVersion(loads, shiro)) continue;
    const requests = questions.map(({ ask }) => ask);
    const { unknown } = await compareWithBatch(["-c", space.path(`${name}.ini`), "--shiro", `${shiro}`], requests);
    expect(unknown).toBe(0);
  }
});

test.each([
  ["examples/zeppelin/shiro.ini", ["/api/version", "/api/interpreter/x", "/ws", "/index.html"]],
  ["examples/knox/corp.xml", ["/gateway/corp/webhdfs/v1", "/webhdfs/v1"]],
  ["examples/fuseki/shiro.ini", ["/$/ping", "/$/datasets", "/ds/update"]],
])("it follows what the product of %s does with paths", async (file, paths) => {
  const { same, unknown } = await compareWithBatch(["-c", join(ROOT, file)], requestsFor(paths));
  expect(same).toBeGreaterThan(10 * unknown);
});

test("it follows a project's context path, unordered rules and annotations", async () => {
  const files = projectFiles({
    rules: [
      ["/a/**", "anon"],
      ["/a/b", "roles[admin]"],
      ["/docs/**", "authc"],
    ],
    handlers: [
      '@RequiresPermissions("wiki:edit") @PutMapping("/docs/{id:\\\\d+}") public void put() {}',
      '@RequiresRoles("admin") @GetMapping(value = "/docs/{id}", params = "a") public void get() {}',
      '@RequiresGuest @GetMapping("/a/join") public void join() {}',
    ],
    more: { "src/main/resources/application.properties": "server.servlet.context-path=/shop\n", "a.ini": ACCOUNTS },
  });
  const security = "src/main/java/shop/Security.java";
  const space = workspace({ ...files, [security]: files[security].replace("new LinkedHashMap", "new HashMap") });
  const requests = requestsFor(["/a/b", "/a/join", "/docs/7", "/shop/docs/7"], ["GET", "PUT"]);
  expect((await compareWithBatch(["-c", space.folder, "--realm", space.path("a.ini")], requests)).unknown).toBe(0);
});

test("it says unknown for a login, and for a filter whose code it does not have", async () => {
  const space = workspace(`${ACCOUNTS}[urls]\n/** = authc\n`);
  const login = [{ url: "/login.jsp?username=ann&password=ann-secret", method: "POST" }];
  expect((await compareWithBatch(["-c", space.path()], login)).unknown).toBe(1);
  const museum = await compareWithBatch(
    ["-c", join(ROOT, "examples", "museum")],
    [{ url: "/partners/catalogue" }, { url: "/office/keys" }],
  );
  expect(museum.unknown).toBeGreaterThan(0);
});

test("a route that only a rule for a file ending opens is partly allowed", async () => {
  const { stdout } = await cli(["report", "-c", join(ROOT, "examples", "shop"), "--format", "csv"]);
  const [anonymous] = parse(stdout, { bom: true, columns: true });
  expect([anonymous["GET /prices"], anonymous["GET /receipts/{name}"]]).toEqual(["allow", "partly"]);
});
