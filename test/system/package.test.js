// The package as users get it, outside the checkout.
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ACCOUNTS, ROOT, workspace } from "../support/workspace.js";

/** Without what `npm run` adds, which would point a nested npm back at the checkout. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(package_|lifecycle_|config_(local_|global_)?prefix)|^NODE_ENV$/.test(name),
  ),
);
const run = (cwd, program, ...args) => execFileSync(program, args, { cwd, env, encoding: "utf8", stdio: "pipe" });
const INSTALL = ["install", "--prefer-offline", "--no-audit", "--no-fund"];

const LIBRARY = `import { loadSecurityManager } from "shiro-toolkit";
import { createSecurity } from "shiro-toolkit/sessions";
import { shiroMiddleware } from "shiro-toolkit/http";
const subject = await (await loadSecurityManager("shiro.ini")).login("bob", "bob-secret");
console.log(subject.isPermitted("doc:read"), typeof shiroMiddleware(await createSecurity("shiro.ini")));`;

/** The types of these entries compile without those of Node. */
const REVIEW = `import "shiro-toolkit";
import "shiro-toolkit/sessions";
import { checkUrl } from "shiro-toolkit/review";
const result = await checkUrl("shiro.ini", "/x");
`;

const project = () =>
  workspace({ "package.json": "{}", "shiro.ini": `${ACCOUNTS}[urls]\n/** = authc\n`, "use.mjs": LIBRARY });

/** The working tree's own files, so that a build there does not pull dist/ from under the other tests. */
function copyOfTree() {
  const { folder } = workspace();
  for (const file of run(ROOT, "git", "ls-files", "-co", "--exclude-standard").trim().split("\n"))
    cpSync(join(ROOT, file), join(folder, file));
  return folder;
}

function expectWorking({ folder }, command) {
  run(folder, command, "hash", "--in-place");
  expect(run(folder, command, "check-perm", "bob", "doc:read")).toMatch(/^ALLOW/);
}

describe("the package", { timeout: 1_800_000 }, () => {
  test("as a tarball holds only what runs, is well formed, and works with no install script run", () => {
    const [tree, space] = [copyOfTree(), project()];
    run(tree, "ln", "-s", join(ROOT, "node_modules"));
    run(tree, "npm", "pack", "--pack-destination", space.folder);
    const tarball = run(space.folder, "sh", "-c", "echo $PWD/*.tgz").trim();
    const files = run(space.folder, "tar", "-tf", tarball).trim().split("\n");
    expect(files.filter((file) => !/^package\/(bin\/|dist\/|package\.json|README\.md|LICENSE)/.test(file))).toEqual([]);
    run(ROOT, "npx", "publint", "--strict", tarball);
    run(ROOT, "npx", "attw", "--profile", "esm-only", "--no-definitely-typed", tarball);

    run(space.folder, "npm", ...INSTALL, "--ignore-scripts", tarball);
    const command = space.path("node_modules/.bin/shiro-cli");
    expectWorking(space, command);
    expect(run(space.folder, process.execPath, "use.mjs")).toBe("true function\n");
    space.write("use.mts", LIBRARY);
    const strictly = ["--noEmit", "--strict", "--module", "nodenext", "--target", "es2023", "--types", "node"];
    run(
      space.folder,
      join(ROOT, "node_modules/.bin/tsc"),
      ...strictly,
      "--typeRoots",
      join(ROOT, "node_modules/@types"),
      "use.mts",
    );
    space.write("review.mts", REVIEW);
    run(space.folder, join(ROOT, "node_modules/.bin/tsc"), ...strictly.slice(0, -2), "--lib", "es2023", "review.mts");
    space.write("review.mjs", `${REVIEW}console.log(result.verdict);`);
    expect(run(space.folder, process.execPath, "review.mjs")).toBe("deny\n");
    const expectRemedy = (remedy, args, input) => {
      const { status, stderr } = spawnSync(command, args, { cwd: space.folder, encoding: "utf8", input });
      expect([status, stderr]).toEqual([2, expect.stringContaining(remedy)]);
    };
    expectRemedy("npm rebuild better-sqlite3", ["export-sqlite", "realm.db"]);

    run(space.folder, "npm", ...INSTALL, "--ignore-scripts", "--omit=optional");
    expectRemedy("without --omit=optional", ["login", "bob"], "bob-secret\n");
    expectRemedy("without --omit=optional", ["hash", "--batch", "-"], "username,password\nfay,one long phrase\n");
    expect(run(space.folder, command, "check-perm", "bob", "doc:read")).toMatch(/^ALLOW/);

    const other = project();
    run(other.folder, "npm", ...INSTALL, "--ignore-scripts", "--global", "--prefix", other.path("global"), tarball);
    expectWorking(other, other.path("global/bin/shiro-cli"));
  });

  test.each([
    ["locally", [], "node_modules/.bin/shiro-cli"],
    ["globally", ["--global"], "bin/shiro-cli"],
  ])("builds itself when installed %s from a git URL", (_, flags, command) => {
    const [tree, space] = [copyOfTree(), project()];
    run(tree, "sh", "-c", "git init -q; git add .; git -c user.name=t -c user.email=t@example.org commit -qm first");
    run(space.folder, "npm", ...INSTALL, ...flags, "--prefix", space.folder, `git+file://${tree}`);
    expectWorking(space, space.path(command));
    run(space.folder, space.path(command), "export-sqlite", "realm.db");
    expect(run(space.folder, space.path(command), "check-perm", "bob", "doc:read", "-c", "realm.db")).toMatch(/^ALLOW/);
  });
});
