// Which URLs and tokens the middleware and the gateway accept.
import { describe, expect, test } from "vitest";
import { shiroMiddleware } from "../../../src/http.ts";
import { call, echo, listen, SITE, serve, visitor } from "../../support/http.js";
import { secured } from "../../support/security.js";
import { ACCOUNTS, workspace } from "../../support/workspace.js";

const FRONTS = {
  async middleware(ini, { slash, shiro } = {}) {
    const { security } = await secured(ini, { shiro });
    const guard = shiroMiddleware(security, { allowEncodedSlash: slash, tokenHeader: "X-Token" });
    return (await listen((request, response) => guard(request, response, () => echo(request, response)))).url;
  },
  async gateway(ini, { slash, shiro } = {}) {
    const flags = [...(slash ? ["--allow-encoded-slash"] : []), ...(shiro ? ["--shiro", `${shiro}`] : [])];
    return (await serve(workspace(ini), ["--upstream", (await listen()).url, "--token-header", "X-Token", ...flags]))
      .url;
  },
};

describe.each(Object.entries(FRONTS))("the %s", (_, start) => {
  test("passes on any query that a browser sends, and returns to it after a login", async () => {
    const client = visitor(await start(SITE));
    for (const query of ["ids[]=1", 'q={"a":1}', "f=a|b", "a=^`\\<>", "a=100%", "a=%zz%00%2F;/../?", "a".repeat(9000)])
      expect((await client.send(`/public/a?${query}`)).json?.url).toBe(`/public/a?${query}`);
    expect(await client.status("/public/a?b#c")).toBe(400);
    expect(await client.status('/docs?q={"a":"\\"}')).toBe(302);
    expect((await client.login("bob")).location).toBe('/docs?q={"a":"\\"}');
  });

  test.each([1, 2, 3])("with Shiro %i and the option, lets %%2F pass only if both readings do", async (shiro) => {
    const rules = "/admin/** = authcBasic\n/one/* = authcBasic\n/a%2Fb = authcBasic\n/** = anon\n";
    const url = await start(`${ACCOUNTS}[urls]\n${rules}`, { slash: true, shiro });
    for (const path of ["/repos/a%2Fb", "/repos/a%2fb/c?d", "/fetch/https%3A%2F%2Fexample.org%2F"])
      expect((await call(url, path)).json?.url).toBe(path);
    for (const path of ["/admin%2Fx", "/ADMIN%2fx", "/%2Fadmin/x", "/%61dmin%2F", "/one/a%2Fb", "/one%2Fa", "/a%2fb"])
      expect((await call(url, path)).status, path).toBe(401);
    for (const path of [
      "/x%2F..%2Fadmin",
      "/x/%2e%2e%2Fadmin",
      "/x%2F.",
      "/x%252Fy",
      "/x%25%32Fy",
      "/x%5Cy",
      "/%2FWEB-INF%00",
    ])
      expect((await call(url, path)).status, path).toBe(400);
  });

  test("refuses %2F by default, and takes a non-ASCII path once invalidRequest does", async () => {
    const url = await start(SITE.replace("[main]", "[main]\ninvalidRequest.blockNonAscii = false"));
    expect((await call(url, "/public/a%2Fb")).status).toBe(400);
    expect((await call(url, "/public/caf%C3%A9")).json.url).toBe("/public/caf%C3%A9");
  });

  test("answers a stale token with 401, and a stale cookie with the form", async () => {
    const url = await start(SITE);
    const { token } = (await call(url, "/login", { json: { username: "bob", password: "bob-secret" } })).json;
    await call(url, "/logout", { headers: { "x-token": token } });
    for (const sent of [{ authorization: `Bearer ${token}` }, { authorization: "bearer x" }, { "x-token": token }]) {
      const headers = { ...sent, accept: "text/html" };
      for (const path of ["/docs", "/home/a"])
        expect(await call(url, path, { headers })).toMatchObject({
          status: 401,
          location: undefined,
          headers: { "www-authenticate": 'Bearer error="invalid_token"' },
        });
      expect((await call(url, "/public/a", { headers })).status).toBe(200);
    }
    expect((await call(url, "/docs", { headers: { cookie: `JSESSIONID=${token}` } })).status).toBe(302);
  });

  test.each(["/login = anon", "/log* = noSessionCreation, anon"])(
    "leaves the login URL to the application with %s",
    async (rule) => {
      const client = visitor(await start(SITE.replace("/login = authc", rule)));
      expect((await client.send("/login")).json.url).toBe("/login");
      expect((await client.login("bob")).json.body).toBe("username=bob&password=bob-secret");
      expect(client.cookies.size).toBe(0);
    },
  );
});

test("check-url still answers as Tomcat does", async () => {
  expect((await workspace(SITE).json(["check-url", "/public/a?ids[]=1"])).status).toBe(400);
});

test.each([
  [SITE.replace("/login = authc", "/login = anon"), /shiro\.ini:\d+.*nobody can log in at \/login.*Change the rule/s],
  [`${ACCOUNTS}[urls]\n/admin/** = authc\n/** = anon\n`, /Add \/login\.jsp = authc above/],
  [`${ACCOUNTS}[urls]\n/admin/** = authcBasic, roles[admin]\n/** = anon\n`, undefined],
  [SITE, undefined],
])("serve warns only if an anon login URL leaves no way to log in (%#)", async (ini, warning) => {
  const { url, signal, stderr } = await serve(workspace(ini), ["--upstream", (await listen()).url]);
  await call(url, "/healthz");
  signal("SIGTERM");
  if (warning) expect(await stderr).toMatch(warning);
  else expect(await stderr).not.toContain("nobody can log in");
});

test.each([
  [SITE.replace("= /login", "= /signin"), ["/signin", "/SignIn/", "/%73ignin", "/login", "/healthz", "/readyz?a"]],
  [SITE.replace("= /login", "= /"), ["/"]],
  [`${ACCOUNTS}[urls]\n/** = anon\n`, ["/login"]],
])("forward-auth refuses a query at any path that a proxy may open to clients (%#)", async (ini, paths) => {
  const { url } = await serve(workspace(ini), ["--forward-auth"]);
  const headers = { "x-forwarded-uri": "/public/a", "x-forwarded-method": "GET", cookie: "app=1" };
  for (const path of paths) expect((await call(url, path, { headers })).status, path).toBe(400);
  expect((await call(url, "/_shiro", { headers })).headers["x-shiro-cookie"]).toBe("app=1");
});

test("under forward-auth, an anon login URL that the proxy sends to the gateway still logs in", async () => {
  const { url } = await serve(workspace(SITE.replace("/login = authc", "/login = anon")), ["--forward-auth"]);
  expect((await visitor(url).login("bob")).status).toBe(302);
});
