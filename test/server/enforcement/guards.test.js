import { transform } from "esbuild";
import { expect, test } from "vitest";
import * as sessions from "../../../src/sessions.ts";
import { secured } from "../../support/security.js";

const { currentSubject, requiresAuthentication, requiresGuest, requiresPermissions, requiresRoles, requiresUser } =
  sessions;

test.each([
  ["authentication", requiresAuthentication, [401, 401, "ok", "ok"]],
  ["user", requiresUser, [401, "ok", "ok", "ok"]],
  ["guest", requiresGuest, ["ok", 403, 403, 403]],
  ["all roles", requiresRoles(["admin", "staff"]), [401, 403, 403, 403]],
  ["any role", requiresRoles(["x", "staff"], "any"), [401, "ok", "ok", 403]],
  ["all permissions", requiresPermissions(["doc:read", "doc:edit"]), [401, 403, 403, "ok"]],
  ["any permission", requiresPermissions(["doc:edit", "doc:read"], "any"), [401, "ok", "ok", "ok"]],
])("the guard for %s", async (_, guard, expected) => {
  const { security, loggedIn } = await secured();
  const bob = await loggedIn("bob", { rememberMe: true });
  const subjects = [
    await security.getSubject(),
    await security.getSubject({ rememberToken: bob.rememberToken }),
    bob,
    await loggedIn("ann"),
  ];
  const guarded = guard(async () => "ok");
  expect(await Promise.all(subjects.map((one) => one.execute(guarded).catch(({ status }) => status)))).toEqual(
    expected,
  );
});

test("they are standard decorators, and refuse a place where they would guard nothing", async () => {
  const compile = async (source) => {
    const { code } = await transform(source, { target: "node20" });
    return new Function("requiresRoles", `${code}; return Service`)(requiresRoles);
  };
  const Service = await compile(`class Service { base = 1; @requiresRoles("admin") add(n) { return this.base + n } }`);
  const { loggedIn } = await secured();
  const add = () => new Service().add(2);
  expect((await loggedIn("ann")).execute(add)).toBe(3);
  const bob = await loggedIn("bob");
  expect(() => bob.execute(add)).toThrow(/admin/);
  expect(add).toThrow(/no current Subject/);
  await expect(compile(`@requiresRoles("admin") class Service {}`)).rejects.toThrow(/function or a method/);
  expect(() => requiresRoles([])).toThrow(/takes a name/);
});

test("work that runs side by side keeps its own Subject", async () => {
  const { loggedIn } = await secured();
  const later = async (ms) => {
    await new Promise((resolve) => setTimeout(resolve, ms));
    return currentSubject().principal;
  };
  const [ann, bob] = [await loggedIn("ann"), await loggedIn("bob")];
  expect(await Promise.all([ann.execute(() => later(10)), bob.execute(() => later(1))])).toEqual(["ann", "bob"]);
});
