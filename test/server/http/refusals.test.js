import { once } from "node:events";
import { connect } from "node:net";
import { expect, test } from "vitest";
import { shiroMiddleware } from "../../../src/http.ts";
import { basic, call, listen, SITE, serve, soon, visitor } from "../../support/http.js";
import { secured } from "../../support/security.js";
import { workspace } from "../../support/workspace.js";

/** Each case is a request, and the one line that it must add to the log. */
async function expectLogged(log, cases) {
  const refused = () => log.filter(({ type }) => type === "refused");
  for (const [index, [send, expected]] of cases.entries()) {
    await send();
    await soon(() => expect(refused().length, JSON.stringify(expected)).toBeGreaterThan(index));
    expect(refused()[index]).toMatchObject({ ip: "127.0.0.1", ...expected });
  }
  expect(refused()).toHaveLength(cases.length);
  expect(JSON.stringify(log)).not.toContain("hidden");
}

test("the gateway logs every refusal once, with its cause and no secret", async () => {
  const { url, log } = await serve(workspace(SITE), ["--upstream", (await listen()).url, "--max-body", "1k"]);
  const bob = visitor(url);
  await bob.login("bob");
  const get = (path, options) => () => call(url, path, options);
  const raw = (text) => () => once(connect(new URL(url).port, "127.0.0.1").end(text).resume(), "close");
  const post = (size, headers) => ({ method: "POST", body: "x".repeat(size), headers });
  const asJson = { "content-type": "application/json" };
  const webSocket = { connection: "upgrade", upgrade: "websocket", "sec-websocket-key": "x" };
  const origin = "https://other.example";
  await expectLogged(log, [
    [get("/docs?key=hidden"), { method: "GET", path: "/docs", status: 302, cause: "unauthenticated", rule: "/**" }],
    [() => bob.send("/admin/x"), { status: 403, cause: "forbidden", user: "bob" }],
    [get("/docs", { headers: { authorization: "Bearer hidden" } }), { status: 401, cause: "stale-token" }],
    [get("/api/a", { headers: basic("hidden") }), { status: 401, cause: "credentials" }],
    [get("/a%2Fb;jsessionid=hidden?hidden"), { status: 400, cause: "bad-path", path: "/a%2Fb;" }],
    [get("/caf%C3%A9"), { cause: "bad-path", detail: expect.stringContaining("not printable ASCII") }],
    [get("/a?hidden#"), { cause: "bad-query" }],
    [get("http://a:hidden@localhost/"), { cause: "bad-path" }],
    [get("/a", { method: "TRACE" }), { status: 405, cause: "bad-method" }],
    [get("/a", { headers: { host: "a b" } }), { cause: "bad-host" }],
    [get("/login", { form: { username: "bob", password: "hidden" }, headers: { origin } }), { cause: "cross-site" }],
    [() => bob.send("/chat", { headers: { ...webSocket, origin } }), { status: 403, cause: "cross-site", user: "bob" }],
    [get("/chat", { headers: webSocket }), { cause: "unauthenticated" }],
    [get("/login", post(1, asJson)), { status: 400, cause: "bad-login-body" }],
    [get("/login", post(17_000, asJson)), { status: 413, cause: "body-too-large" }],
    [get("/public/a", post(2000)), { status: 413, cause: "body-too-large", path: "/public/a" }],
    [get("/public/a", post(2000, { "transfer-encoding": "chunked" })), { status: 413, cause: "body-too-large" }],
    [get("/a", { headers: { a: "hidden".repeat(3000) } }), { status: 431, cause: "headers-too-large" }],
    [get("/a", { headers: { expect: "more" } }), { status: 417, cause: "expectation-failed" }],
    [raw("hidden\r\n\r\n"), { status: 400, cause: "malformed-request", detail: "HPE_INVALID_METHOD" }],
    [raw("GET /public/a HTTP/1.1\r\n\r\n"), { status: 400, cause: "bad-host" }],
    [raw("CONNECT localhost:1 HTTP/1.1\r\nHost: a\r\n\r\n"), { method: "CONNECT", cause: "bad-method" }],
  ]);
});

test("forward-auth logs its own refusals, and the client's request for the others, but no logout", async () => {
  const { url, log } = await serve(workspace(SITE), ["--forward-auth"]);
  const ask =
    (uri, more, at = "/") =>
    () =>
      call(url, at, { headers: { "x-original-uri": uri, "x-original-method": "PUT", ...more } });
  await ask("/logout")();
  await ask("/logout", { accept: "application/json" })();
  await expectLogged(log, [
    [ask("/docs?hidden"), { method: "PUT", path: "/docs", status: 302, cause: "unauthenticated" }],
    [ask("//docs"), { path: "//docs", status: 400, cause: "bad-path" }],
    [ask("/docs", { "x-forwarded-for": "nonsense" }), { cause: "bad-forwarded-for" }],
    [ask("/docs", { "x-forwarded-uri": "/other" }), { cause: "incomplete-query" }],
    [() => call(url, "/"), { cause: "incomplete-query" }],
    [ask("/docs", {}, "/login"), { path: "/login", cause: "misplaced-query" }],
  ]);
  const other = await serve(workspace(SITE), ["--forward-auth", "--trusted-proxies", "10.0.0.1"]);
  const query = () => call(other.url, "/", { headers: { "x-original-uri": "/a" } });
  await expectLogged(other.log, [[query, { status: 403, cause: "untrusted-proxy" }]]);
});

test("the middleware reports its refusals to onRefusal", async () => {
  const log = [];
  const onRefusal = (refusal) => log.push({ type: "refused", ...refusal });
  const guard = shiroMiddleware((await secured(SITE)).security, { onRefusal });
  const { url } = await listen((request, response) => guard(request, response, () => response.end()));
  await expectLogged(log, [
    [() => call(url, "/a%2Fb"), { status: 400, cause: "bad-path" }],
    [() => call(url, "/docs"), { status: 302, cause: "unauthenticated" }],
  ]);
});

test("a connection that is dropped for pipelining too much is logged", async () => {
  const { url, log } = await serve(workspace(SITE), ["--upstream", (await listen(() => {})).url]);
  const socket = connect(new URL(url).port, "127.0.0.1").on("error", () => socket.destroy());
  const send = () => socket.resume().write("GET /public/a HTTP/1.1\r\nHost: a\r\n\r\n".repeat(1100));
  await expectLogged(log, [[send, { cause: "too-many-pipelined" }]]);
});
