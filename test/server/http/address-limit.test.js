import { expect, test } from "vitest";
import { basic, call, listen, SITE, serve } from "../../support/http.js";
import { secured } from "../../support/security.js";
import { ACCOUNTS, workspace } from "../../support/workspace.js";

async function limited(options = { addressRetryLimit: 3 }) {
  const { security, events } = await secured(ACCOUNTS, options);
  const from = async (ip, user, password = `${user}-secret`) =>
    (await security.getSubject({ ip })).login(user, password).then(
      () => "ok",
      (error) => error.reasons[0].code,
    );
  return { from, events };
}

test("failures under any names lock an address, and a success does not clear them", async () => {
  const { from, events } = await limited();
  const results = [];
  for (const name of ["x", "bob", "y", "bob", "z", "bob"]) results.push(await from("203.0.113.7", name));
  expect(results).toEqual(["credentials", "ok", "credentials", "ok", "credentials", "locked"]);
  expect(events.at(-1)).toMatchObject({ reason: "locked", lockedBy: "address", ip: "203.0.113.7" });
  expect(await from("203.0.113.8", "bob")).toBe("ok");
});

test.each([
  ["2001:db8:0:1::1", "2001:DB8:0:1:ffff::2", "2001:db8:0:2::1"],
  ["203.0.113.7", "::ffff:203.0.113.7", "::ffff:203.0.113.8"],
  ["64:ff9b::cb00:7107", "203.0.113.7", "64:ff9b::cb00:7108"],
])("%s shares its count with %s, but not with %s", async (ip, same, other) => {
  const { from } = await limited();
  for (const name of ["x", "y", "z"]) await from(ip, name);
  expect([await from(same, "bob"), await from(other, "bob")]).toEqual(["locked", "ok"]);
});

test("parallel guesses cannot outrun the limit, and parallel correct logins all succeed", async () => {
  const { from } = await limited();
  const twenty = (login) => Promise.all(Array.from({ length: 20 }, (_, i) => login(i)));
  expect(new Set(await twenty((i) => from("203.0.113.7", i % 2 ? "ann" : "bob")))).toEqual(new Set(["ok"]));
  expect((await twenty((i) => from("203.0.113.7", `x${i}`))).filter((one) => one === "credentials")).toHaveLength(3);
});

test("a locked name adds nothing to its address's count, nor a locked address to a name's", async () => {
  const { from } = await limited({ retryLimit: 2, addressRetryLimit: 3 });
  for (let i = 0; i < 10; i++) await from("203.0.113.7", "bob", "old");
  expect([await from("203.0.113.7", "ann"), await from("203.0.113.7", "x")]).toEqual(["ok", "credentials"]);
  for (let i = 0; i < 10; i++) await from("203.0.113.7", "ann", "guess");
  expect(await from("203.0.113.8", "ann")).toBe("ok");
});

test.each([
  [{}, 100],
  [{ retryLimit: 0 }, 110],
  [{ addressRetryLimit: 0 }, 110],
  [{ retryLimit: 0, addressRetryLimit: 7 }, 7],
])("with %j, %i of 110 guesses are checked", async (options, checked) => {
  const { from } = await limited(options);
  const results = await Promise.all(Array.from({ length: 110 }, (_, i) => from("203.0.113.7", `x${i}`)));
  expect(results.filter((one) => one === "credentials")).toHaveLength(checked);
});

test("gateways share the count of forms and Basic logins, and an operator can lift it", async () => {
  const [space, upstream] = [workspace(SITE), await listen()];
  const store = ["--sessions", space.path("sessions.db")];
  const args = ["--upstream", upstream.url, "--address-retry-limit", "2", "--trusted-proxies", "127.0.0.1", ...store];
  const [one, two] = await Promise.all([serve(space, args), serve(space, args)]);
  const headers = { "x-forwarded-for": "2001:db8::7" };
  const login = async (username, sent = headers) =>
    (await call(one.url, "/login", { headers: sent, json: { username, password: "bob-secret" } })).status;
  const byBasic = async (user) => (await call(two.url, "/api/doc", { headers: { ...headers, ...basic(user) } })).status;
  expect([await login("x"), await byBasic("y"), await login("bob"), await byBasic("bob")]).toEqual([
    401, 401, 429, 401,
  ]);
  expect(await login("bob", { "x-forwarded-for": "203.0.113.7" })).toBe(200);
  const unlock = ["user", "unlock", ...store, "--address"];
  expect(await space.json([...unlock, "2001:db8::/64"])).toMatchObject({ address: "2001:db8::/64", unlocked: true });
  expect([await login("bob"), await byBasic("bob")]).toEqual([200, 200]);
  expect((await space.run([...unlock, "10.0.0.0/8"])).stderr).toContain("one IP address");
});

test("an untrusted peer cannot choose its address, and the operator is told that it may be a proxy", async () => {
  const [space, upstream] = [workspace(SITE), await listen()];
  const { url, signal, stderr } = await serve(space, ["--upstream", upstream.url, "--address-retry-limit", "2"]);
  const statuses = [];
  for (let i = 0; i < 4; i++) {
    const options = { headers: { "x-forwarded-for": `203.0.113.${i}` }, json: { username: `x${i}`, password: "x" } };
    statuses.push((await call(url, "/login", options)).status);
  }
  expect(statuses).toEqual([401, 401, 429, 429]);
  signal("SIGTERM");
  expect((await stderr).match(/trusted-proxies/g)).toHaveLength(1);
});
