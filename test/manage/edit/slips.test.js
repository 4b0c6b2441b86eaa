import { expect, test } from "vitest";
import { ACCOUNTS, workspace } from "../../support/workspace.js";

test.each([
  [["role", "grant", "staff", "a:b, c:d"], "a:b c:d"],
  [["role", "grant", "staff", "a:b,", "c:d"], "a:b c:d"],
  [["role", "grant", "staff", "a:b c:d"], "a:b c:d"],
  [["role", "grant", "staff", "a:b;c:d"], "a:b c:d"],
  [["role", "grant", "staff", '"a:b","c:d"'], "a:b c:d"],
  [["role", "grant", "staff", "a:b，c:d"], "a:b c:d"],
  [["role", "grant", "staff", "a:b,wiki:purge"], "a:b wiki:purge"],
  [["role", "grant", "staff", "mail:read,news:edit"], "mail:read news:edit"],
  [["role", "grant", "staff", "read:mail,write:mail"], "read:mail write:mail"],
  [["role", "grant", "staff", "doc:edit, comment"], "doc:edit,comment"],
  [["role", "grant", "staff", "doc:edit delete"], "doc:edit,delete"],
  [["role", "add", "sales", "x:y", "a:b,c ; c : d"], "x:y a:b,c c:d"],
  [["user", "grant", "bob", "admin ops"], "admin ops"],
  [["user", "grant", "bob", "ops;sales"], "ops sales"],
  [["user", "add", "cy", "staff; admin"], "staff admin"],
])("%j is refused with the command that was meant", async (args, meant) => {
  const space = workspace(ACCOUNTS);
  const { code, stderr } = await space.run(args, { stdin: "pw" });
  expect([code, space.read()]).toEqual([2, ACCOUNTS]);
  expect(stderr).toContain(`: shiro-cli ${args.slice(0, 3).join(" ")} ${meant} -c shiro.ini\n`);
});

test("the command that was meant names its file", async () => {
  const space = workspace({ "prod.ini": ACCOUNTS });
  const { stderr } = await space.run(["role", "grant", "staff", "a:b, c:d", "-c", space.path("prod.ini")]);
  expect(stderr).toContain("role grant staff a:b c:d -c prod.ini\n");
});

test.each([
  ["doc:read,comment", false],
  ["doc,wiki:purge", false],
  ["doc:read,write:*", false],
  ["query:read,write:*", false],
  ["vm:suspend,resume:7", false],
  ["a:b,c:d", true],
  ["printer:print:Office 2", true],
])("%s is stored as one permission, with a warning: %s", async (permission, warns) => {
  const space = workspace(ACCOUNTS);
  const { code, stderr } = await space.run(["role", "grant", "staff", permission]);
  expect([code, stderr.includes("is one permission")]).toEqual([0, warns]);
  expect(await space.verdict({ user: "bob", permission })).toBe("allow");
});

test("a role's name may have a space, and --literal stores anything as it is", async () => {
  const space = workspace(ACCOUNTS);
  await space.run(["user", "grant", "bob", "Domain Users"]);
  await space.run(["user", "grant", "bob", "senior staff", "--literal"]);
  await space.run(["user", "grant", "ann", "senior staff"]);
  await space.run(["role", "grant", "staff", "file:My Documents:read", "--literal"]);
  expect(space.read()).toMatch(/admin, senior staff\n.*Domain Users, senior staff\n[\s\S]*, file:My Documents:read\n/);
});
