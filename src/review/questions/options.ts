import type { Reason } from "../../base/answer.js";
import type { ShiroVersion } from "../../engine/config/shiro-version.js";

/** The options that every review function takes. The first seven are the command line's flags of the same names. */
export interface ReviewOptions {
  /** The version of Shiro to answer as, such as `2` or `"2.2.1"`. Default: the one in `.shirorc`, then 2. */
  readonly shiro?: ShiroVersion | string | undefined;
  /** The product that embeds Shiro, such as `zeppelin`, or `none`. Default: the one in `.shirorc`, then the one whose classes the file names. */
  readonly product?: string | undefined;
  /** For a file that is not Unicode, such as `windows-1252`. */
  readonly encoding?: string | undefined;
  /** A shiro.ini or realm database to take the accounts from. */
  readonly realm?: string | undefined;
  /** Whose rules to use, in a database or project that holds several applications'. */
  readonly application?: string | undefined;
  /** The Spring profiles that are active in a project. Default: those in `.shirorc`, then those in its settings. */
  readonly profile?: string | readonly string[] | undefined;
  /** Reach the directories and databases that the config names. `validate` never does. Default: false. */
  readonly connect?: boolean | undefined;
  /** Where `${NAME}` in [main] is looked up. Default: `process.env`. */
  readonly env?: Readonly<Record<string, string | undefined>> | undefined;
  /** Receives what Shiro silently drops or changes in a file. The command prints these on stderr. */
  readonly onWarnings?: ((warnings: readonly Reason[]) => void) | undefined;
  /** Receives remarks for a person, such as that another version of Shiro would answer differently. */
  readonly onNote?: ((message: string) => void) | undefined;
}
