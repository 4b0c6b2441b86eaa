import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const MAJORS = [1, 2, 3];

export function scenarioFiles() {
  const folder = new URL(".", import.meta.url);
  return readdirSync(folder)
    .filter((name) => name.endsWith(".jsonl"))
    .map((name) => join(fileURLToPath(folder), name));
}

export function readScenarios(file) {
  return readFileSync(file, "utf8")
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}

/** A recorded value is either the same for all versions, or stands under "1", "2" and "3". */
export function forVersion(value, major) {
  return value?.constructor === Object && "1" in value ? value[major] : value;
}

export function withVersion(value, major, replacement) {
  const each = MAJORS.map((other) => (other === major ? replacement : (forVersion(value, other) ?? null)));
  const same = each.every((item) => JSON.stringify(item) === JSON.stringify(each[0]));
  return same ? each[0] : Object.fromEntries(MAJORS.map((other, i) => [other, each[i]]));
}
