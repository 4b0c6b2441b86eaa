import { expect, test } from "vitest";
import * as api from "../../../src/index.ts";
import { ACCOUNTS, workspace } from "../../support/workspace.js";

const load = (text, options) => api.loadSecurityManager(workspace(text).path(), options);
const coded = (code) => expect.objectContaining({ name: "ShiroError", code });

test("the package exports just these", () => {
  expect(Object.keys(api).sort()).toEqual(["ShiroError", "loadSecurityManager"]);
});

test("a login gives a Subject whose checks are synchronous", async () => {
  const bob = await (await load(ACCOUNTS)).login("bob", "bob-secret");
  expect(bob).toMatchObject({ principal: "bob", isAuthenticated: true });
  expect([bob.isPermitted("doc:read:7"), bob.isPermitted("doc:edit")]).toEqual([true, false]);
  expect([bob.isPermittedAll(["doc:read", "wiki:edit"]), bob.isPermittedAll(["doc:read", "doc:edit"])]).toEqual([
    true,
    false,
  ]);
  expect([bob.hasRole("staff"), bob.hasRole("Staff")]).toEqual([true, false]);
  expect([bob.hasAllRoles(["staff"]), bob.hasAllRoles(["staff", "admin"])]).toEqual([true, false]);
  expect([bob.checkPermission("doc:read"), bob.checkRole("staff")]).toEqual([undefined, undefined]);
  expect(() => bob.checkPermission("doc:edit")).toThrow(coded("ERR_SHIRO_UNAUTHORIZED"));
  expect(() => bob.checkRole("admin")).toThrow(/bob has staff, not admin/);
  expect(() => bob.isPermitted(":")).toThrow(coded("ERR_SHIRO_ARGUMENT"));
});

test("a Subject that is only named is not authenticated, and a stranger holds nothing", async () => {
  const manager = await load(ACCOUNTS);
  expect([manager.getSubject("ann").isAuthenticated, manager.getSubject("ann").isPermitted("x")]).toEqual([
    false,
    true,
  ]);
  expect(manager.getSubject("__proto__").isPermitted("x")).toBe(false);
});

test("a failed login rejects, whatever is passed", async () => {
  const manager = await load(`${ACCOUNTS}[main]\nauthc.loginUrl = /in\n`);
  await expect(manager.login("bob", "no")).rejects.toMatchObject({
    code: "ERR_SHIRO_AUTHENTICATION",
    reasons: [{ code: "wrong-password" }],
  });
  await expect(manager.login("cat", "no")).rejects.toMatchObject({
    code: "ERR_SHIRO_AUTHENTICATION",
    reasons: [{ code: "no-such-user" }],
  });
  await expect(manager.login("bob", undefined)).rejects.toThrow(coded("ERR_SHIRO_ARGUMENT"));
  await expect(manager.login(["bob"], "bob-secret")).rejects.toThrow(coded("ERR_SHIRO_ARGUMENT"));
});

test("what cannot be known throws, and is never a yes or a no", async () => {
  const manager = await load(`${ACCOUNTS}[main]\nr = com.acme.UserRealm\n`);
  const bob = manager.getSubject("bob");
  expect(bob.isPermitted("doc:read")).toBe(true);
  for (const check of [
    () => bob.isPermitted("x"),
    () => bob.hasRole("x"),
    () => bob.checkRole("x"),
    () => bob.isPermittedAll(["doc:read", "x"]),
  ]) {
    expect(check).toThrow(coded("ERR_SHIRO_UNKNOWN"));
  }
  await expect(manager.login("bob", "no")).rejects.toThrow(coded("ERR_SHIRO_UNKNOWN"));
});

test("loading takes a version and an environment, and reports faults and warnings as data", async () => {
  const text = `${ACCOUNTS}[urls]\n/a = noAccess\n[Main]\na = b\n`;
  await expect(load(text)).rejects.toMatchObject({
    code: "ERR_SHIRO_CONFIG",
    reasons: [{ code: "unknown-filter", line: 8 }],
  });
  expect((await load(text, { shiro: 3 })).warnings).toMatchObject([{ code: "unknown-section", line: 9 }]);
  const manager = await load(
    "[main]\nr = org.apache.shiro.realm.text.TextConfigurationRealm\nr.userDefinitions = ${USERS}\n",
    { env: { USERS: "a = 1, x\nb = 2, y" } },
  );
  expect(manager.getSubject("b").hasRole("y")).toBe(true);
  await expect(api.loadSecurityManager("absent.ini")).rejects.toThrow(coded("ERR_SHIRO_INPUT"));
});
