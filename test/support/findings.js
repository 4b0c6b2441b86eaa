import { readFileSync } from "node:fs";
import { ROOT, workspace } from "./workspace.js";

export const validateCase = (name) => readFileSync(`${ROOT}/test/cases/validate/${name}.ini`, "utf8");

/** What `validate` finds in a shiro.ini, or in a folder of files. */
export async function findingsIn(files, { shiro = 2, env } = {}) {
  return (await workspace(files).json(["validate", "--shiro", `${shiro}`], { env })).findings;
}

/** The errors and warnings as `line severity rule`, less those about the strength of passwords and a last rule. */
export async function problemsIn(files, options) {
  return (await findingsIn(files, options))
    .filter(({ severity, rule }) => severity !== "info" && !/-password$|^weak-hash$|^no-catch-all$/.test(rule))
    .map(({ line, severity, rule }) => `${line} ${severity} ${rule}`);
}

/** The message and remedy of each finding of one rule. */
export async function saidBy(rule, files, options) {
  return (await findingsIn(files, options))
    .filter((finding) => finding.rule === rule)
    .map(({ message, remedy }) => `${message}. ${remedy}`)
    .join("\n");
}
