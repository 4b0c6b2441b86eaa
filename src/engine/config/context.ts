import type { OrUnknown, Position } from "../../base/answer.js";
import type { Diagnostics } from "../../base/diagnostics.js";
import type { Bean } from "./bean.js";
import type { FilterKind } from "./filter-kinds.js";
import type { DatabaseRealmConfig, ReadableRealmBase } from "./model.js";
import type { Traits } from "./versions.js";

export type Environment = Readonly<Record<string, string | undefined>>;

/** A value from `.shirorc`, with its line. */
export interface Declared<T extends string = string> {
  readonly value: T;
  readonly at: Position;
}

/** What the user has told us about the application's own classes. */
export interface Declarations {
  /** By bean name or class name. */
  readonly filters: Map<string, Declared<FilterKind>>;
  /** By bean name or class name: the file that stands in, or `none` for a bean that is no realm. */
  readonly realms: Map<string, Declared>;
  /** The class of each bean that the application supplies. */
  readonly beans: Map<string, Declared>;
}

/**
 * Finds the database that holds a realm's accounts: the file `standIn` if `.shirorc` names one, or else the realm's own
 * data source. It returns undefined when that is no database that we can read.
 */
export type DatabaseRealmFinder = (
  bean: Bean,
  standIn: string | undefined,
  base: ReadableRealmBase,
  context: LoadContext,
) => OrUnknown<DatabaseRealmConfig> | undefined;

/** What every step of loading one file for one version of Shiro can see. */
export interface LoadContext {
  readonly file: string;
  /** Where the files that the config names are looked for. */
  readonly folder: string;
  readonly traits: Traits;
  readonly rc: Declarations;
  readonly env: Environment;
  readonly diagnostics: Diagnostics;
  readonly findDatabaseRealm: DatabaseRealmFinder;
}
