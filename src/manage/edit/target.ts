import type { Environment } from "../../engine/config/context.js";
import type { ShiroVersion } from "../../engine/config/versions.js";
import { nameOfConfig } from "../../sources/database/names.js";

export interface EditTarget {
  readonly file: string;
  readonly env: Environment;
  readonly encoding?: string | undefined;
  readonly application?: string | undefined;
  readonly version?: ShiroVersion | undefined;
  /** Does everything but keep the result. */
  readonly dryRun: boolean;
}

/** A command that edits the target, for someone to paste into a POSIX shell. */
export function commandOn(target: EditTarget, words: readonly string[]): string {
  const { file, env, encoding, application, version, dryRun } = target;
  const config = file === (env.SHIRO_CONFIG || "shiro.ini") ? undefined : nameOfConfig(file);
  const flags = Object.entries({
    "-c": config,
    "--application": application,
    "--encoding": encoding,
    "--shiro": version,
  });
  const given = flags.flatMap(([flag, value]) => (value === undefined ? [] : [flag, `${value}`]));
  const quoted = (word: string) => (/^[\w/.:=@%+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);
  return ["shiro-cli", ...words, ...given, ...(dryRun ? ["--dry-run"] : [])].map(quoted).join(" ");
}
