import type { Environment } from "../../engine/config/context.js";
import type { ShiroVersion } from "../../engine/config/versions.js";
import { commandOn } from "../../review/questions/command-line.js";
import type { Tables } from "../../sources/database/tables.js";
import type { Source } from "../../sources/source.js";

export interface EditTarget {
  readonly file: string;
  readonly env: Environment;
  readonly product?: string | undefined;
  readonly onNote?: ((message: string) => void) | undefined;
  readonly encoding?: string | undefined;
  readonly application?: string | undefined;
  readonly version?: ShiroVersion | undefined;
  /** Does everything but keep the result. */
  readonly dryRun: boolean;
  /** Gets the file's bytes or the server's tables once the edit holds its lock, and throws to refuse the edit. */
  readonly checkOriginal?: ((content: Buffer | Tables) => void) | undefined;
  /** Another config that supplies the accounts for the edited rules. */
  readonly realm?: Source | undefined;
  /** Another config whose rules use the edited accounts. */
  readonly rules?: Source | undefined;
}

/** One version of the edited config, together with the one that it is used with. */
export function asEnforced(source: Source, { realm, rules }: EditTarget): Source {
  return rules ? { ...rules, realm: source } : { ...source, realm };
}

/** Writes commands about the target, for a remedy. */
export function commandsOn({
  file,
  product,
  encoding,
  application,
  version,
}: EditTarget): (...words: string[]) => string {
  return (...words) => commandOn(file, { shiro: version, product, encoding, application }, words);
}
