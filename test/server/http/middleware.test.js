import connect from "connect";
import express from "express";
import { describe, expect, test } from "vitest";
import { shiroMiddleware } from "../../../src/http.ts";
import { currentSubject, memoryStore } from "../../../src/sessions.ts";
import { basic, call, listen, SITE, visitor } from "../../support/http.js";
import { secured } from "../../support/security.js";
import { ACCOUNTS, SHIRO } from "../../support/workspace.js";

const page = (request, response) =>
  response.end(`${request.url} ${currentSubject().principal} ${request.loginFailure}`);
const FRAMEWORKS = {
  "node:http": (guard) => (request, response) => guard(request, response, () => page(request, response)),
  Express: (guard) => express().use(guard, express.urlencoded(), express.json(), page),
  "Express, after its body parsers": (guard) => express().use(express.urlencoded(), express.json(), guard, page),
  Connect: (guard) => connect().use(guard).use(page),
};

async function site(ini = SITE, { framework = "node:http", shiro, store, sessionsPerUser, ...options } = {}) {
  const { security, events } = await secured(ini, { shiro, store, sessionsPerUser });
  const { url } = await listen(FRAMEWORKS[framework](shiroMiddleware(security, options)));
  return { url, events, client: visitor(url) };
}
const JSON_ONLY = { accept: "application/json" };

describe.each(Object.keys(FRAMEWORKS))("on %s", (framework) => {
  test("a form login returns to the saved request, and logout ends it", async () => {
    const { client, url } = await site(SITE, { framework });
    expect(await client.send("/docs?page=2")).toMatchObject({ status: 302, location: "/login" });
    expect((await client.login("bob", { password: "wrong" })).text).toBe("/login undefined credentials");
    const login = await client.login("bob");
    expect(login).toMatchObject({ status: 302, location: "/docs?page=2" });
    expect(login.headers["set-cookie"][0]).toMatch(/^JSESSIONID=[^;]+; Path=\/; HttpOnly; SameSite=Lax$/);
    expect((await client.send("/docs")).text).toBe("/docs bob undefined");
    expect(await client.status("/admin/x")).toBe(403);
    const cookie = `JSESSIONID=${client.cookies.get("JSESSIONID")}`;
    expect(await client.send("/logout")).toMatchObject({ status: 302, location: "/" });
    expect([client.cookies.size, (await call(url, "/docs", { headers: { cookie } })).status]).toEqual([0, 302]);
  });

  test("the application is given the path that was judged", async () => {
    const { url } = await site(SITE, { framework });
    expect((await call(url, "//public//%61?q=/../")).text).toBe("/public/a?q=/../ undefined undefined");
  });
});

test("a single-page application logs in with JSON, and is refused in JSON", async () => {
  const { url } = await site(SITE, { tokenHeader: "X-Token" });
  expect(await call(url, "/docs", { headers: JSON_ONLY })).toMatchObject({
    status: 401,
    json: { error: "unauthenticated" },
  });
  const login = (username, password) => call(url, "/login", { json: { username, password } });
  const [wrong, unknown] = [await login("bob", "x"), await login("nobody", "x")];
  expect([wrong.status, wrong.text]).toEqual([401, unknown.text]);
  const { token, ...rest } = (await login("bob", "bob-secret")).json;
  expect(rest).toEqual({ user: "bob", roles: ["staff"] });
  for (const headers of [{ authorization: `Bearer ${token}` }, { "x-token": token }])
    expect((await call(url, "/docs", { headers })).text).toContain("bob");
  const headers = { ...JSON_ONLY, "x-token": token };
  expect(await call(url, "/admin/x", { headers })).toMatchObject({ status: 403, json: { error: "forbidden" } });
  expect((await call(url, "/logout", { headers })).json).toEqual({ loggedOut: true });
  expect((await call(url, "/docs", { headers })).status).toBe(401);
  for (let i = 0; i < 5; i++) await login("bob", "x");
  expect(await login("bob", "bob-secret")).toMatchObject({ status: 429, json: { error: "locked" } });
});

test("a login body that is garbled or too large is refused", async () => {
  const { url } = await site();
  const post = async (body) =>
    (await call(url, "/login", { method: "POST", body, headers: { "content-type": "application/json" } })).status;
  const sized = (bytes) => JSON.stringify({ username: "bob", password: "bob-secret" }).padEnd(bytes);
  expect([await post("{"), await post(sized(16_384)), await post(sized(16_385))]).toEqual([400, 200, 413]);
});

test("Basic challenges, logs in for the one request, and counts failures", async () => {
  const { url } = await site();
  expect((await call(url, "/api/a")).headers["www-authenticate"]).toMatch(/^Basic realm="application"/);
  const { text, headers } = await call(url, "/api/a", { headers: basic("bob") });
  expect([text, headers["set-cookie"]]).toEqual(["/api/a bob undefined", undefined]);
  expect((await call(url, "/api/a", { method: "DELETE", headers: basic("bob") })).status).toBe(403);
  for (let i = 0; i < 5; i++) await call(url, "/api/a", { headers: basic("bob", "x") });
  expect((await call(url, "/api/a", { headers: basic("bob") })).status).toBe(401);
});

test("a remembered visitor passes user, but not authc", async () => {
  const { client } = await site();
  await client.login("bob", { rememberMe: "on" });
  client.cookies.delete("JSESSIONID");
  expect([await client.status("/home/a"), await client.status("/docs")]).toEqual([200, 302]);
});

test("the cookie, the form's fields and the success URL come from [main]", async () => {
  const main = `m = ${SHIRO}web.session.mgt.DefaultWebSessionManager
m.sessionIdCookie.name = sid
m.sessionIdCookie.secure = true
m.sessionIdCookie.sameSite = STRICT
securityManager.sessionManager = $m
authc.usernameParam = email
authc.passwordParam = pin
authc.successUrl = /welcome
`;
  const { url } = await site(SITE.replace("[users]", `${main}[users]`));
  const { location, headers } = await call(url, "/login", { form: { email: "bob", pin: "bob-secret" } });
  expect([location, ...headers["set-cookie"]]).toEqual([
    "/welcome",
    expect.stringMatching(/^sid=.*Secure; SameSite=Strict$/),
  ]);
});

test.each(["//evil.example/", "/%5Cevil.example", "https://evil.example/", "/%09/evil.example"])(
  "login does not return to %s",
  async (saved) => {
    const { client } = await site();
    client.cookies.set("shiro-return", saved);
    expect((await client.login("bob")).location).toBe("/");
  },
);

test.each([
  [{ origin: "https://evil.example" }, 403],
  [{ origin: "null" }, 403],
  [{ referer: "https://evil.example/a" }, 403],
  [{ "sec-fetch-site": "same-site", origin: "https://other.example.org" }, 403],
  [{ "sec-fetch-site": "cross-site", origin: "https://app.example.org" }, 302],
  [{ host: "example.org", origin: "https://example.org" }, 302],
  [{}, 302],
])("a login posted with %j gets %i", async (headers, status) => {
  const { client } = await site(SITE, { corsOrigins: ["https://app.example.org"] });
  expect(await client.status("/login", { headers, form: { username: "bob", password: "bob-secret" } })).toBe(status);
  expect(client.cookies.size).toBe(status === 302 ? 1 : 0);
});

test("CORS is for listed origins only, and their preflight needs no login", async () => {
  const { url } = await site(SITE, { corsOrigins: ["https://app.example.org"] });
  const preflight = (origin) =>
    call(url, "/admin/x", { method: "OPTIONS", headers: { origin, "access-control-request-method": "PUT" } });
  expect(await preflight("https://app.example.org")).toMatchObject({
    status: 204,
    headers: { "access-control-allow-origin": "https://app.example.org", vary: "Origin" },
  });
  const other = await preflight("https://app.example.org.evil.example");
  expect([other.status, other.headers["access-control-allow-origin"]]).toEqual([302, undefined]);
  await expect(site(SITE, { corsOrigins: ["*"] })).rejects.toThrow(/no origin/);
});

test("a pass-through login is left to the application, whose own login sets the cookie", async () => {
  const { security } = await secured(
    SITE.replace("[main]", `[main]\nauthc = ${SHIRO}web.filter.authc.PassThruAuthenticationFilter`),
  );
  const app = express().use(shiroMiddleware(security), express.urlencoded());
  app.post("/login", async ({ subject, body }, response) =>
    response.json(await subject.login(body.username, body.password).then(() => "in")),
  );
  const client = visitor((await listen(app.use(page))).url);
  expect([(await client.login("bob")).json, await client.status("/docs")]).toEqual(["in", 200]);
});

test("a client whose session was displaced is told why", async () => {
  const { client, url } = await site(SITE, { sessionsPerUser: 1 });
  await client.login("bob");
  await visitor(url).login("bob");
  expect((await client.send("/docs")).headers["x-shiro-session"]).toBe("displaced");
  expect(await client.send("/docs", { headers: JSON_ONLY })).toMatchObject({
    status: 401,
    json: { error: "displaced" },
  });
});

const OPEN = `[main]\ninvalidRequest.enabled = false\n${ACCOUNTS}[urls]\n/admin/** = authcBasic\n/** = anon\n`;

test.each([
  "/ADMIN/x",
  "/a/../admin/x",
  "/a/%2e%2e/admin/x",
  "/a/..;/admin/x",
  "//admin/x",
  "/admin;a/x",
  "/%61dmin/x",
  "/admin%2fx",
  "/a/%252e%252e/admin",
  "/a%3b/../admin/x",
  "/a\\..\\admin",
  "/admin#",
  "http://localhost/admin/x",
])("%s does not get past the rule for /admin/**", async (path) => {
  expect([400, 401]).toContain((await call((await site(OPEN)).url, path)).status);
});

test("letter case may be declared to matter", async () => {
  expect((await call((await site(OPEN, { caseSensitive: true })).url, "/ADMIN/x")).status).toBe(200);
});

test("forwarding headers count only from a listed proxy, and only as far back as proxies are listed", async () => {
  const ini = `[main]\nip.authorizedIps = 10.0.0.0/8\n${ACCOUNTS}[urls]\n/a = ip\n/b = ssl\n`;
  const statuses = async ({ url }, hops) => {
    const headers = { host: "example.org", "x-forwarded-for": hops, "x-forwarded-proto": "https" };
    return [(await call(url, "/a", { headers })).status === 200, (await call(url, "/b", { headers })).status === 200];
  };
  const [direct, proxied] = [
    await site(ini, { shiro: 3 }),
    await site(ini, { shiro: 3, trustedProxies: ["127.0.0.0/8"] }),
  ];
  expect(await statuses(direct, "10.0.0.1")).toEqual([false, false]);
  expect(await statuses(proxied, "10.0.0.1")).toEqual([true, true]);
  expect(await statuses(proxied, "10.0.0.1, 192.0.2.1")).toEqual([false, true]);
});

test("with the store lost, a session gets 503 and open paths stay up", async () => {
  const store = memoryStore();
  const { client } = await site(SITE, { store });
  await client.login("bob");
  store.touch = () => Promise.reject(new Error("lost"));
  expect([await client.status("/docs"), (await client.send("/public/a")).text]).toEqual([
    503,
    "/public/a undefined undefined",
  ]);
});

test("anonymous traffic makes no sessions", async () => {
  const { client, events } = await site();
  for (const path of ["/docs", "/login", "/public/a"]) await client.send(path);
  expect(events).toEqual([]);
});

test("a config whose rules are lost, and a misspelt option, are refused", async () => {
  await expect(site(SITE.replace("[urls]", "[url]"))).rejects.toThrow(/no rules/);
  await expect(site(SITE, { corsOrigin: [] })).rejects.toThrow(/corsOrigin\b/);
  await expect(secured(SITE, { retrylimit: 1 })).rejects.toMatchObject({
    reasons: [{ remedy: "Did you mean retryLimit?" }],
  });
});
