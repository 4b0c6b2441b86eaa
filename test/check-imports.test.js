import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { ROOT, workspace } from "./support/workspace.js";

const from = (name) => `import type { X } from "${name}";\n`;

test.each([
  ["an import from a later area", { "engine/a.ts": from("../sources/b.js") }, "engine/a.ts imports sources/b.ts"],
  ["a SQL package in the engine", { "engine/a.ts": 'requireNow("better-sqlite3");' }, "loads better-sqlite3"],
  ["a circle of files", { "review/a.ts": from("./b.js"), "review/b.ts": from("./a.js") }, "circle: review/a.ts"],
  [
    "a circle of folders",
    { "review/x/a.ts": from("../y/b.js"), "review/y/c.ts": from("../x/d.js") },
    "circle: review/x",
  ],
  ["a folder that is no area", { "extras/a.ts": "" }, "none of the areas"],
])("the import check refuses %s", (_, files, message) => {
  const { status, stderr } = spawnSync(
    process.execPath,
    [`${ROOT}/scripts/check-imports.js`, workspace(files).folder],
    { encoding: "utf8" },
  );
  expect([status, stderr]).toEqual([1, expect.stringContaining(message)]);
});
