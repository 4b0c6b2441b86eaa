// Records Shiro's answers again, for one version. See README.md beside this file.
import { renameSync, writeFileSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { parseArgs } from "node:util";
import { askShiroWithDatabases } from "./databases/servers.js";
import { askShiroWithDirectories } from "./directories/oracle.js";
import { askShiro } from "./oracle.js";
import { forVersion, MAJORS, readScenarios, scenarioFiles, withVersion } from "./scenarios.js";

const { values, positionals } = parseArgs({
  options: { shiro: { type: "string" }, classpath: { type: "string" }, check: { type: "boolean" } },
  allowPositionals: true,
});
const major = Number(values.shiro);
if (!MAJORS.includes(major) || !values.classpath) {
  console.error("Usage: npm run record -- --shiro 1|2|3 --classpath JARS [--check] [FILE.jsonl...]");
  process.exit(2);
}

for (const file of positionals.length > 0 ? positionals : scenarioFiles()) {
  const scenarios = readScenarios(file);
  const asked = scenarios.map(({ ini, questions }) => ({ ini, questions: questions.map(({ ask }) => ask) }));
  const withServers = { directories: askShiroWithDirectories, databases: askShiroWithDatabases };
  const results = await (withServers[basename(dirname(resolve(file)))] ?? askShiro)(major, values.classpath, asked);
  let changed = 0;
  const record = (holder, key, value) => {
    if (JSON.stringify(forVersion(holder[key], major)) === JSON.stringify(value)) return;
    holder[key] = withVersion(holder[key], major, value);
    changed++;
  };
  for (const [i, scenario] of scenarios.entries()) {
    const { answers, sent } = results[i];
    record(scenario, "loads", answers !== undefined);
    if (sent) record(scenario, "sent", sent);
    for (const [q, question] of scenario.questions.entries()) record(question, "answer", answers?.[q] ?? null);
  }
  console.log(`${basename(file)}: ${changed} of Shiro ${major}'s answers differ from the record`);
  if (changed === 0) continue;
  if (values.check) process.exitCode = 1;
  else {
    writeFileSync(`${file}.new`, scenarios.map((scenario) => `${JSON.stringify(scenario)}\n`).join(""));
    renameSync(`${file}.new`, file);
  }
}
