// Fails if an import in src/ breaks the layout that docs/architecture.md describes. Imports of types count too.
import { readdirSync, readFileSync } from "node:fs";
import { posix, sep } from "node:path";

/** An area may import only from itself and from those before it. */
const AREAS = ["base", "engine", "sources", "review", "manage", "server", "cli"];
/** The only packages that `base/` and `engine/` may load. None of them reads SQL, LDAP, XML or Java. */
const ENGINE_PACKAGES =
  /^(node:|(@node-rs\/argon2|bcryptjs|crypto-api|dot-properties|fastest-levenshtein|iconv-lite|ipaddr\.js)(\/|$))/;

const root = process.argv[2] ?? "src";
const files = readdirSync(root, { recursive: true })
  .filter((file) => /\.tsx?$/.test(file))
  .map((file) => file.replaceAll(sep, "/"));
const faults = [];
const [fileImports, folderImports] = [new Map(), new Map()];

const areaOf = (file) => AREAS.indexOf(file.split("/")[0]);
/** `engine/urls` for every file below that folder, and nothing for a file that lies directly in an area. */
const folderOf = (file) => /^[^/]+\/[^/]+(?=\/)/.exec(file)?.[0];
const link = (graph, from, to) => graph.set(from, (graph.get(from) ?? new Set()).add(to));

for (const file of files.filter((name) => name.includes("/"))) {
  if (areaOf(file) < 0) faults.push(`${file} is in none of the areas`);
  const text = readFileSync(posix.join(root, file), "utf8");
  for (const [, name] of text.matchAll(/(?:\bfrom |^import |\b(?:import|requireNow)\()"([^"]+)"/gm)) {
    if (!name.startsWith(".")) {
      if (areaOf(file) <= AREAS.indexOf("engine") && !ENGINE_PACKAGES.test(name))
        faults.push(`${file} loads ${name}, which the engine must not know`);
      continue;
    }
    if (name.endsWith(".json")) continue;
    const plain = posix.join(posix.dirname(file), name).replace(/\.js$/, ".ts");
    const target = files.includes(`${plain}x`) ? `${plain}x` : plain;
    if (areaOf(target) > areaOf(file) || areaOf(target) < 0)
      faults.push(`${file} imports ${target}, which comes later`);
    link(fileImports, file, target);
    const [from, to] = [folderOf(file), folderOf(target)];
    if (from && to && from !== to) link(folderImports, from, to);
  }
}

function reportCircles(graph) {
  const finished = new Set();
  const visit = (node, path) => {
    if (path.includes(node)) faults.push(`circle: ${[...path.slice(path.indexOf(node)), node].join(" → ")}`);
    else if (!finished.has(node)) {
      for (const next of graph.get(node) ?? []) visit(next, [...path, node]);
      finished.add(node);
    }
  };
  for (const node of graph.keys()) visit(node, []);
}

reportCircles(fileImports);
reportCircles(folderImports);
for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
