import type { Invocation } from "../../cli/command.js";
import { chosenVersion, sourceNamed, withRealm } from "../../cli/policy.js";
import { DEFAULT_VERSION, nameVersions, VERSIONS } from "../../engine/config/versions.js";
import { nameOfConfig } from "../../sources/database/names.js";
import { isDatabase } from "../../sources/database/sqlite.js";
import { loadDespiteFaults, readForLint } from "../../sources/source.js";
import type { LintResult } from "./lint.js";
import { lint } from "./lint.js";

export interface Checked extends LintResult {
  readonly name: string;
}

/** Lints a file, or with `bytes` what it would hold. */
export async function checkFile(name: string, invocation: Invocation, bytes?: Buffer): Promise<Checked> {
  const { source, text } =
    !bytes && isDatabase(name)
      ? { source: await sourceNamed(name, invocation), text: "" }
      : readForLint(name, invocation.io.env, invocation.options.encoding, bytes);
  const version = chosenVersion(invocation) ?? source.rc.shiro ?? DEFAULT_VERSION;
  return { name: nameOfConfig(name), ...lint(await withRealm(source, invocation), text, version) };
}

/** Many files in use are for Shiro 1, and a version that nobody chose should not fail them without a word. */
export function noteOtherVersions({ name, file }: Checked, invocation: Invocation): void {
  const { source, faults } = file;
  if (chosenVersion(invocation) ?? source.rc.shiro) return;
  const starts = faults.length === 0;
  const differing = VERSIONS.filter(
    (version) => version !== DEFAULT_VERSION && (loadDespiteFaults(source, version).faults.length === 0) !== starts,
  );
  if (differing.length === 0) return;
  const other = `${nameVersions(differing)} would ${starts ? "not start" : "start"} on it`;
  invocation.print.note(
    `${name} was read as ${nameVersions([DEFAULT_VERSION])}; ${other}. Choose with --shiro, or in .shirorc`,
  );
}
