import { once } from "node:events";
import { request } from "node:http";
import { buffer, text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { gatewayHere, head, published, rawClient, rawServer, stopClock } from "../../support/connections.js";
import { call, listen, soon } from "../../support/http.js";

const FORM = "Content-Type: application/x-www-form-urlencoded\r\n";
const MINUTE = 60_000;

async function behindGateway(handler, options) {
  const upstream = await listen(handler);
  return { ...(await gatewayHere(upstream.url, options)), upstream };
}

/** Unlike `soon`, it leaves a stopped clock alone. */
async function until(isSo) {
  while (!isSo()) await sleep(5);
}

describe("time", () => {
  test("an upload may take any time while it keeps coming, but headers may not", async () => {
    const started = published("http.server.request.start");
    const { url, upstream } = await behindGateway(() => {}, { timeout: 10_000 });
    const pass = stopClock();
    const outgoing = request(`${url}/public/a`, { method: "POST", agent: false });
    outgoing.write("a");
    const [incoming, response] = await once(upstream.server, "request");
    await once(incoming, "data");
    for (let part = 0; part < 10; part++) {
      pass(0.9 * MINUTE);
      outgoing.write("a");
      await once(incoming, "data");
    }
    incoming.on("end", () => response.end("whole"));
    expect(await text((await once(outgoing.end(), "response"))[0])).toBe("whole");
    // Node keeps these two limits by a clock of its own.
    expect(started[0].server).toMatchObject({ requestTimeout: 0, headersTimeout: MINUTE });
  });

  test("an upload that stalls gets 408, and is not completed at the upstream", async () => {
    const { url, upstream } = await behindGateway(() => {});
    const pass = stopClock();
    const socket = rawClient(url);
    socket.write(`${head("POST /public/a", "Transfer-Encoding: chunked\r\n")}1\r\na\r\n`);
    const [incoming] = await once(upstream.server, "request");
    pass(MINUTE);
    await until(() => socket.closed && incoming.destroyed);
    expect([socket.received.slice(0, 12), incoming.complete]).toEqual(["HTTP/1.1 408", false]);
  });

  test.each(["/login", "/admin/x"])("a body for %s that trickles in loses its connection", async (path) => {
    const { url } = await behindGateway();
    const pass = stopClock();
    const socket = rawClient(url);
    socket.write(head(`POST ${path}`, `${FORM}Content-Length: 9999\r\n`));
    let sent = 0;
    for (; sent < 1000 && !socket.closed; sent++) {
      socket.write("a");
      await sleep(5);
      pass(10_000);
    }
    expect(sent).toBeLessThan(1000);
  });

  test("a download that the client pauses is whole", async () => {
    const size = 48 * 2 ** 20;
    const { url } = await behindGateway((_, response) => response.end(Buffer.alloc(size)));
    const pass = stopClock();
    const started = published("http.server.request.start");
    const [paused] = await once(request(`${url}/public/a`, { agent: false }).end(), "response");
    await until(() => started[0].response.writableNeedDrain);
    pass(10 * MINUTE);
    expect((await buffer(paused)).length).toBe(size);
  });

  test.each([
    ["text/event-stream; charset=utf-8", "first last"],
    ["application/x-ndjson", "first last"],
    ["text/html", "cut"],
  ])("after a long silence, a response of %s ends as %j", async (type, expected) => {
    const { url, upstream } = await behindGateway((_, response) =>
      response.setHeader("content-type", type).write("first"),
    );
    const pass = stopClock();
    const [[, theirs], [response]] = await Promise.all([
      once(upstream.server, "request"),
      once(request(`${url}/public/a`, { agent: false }).end(), "response"),
    ]);
    pass(10 * MINUTE);
    theirs.end(" last");
    expect(await text(response).catch(() => "cut")).toBe(expected);
  });

  test("an upstream that stops reading an upload gets the blame", async () => {
    const upstream = await rawServer((socket) => socket.pause());
    const { url } = await gatewayHere(upstream.url, { timeout: 200 });
    expect((await call(url, "/public/a", { method: "POST", body: Buffer.alloc(32 * 2 ** 20) })).status).toBe(504);
  });
});

test.each([
  ["is down", "keep-alive"],
  ["is down", "close"],
  ["dies halfway", "keep-alive"],
])("when the upstream %s, a %s client can finish its upload and then read the 502", async (fate, connection) => {
  const upstream = await rawServer((socket) => socket.once("data", () => socket.resetAndDestroy()));
  const { url } = await gatewayHere(upstream.url);
  if (fate === "is down") upstream.server.close();
  const body = Buffer.alloc(32 * 2 ** 20);
  const socket = rawClient(url).pause();
  socket.write(head("POST /public/a", `Connection: ${connection}\r\nContent-Length: ${body.length}\r\n`));
  expect(await new Promise((resolve) => socket.write(body, resolve))).toBeFalsy();
  socket.resume();
  await soon(() => expect(socket.received).toMatch(/^HTTP\/1.1 502/));
});

describe("a reused connection that the upstream closes", () => {
  /** An upstream that answers the first request on each connection, and does `fail` to the second. */
  async function afterOneRequest(fail) {
    const [used, bodies] = [new WeakSet(), []];
    const { url } = await behindGateway(async (incoming, response) => {
      bodies.push(await text(incoming));
      if (used.has(incoming.socket)) return fail(incoming.socket);
      used.add(incoming.socket);
      response.end();
    });
    await call(url, "/public/a");
    bodies.length = 0;
    return { url, bodies };
  }

  test.each([
    ["GET", "", "destroy", 200, 2],
    ["GET", "", "resetAndDestroy", 200, 2],
    ["PUT", "text", "destroy", 200, 2],
    ["POST", "text", "destroy", 502, 1],
    ["POST", "", "resetAndDestroy", 502, 1],
  ])("%s %j after %s gets %i, and is sent %i times", async (method, body, how, status, times) => {
    const { url, bodies } = await afterOneRequest((socket) => socket[how]());
    expect((await call(url, "/public/a", { method, body })).status).toBe(status);
    expect(bodies).toEqual(Array(times).fill(body));
  });

  test("is not tried again once the response has begun", async () => {
    const { url, bodies } = await afterOneRequest((socket) => socket.end("HTTP/1.1 200 OK\r\n"));
    expect([(await call(url, "/public/a")).status, bodies.length]).toEqual([502, 1]);
  });

  test("is told apart from a new one", async () => {
    let tries = 0;
    const { url } = await behindGateway(({ socket }) => ++tries && socket.destroy());
    expect([(await call(url, "/public/a")).status, tries]).toEqual([502, 1]);
  });
});

test.each([
  ["/public/a", 32, ["100", "200"]],
  ["/login", 32, ["100", "302"]],
  ["/admin/x", 32, ["302"]],
  ["/public/a", 2000, ["413"]],
])("Expect: 100-continue for %s with %i bytes is answered %j", async (path, length, statuses) => {
  const socket = rawClient((await behindGateway(undefined, { maxBody: 1000 })).url);
  socket.write(head(`POST ${path}`, `${FORM}Expect: 100-continue\r\nContent-Length: ${length}\r\n`));
  await once(socket, "data");
  if (socket.received.includes("100 Continue")) socket.write("username=bob&password=bob-secret");
  await soon(() => expect(socket.received.match(/(?<=HTTP\/1.1 )\d+/g)).toEqual(statuses));
});

test("a Location that names the upstream is given the origin that the client used", async () => {
  const { url, upstream } = await behindGateway(
    ({ headers }, response) => response.writeHead(302, { location: headers.to, refresh: `0; url=${headers.to}` }).end(),
    { trustedProxies: ["127.0.0.1"] },
  );
  const { port } = new URL(upstream.url);
  const proxied = { "x-forwarded-host": "site.example", "x-forwarded-proto": "https" };
  for (const [to, expected = to] of [
    [`${upstream.url}/a%20b?c#d`, "https://site.example/a%20b?c#d"],
    [`HTTP://LOCALHOST:${port}`, "https://site.example"],
    [`//127.0.0.1:${port}//other.example`, "https://site.example//other.example"],
    [`${upstream.url}@other.example/`],
    [`http://site.example:${port}/dir/`, "https://site.example/dir/"],
    [`http://other.example:${port}/`],
    ["http://127.0.0.1:1/"],
    [`https://other.example/?next=${upstream.url}/`],
    ["/a"],
  ]) {
    const { headers } = await call(url, "/public/a", { headers: { ...proxied, to } });
    expect([headers.location, headers.refresh]).toEqual([expected, `0; url=${expected}`]);
  }
});

test("the upstream's repeated headers survive beside ours, and those for one hop do not", async () => {
  const origin = "https://app.example";
  const theirs = { "set-cookie": ["a=1", "b=2"], vary: "Accept", connection: "x-hop", "x-hop": "1", "x-empty": "" };
  const { url } = await behindGateway(
    (_, response) => response.writeHead(200, { ...theirs, "access-control-allow-origin": "*" }).end(),
    { corsOrigins: [origin] },
  );
  const { headers } = await call(url, "/public/a", { headers: { origin } });
  expect(headers).toMatchObject({
    "set-cookie": ["a=1", "b=2"],
    vary: "Origin, Accept",
    "access-control-allow-origin": origin,
    "x-empty": "",
  });
  expect(headers).not.toHaveProperty("x-hop");
});

test.each([
  ["304 Not Modified\r\nContent-Length: 5\r\n\r\n", 304, ""],
  ["103 Early Hints\r\nLink: </a>\r\n\r\nHTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok", 200, "ok"],
  ["200 OK\r\n\r\nuntil the end", 200, "until the end"],
])("the upstream's %j is passed on", async (answer, status, body) => {
  const upstream = await rawServer((socket) => socket.on("data", () => socket.end(`HTTP/1.1 ${answer}`)));
  expect(await call((await gatewayHere(upstream.url)).url, "/public/a")).toMatchObject({ status, text: body });
});

test("bytes outside ASCII pass unchanged, in a body and in the headers of a stream", async () => {
  const bytes = "\x00\x80\xc3\xa9\xff";
  for (const framing of ["Content-Length: 5", "Content-Type: text/event-stream"]) {
    const answer = `HTTP/1.1 200 OK\r\nX-Name: \xc3\xa9\r\n${framing}\r\n\r\n${bytes}`;
    const upstream = await rawServer((socket) => socket.on("data", () => socket.end(answer, "latin1")));
    const { url } = await gatewayHere(upstream.url);
    const [response] = await once(request(`${url}/public/a`, { agent: false }).end(), "response");
    expect([response.headers["x-name"], (await buffer(response)).toString("latin1")]).toEqual(["\xc3\xa9", bytes]);
  }
});

test("a 100 Continue that the upstream sends unasked is skipped, and a body that reads like one is not touched", async () => {
  const body = "HTTP/1.1 100 Continue\r\n\r\n";
  const upstream = await rawServer((socket) =>
    socket.on("data", async (chunk) => {
      if (!chunk.includes("/public/a")) return;
      for (const part of [body, `HTTP/1.1 200 OK\r\nContent-Length: ${body.length}\r\n\r\n`, body]) {
        socket.write(part);
        await sleep(20);
      }
    }),
  );
  const { url } = await gatewayHere(upstream.url);
  for (const options of [{ method: "POST", body: "a" }, {}, {}]) {
    const response = await fetch(`${url}/public/a`, options);
    expect([response.status, await response.text()]).toEqual([200, body]);
  }
});
