import { Code, DubboError } from "@apachedubbo/dubbo";
import { expect, test } from "vitest";
import { gatewayHere } from "../../support/connections.js";
import { ORDERS, provider } from "../../support/dubbo.js";
import { basic, call, listen, SITE, serve, soon } from "../../support/http.js";
import { freePort } from "../../support/servers.js";
import { workspace } from "../../support/workspace.js";

const JSON_TYPE = { "content-type": "application/json" };
const list = (input, { requestHeader }) => ({ input, user: requestHeader.get("x-forwarded-user") });

/** A gateway that sends every path to the service, and a function that calls a method as ann. */
async function gatewayTo(line, options) {
  const { url, log } = await gatewayHere(line, options);
  const login = await call(url, "/login", { form: { username: "ann", password: "ann-secret" } });
  const cookie = login.headers["set-cookie"].map((one) => one.split(";")[0]).join("; ");
  const send = (path, { headers, ...rest } = {}) =>
    call(url, path, { method: "POST", body: "{}", ...rest, headers: { ...JSON_TYPE, cookie, ...headers } });
  return { send, log };
}

/** A provider that answers every call in one way, as those of other languages may. */
async function answering(status, body, headers = JSON_TYPE) {
  const { url } = await listen((_, response) => response.writeHead(status, headers).end(body));
  return url.replace("http:", "tri:");
}

test("after the rules, a listed method is called in the user's name, and a client chooses nothing else", async () => {
  const names = { serviceVersion: "1.0.0", serviceGroup: "eu" };
  const { address, calls } = await provider({ list, drop: list, secret: list }, names);
  const rules = "/orders/drop = authcBasic, roles[admin]\n/orders/** = authcBasic\n/open/** = anon\n/login =";
  const line = `${address}/${ORDERS}?methods=list,drop&version=1.0.0&group=eu&timeout=4000`;
  const files = {
    "shiro.ini": SITE.replace("/login =", rules),
    ".shirorc": `[upstreams]\n/orders = ${line}\n/open = ${line}`,
  };
  const { url, log } = await serve(workspace(files), []);
  const forged = {
    "x-forwarded-user": "ann",
    x_forwarded_user: "ann",
    "tri-service-version": "2",
    "tri-service-group": "us",
    "tri-service-timeout": "1",
    tenant: "other",
    cookie: "a=b",
  };
  const post = (path, headers = basic("bob")) =>
    call(url, path, { json: { page: 2 }, headers: { ...forged, ...headers } });

  expect(await post("/orders/list?page=3")).toMatchObject({ status: 200, json: { input: { page: 2 }, user: "bob" } });
  const { host, connection, ...headers } = calls[0].headers;
  expect([calls[0].url, headers]).toEqual([
    `/${ORDERS}/list`,
    {
      ...JSON_TYPE,
      accept: "application/json",
      "content-length": "10",
      "tri-protocol-version": "1.0.0",
      "tri-service-version": "1.0.0",
      "tri-service-group": "eu",
      "tri-service-timeout": "4000",
      "x-forwarded-user": "bob",
      "x-forwarded-groups": "staff",
      "x-forwarded-for": "127.0.0.1",
    },
  ]);
  expect((await post("/open/list", {})).json.user).toBe(null);

  calls.length = 0;
  expect((await post("/orders/list", {})).status).toBe(401);
  for (const path of ["drop", "drop/", "DROP", "dr%6fp", "list/../drop", "/drop", "drop;a"])
    expect([400, 403, 404], path).toContain((await post(`/orders/${path}`)).status);
  for (const path of [
    "",
    "/",
    "/secret",
    "/List",
    "/list/",
    "/list/a",
    "/list.json",
    "/constructor",
    `/${ORDERS}/list`,
  ])
    expect(await post(`/orders${path}`), path).toMatchObject({ status: 404, json: { error: "no-such-method" } });
  expect(await call(url, "/open/list")).toMatchObject({ status: 405, headers: { allow: "POST" } });
  expect(calls).toEqual([]);
  await soon(() => expect(log).toContainEqual(expect.objectContaining({ type: "refused", cause: "no-such-method" })));
});

test("only a bounded body of JSON is sent on", async () => {
  const { address, calls } = await provider({ list });
  const { send } = await gatewayTo(`${address}/${ORDERS}?methods=list`, { maxBody: 100 });
  const large = JSON.stringify({ text: "x".repeat(100) });
  for (const [options, status, error] of [
    [{ body: "{" }, 400, "bad-json"],
    [{ body: "" }, 400, "bad-json"],
    [{ body: Buffer.from('"\xff"', "latin1") }, 400, "bad-json"],
    [{ headers: { "content-type": "text/plain" } }, 415, "bad-content-type"],
    [{ headers: { "content-encoding": "gzip" } }, 415, "bad-content-type"],
    [{ body: large }, 413, "body-too-large"],
    [{ body: large, headers: { "transfer-encoding": "chunked" } }, 413, "body-too-large"],
  ])
    expect(await send("/list", options)).toMatchObject({ status, json: { error } });
  expect(calls).toEqual([]);
});

test("a provider's errors become clear replies", async () => {
  const fail = ({ code, text }) => {
    throw code ? new DubboError(text, code) : new Error(text);
  };
  const { address } = await provider({ fail });
  const { send } = await gatewayTo(`${address}/${ORDERS}?methods=fail,missing`);
  for (const [code, text, status, error, detail] of [
    [
      Code.InvalidArgument,
      "the page is negative\n    at list (/srv/a.js:1:2)",
      400,
      "invalid-argument",
      "the page is negative",
    ],
    [Code.InvalidArgument, "TypeError: a is not defined", 400, "invalid-argument"],
    [Code.NotFound, "no order 7", 404, "not-found", "no order 7"],
    [Code.PermissionDenied, "not yours", 403, "forbidden", "not yours"],
    [Code.AlreadyExists, "taken", 409, "conflict", "taken"],
    [Code.DeadlineExceeded, "db.internal is slow", 504, "service-timeout"],
    [Code.Unavailable, "db.internal is down", 503, "service-unavailable"],
    [Code.Internal, "select * from orders", 502, "service-error"],
    [0, "select * from orders", 502, "service-error"],
  ]) {
    const reply = await send("/fail", { body: JSON.stringify({ code, text }) });
    expect([reply.status, reply.json]).toEqual([status, { error, message: expect.any(String), detail }]);
  }
  expect(await send("/missing")).toMatchObject({ status: 502, json: { error: "no-such-service" } });
});

test.each([
  ["service-error", 500, '{"status":70,"message":"java.lang.NullPointerException\\n\\tat a.B.c(B.java:1)"}'],
  ["invalid-argument", 400, '{"status":"400","message":"com.alibaba.fastjson2.JSONException: offset 1"}'],
  ["no-such-service", 404, '{"status":60,"message":"service not found"}'],
  ["service-error", 302, "", { location: "/elsewhere" }],
  ["bad-result", 200, "<html>", { "content-type": "text/html" }],
  ["result-too-large", 200, Buffer.alloc(8 * 2 ** 20 + 1, "1")],
])("%s is all that a client hears of a %i", async (error, ...answer) => {
  const { send } = await gatewayTo(`${await answering(...answer)}/${ORDERS}?methods=list`);
  expect((await send("/list")).json).toEqual({ error, message: expect.any(String) });
});

test("arguments and results keep their bytes, and the provider's headers stay behind", async () => {
  const { url } = await listen((request, response) =>
    request.pipe(response.writeHead(200, { ...JSON_TYPE, "set-cookie": "a=b" })),
  );
  const { send } = await gatewayTo(`${url.replace("http:", "tri:")}/${ORDERS}?methods=get`);
  const { text, headers } = await send("/get", { body: '[9007199254740993, "订单"]' });
  expect([text, headers["set-cookie"]]).toEqual(['[9007199254740993, "订单"]', undefined]);
});

test("a call that may have run is repeated only as often as retries says", async () => {
  const raise = (code) => () => Promise.reject(new DubboError("", code));
  const methods = { hang: () => new Promise(() => {}), busy: raise(Code.Unavailable), fail: raise(Code.Internal) };
  const { address, calls } = await provider(methods);
  const outcome = async (method, parameters) => {
    const { send } = await gatewayTo(`${address}/${ORDERS}?methods=${method}${parameters}`);
    return [(await send(`/${method}`)).status, calls.splice(0).length];
  };
  expect(await outcome("busy", "")).toEqual([503, 1]);
  expect(await outcome("busy", "&retries=2")).toEqual([503, 3]);
  expect(await outcome("fail", "&retries=2")).toEqual([502, 1]);
  expect((await outcome("hang", "&timeout=100"))[0]).toBe(504);
});

test("providers share the calls, and one that is down costs no retry", async () => {
  const [one, two] = [await provider({ list }), await provider({ list })];
  const down = `tri://127.0.0.1:${await freePort()}`;
  const { send, log } = await gatewayTo(`${down}/${ORDERS}?methods=list, ${one.address},${two.address}`);
  for (let i = 0; i < 4; i++) expect((await send("/list")).status).toBe(200);
  expect([one.calls.length, two.calls.length]).toEqual([2, 2]);
  expect(log).toEqual([{ type: "upstream-down", address: new URL(down).host }]);

  for (const { server } of [one, two]) server.close().closeAllConnections();
  expect(await send("/list")).toMatchObject({ status: 502, json: { error: "service-unreachable" } });
});
