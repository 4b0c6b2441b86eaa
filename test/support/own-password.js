import { expect } from "vitest";
import { listen, serve, soon, visitor } from "./http.js";

export async function passwordGateway(space, flags = [], env = {}) {
  const gateway = await serve(
    space,
    ["--upstream", (await listen()).url, "--password-path", "/password", ...flags],
    env,
  );
  const loggedIn = async (user, more) => {
    const client = visitor(gateway.url);
    await client.login(user, more);
    return client;
  };
  return { ...gateway, loggedIn };
}

export const change = (client, currentPassword, newPassword, headers) =>
  client.send("/password", { json: { currentPassword, newPassword }, headers });

/** Bob changes his password on one of two workers, and is then disabled and enabled. `run` is the command line. */
export async function changesAndDisables(space, flags, run, env) {
  const { loggedIn, log } = await passwordGateway(
    space,
    ["--workers", "2", "--sessions", "sessions.db", ...flags],
    env,
  );
  const statuses = async (client) => [await client.status("/home/a"), await client.status("/home/b")];
  const [here, elsewhere] = [await loggedIn("bob"), await loggedIn("bob", { rememberMe: "true" })];
  expect((await change(here, "bob-secret", "new, secret")).json).toMatchObject({ changed: true });
  await soon(async () =>
    expect([await statuses(here), await statuses(elsewhere)].flat()).toEqual([200, 200, 302, 302]),
  );
  expect(await statuses(await loggedIn("bob"))).toEqual([302, 302]);
  expect((await run(["login", "bob"], "new, secret")).code).toBe(0);
  expect(log).toContainEqual(expect.objectContaining({ type: "password-change", user: "bob", ip: "127.0.0.1" }));
  expect(JSON.stringify(log)).not.toContain("secret");

  // These tokens are not used while the account is disabled, so only the gateway's own watch can end them.
  const remembered = await loggedIn("bob", { password: "new, secret", rememberMe: "true" });
  expect(await statuses(remembered)).toEqual([200, 200]);
  for (const verb of ["disable", "enable"]) {
    const from = log.length;
    expect((await run(["user", verb, "bob"])).code).toBe(0);
    await soon(() => expect(log.slice(from).filter(({ type }) => type === "reload").length).toBeGreaterThan(1));
  }
  await soon(async () =>
    expect(await statuses(await loggedIn("bob", { password: "new, secret" }))).toEqual([200, 200]),
  );
  expect([await statuses(here), await statuses(remembered)].flat()).toEqual([302, 302, 302, 302]);
}
