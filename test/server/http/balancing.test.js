import { once } from "node:events";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test, vi } from "vitest";
import { gatewayHere, rawServer } from "../../support/connections.js";
import { call, listen } from "../../support/http.js";

const named = (name) => listen(async (request, response) => response.end(name + (await text(request))));

async function stopped(name) {
  const upstream = await named(name);
  await once(upstream.server.close(), "close");
  return upstream;
}

async function answers(url, count, options) {
  const texts = [];
  while (texts.length < count) texts.push((await call(url, "/public/a", options)).text);
  return texts;
}

test("addresses take turns, and one that is down is skipped until it is back", async () => {
  const now = vi.spyOn(performance, "now").mockReturnValue(1);
  onTestFinished(() => now.mockRestore());
  const [a, b, c] = [await stopped("a"), await named("b"), await named("c")];
  const { url, log } = await gatewayHere(`${a.url}, ${b.url}, ${c.url}`);
  const body = "x".repeat(200_000);
  expect(await answers(url, 1, { method: "POST", body })).toEqual([`b${body}`]);

  const { port, host } = new URL(a.url);
  await once(a.server.listen(port, "127.0.0.1"), "listening");
  expect(await answers(url, 4)).toEqual(["c", "b", "c", "b"]);
  now.mockReturnValue(10_000);
  expect(await answers(url, 3)).toEqual(["c", "a", "b"]);
  expect(log).toEqual(["upstream-down", "upstream-up"].map((type) => ({ type, address: host })));
});

test("with every address down the answer is 502, and the first one back is used at once", async () => {
  const [a, b] = [await stopped("a"), await stopped("b")];
  const { url } = await gatewayHere(`${a.url}, ${b.url}`);
  expect((await call(url, "/public/a", { method: "POST", body: "x" })).status).toBe(502);
  await once(b.server.listen(new URL(b.url).port, "127.0.0.1"), "listening");
  expect(await answers(url, 2)).toEqual(["b", "b"]);
});

test.each([
  ["GET", undefined, 200, "b"],
  ["PUT", "x", 200, "bx"],
  ["POST", "x", 502, "Bad Gateway\n"],
])(
  "a %s that an address took and dropped is sent to another only if that is safe",
  async (method, body, status, text) => {
    const dropping = await rawServer((socket) => socket.once("data", () => setTimeout(() => socket.destroy(), 20)));
    const { url } = await gatewayHere(`${dropping.url}, ${(await named("b")).url}`);
    expect(await call(url, "/public/a", { method, body })).toMatchObject({ status, text });
    expect(await answers(url, 2)).toEqual(["b", "b"]);
  },
);

test("an address that stays silent is skipped afterwards, and its request is not sent again", async () => {
  const { url } = await gatewayHere(`${(await listen(() => {})).url}, ${(await named("b")).url}, 500ms`);
  expect(await answers(url, 3)).toEqual(["Gateway Timeout\n", "b", "b"]);
});
