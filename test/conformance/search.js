// npm run search -- --shiro 2 --classpath "$JARS" [--seed N] [--count N]. See README.md.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { searchFalsePasses } from "../support/false-passes.js";
import { askShiro } from "./oracle.js";

const text = (usual) => ({ type: "string", default: usual });
const { values } = parseArgs({
  options: { shiro: text("2"), classpath: text(""), seed: text("1"), count: text("100") },
});
const folder = mkdtempSync(join(tmpdir(), "shiro-search-"));
try {
  const { faults, size } = await searchFalsePasses({
    review: await import("shiro-toolkit/review"),
    judge: (version, scenarios) => askShiro(version, values.classpath, scenarios),
    folder,
    versions: [Number(values.shiro), Number(values.shiro)],
    seed: Number(values.seed),
    count: Number(values.count),
  });
  for (const { found, files } of faults) console.log([...found, ...files].join("\n"));
  console.log(JSON.stringify({ ...size, faults: faults.length }));
  process.exitCode = faults.length > 0 ? 1 : 0;
} finally {
  rmSync(folder, { recursive: true, force: true });
}
