import type { Diagnostics } from "../../base/diagnostics.js";
import type { Tables } from "../../sources/database/postgres.js";
import type { Shirorc } from "../../sources/shirorc/shirorc.js";
import type { SqlRealmConfig } from "./model.js";
import type { Traits } from "./versions.js";

export type Environment = Readonly<Record<string, string | undefined>>;

/** What every step of loading one file for one version of Shiro can see. */
export interface LoadContext {
  readonly file: string;
  readonly traits: Traits;
  readonly rc: Shirorc;
  readonly env: Environment;
  readonly diagnostics: Diagnostics;
  readonly tables?: Tables | undefined;
  /** The realm of a database that we exported, with the settings that it carries. Undefined for any other. */
  exportedRealm(database: string): SqlRealmConfig | undefined;
}
