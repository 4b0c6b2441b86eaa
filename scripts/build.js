import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { build } from "esbuild";
import { loadBundle, QUICK_COMMANDS } from "../bin/load-bundle.js";

const { dependencies, optionalDependencies } = JSON.parse(readFileSync("package.json", "utf8"));

/** V8 parses JSON text several times faster than the same data as an object literal. */
const jsonAsText = {
  name: "json-as-text",
  setup(bundler) {
    bundler.onLoad({ filter: /\.json$/ }, ({ path }) => {
      const compact = JSON.stringify(JSON.parse(readFileSync(path, "utf8")));
      return { contents: `export default JSON.parse(${JSON.stringify(compact)})` };
    });
  },
};

/** Puts a few lines in the place of an import. */
function replacing(filter, contents, applies = () => true) {
  const namespace = `replaced ${filter.source}`.replace(/\W+/g, "-");
  return {
    name: namespace,
    setup(bundler) {
      bundler.onResolve({ filter }, (found) => (applies(found) ? { path: found.path, namespace } : undefined));
      bundler.onLoad({ filter: /./, namespace }, () => ({ contents }));
    },
  };
}

/** Each of these modules takes some milliseconds to load. commander needs the first only for subcommands that are programs. */
const lighter = [
  replacing(
    /^node:child_process$/,
    'exports.spawn = (...args) => require("node:child_process").spawn(...args)',
    ({ importer }) => importer.includes("commander"),
  ),
  replacing(/^node:module$/, "exports.createRequire = () => requireHere"),
];
const onlyQuickCommands = replacing(
  /^\.\/commands\//,
  "",
  ({ path }) => !QUICK_COMMANDS.includes(basename(path, ".js")),
);

const common = { bundle: true, platform: "node", target: "node20", outdir: "dist", plugins: [jsonAsText] };

rmSync("dist", { recursive: true, force: true });
await Promise.all([
  build({
    ...common,
    entryPoints: {
      index: "src/index.ts",
      review: "src/review.ts",
      sessions: "src/sessions.ts",
      http: "src/http.ts",
      "hash-worker": "src/engine/credentials/hash-worker.ts",
    },
    format: "esm",
    splitting: true,
    packages: "external",
  }),
  build({
    entryPoints: {
      "report-page": "src/review/report/page/main.ts",
      "report-style": "src/review/report/page/style.css",
    },
    outdir: "dist",
    bundle: true,
    minify: true,
  }),
]);

/** One file, in which each module still runs only when it is first imported, and V8's bytecode for it. */
async function buildCommandLine(name, plugins, usualRuns) {
  await build({
    ...common,
    entryPoints: { [name]: "src/cli/main.ts" },
    outExtension: { ".js": ".cjs" },
    format: "cjs",
    minify: true,
    external: Object.keys({ ...dependencies, ...optionalDependencies }),
    define: { "import.meta.url": "__filename" },
    supported: { "dynamic-import": false },
    plugins: [jsonAsText, ...lighter, ...plugins],
    banner: {
      js: `"use strict";const requireHere = require;\n/* Includes commander.\n${readFileSync("node_modules/commander/LICENSE", "utf8")}*/`,
    },
  });
  // esbuild leaves the letters in a regular expression as they are, and one of them doubles the size of the text in memory.
  const [file, escaped] = [`dist/${name}.cjs`, (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`];
  writeFileSync(file, readFileSync(file, "utf8").replace(/[^\0-\x7f]/g, escaped));

  // V8 compiles a function when it first runs.
  const { exports: cli, script, cacheFile } = loadBundle(name);
  const nowhere = { isTerminal: false, write() {} };
  for (const argv of usualRuns) await cli.run(argv.split(" "), { env: {}, stdout: nowhere, stderr: nowhere });
  writeFileSync(cacheFile, script.createCachedData());
}

await buildCommandLine("quick", [onlyQuickCommands], ["check-perm bob doc:read", "check-url /admin --user bob"]);
await buildCommandLine("cli", [], ["validate --verbose"]);
