import type { Reason } from "../../base/answer.js";
import { reason } from "../../base/answer.js";
import { ShiroError } from "../../base/errors.js";
import { withFileView } from "../../base/files.js";
import { DatabaseLocked } from "../../sources/database/locks.js";
import { withoutBlocking } from "../../sources/database/sqlite.js";
import type { Source } from "../../sources/source.js";
import type { LoadedConfig } from "./loaded-config.js";
import type { Origins } from "./origins.js";
import type { WatchedFiles } from "./watched-files.js";
import { BEING_WRITTEN } from "./watched-files.js";

/** The parts that an attempt takes from the config in force, and does not read anew. */
interface Held {
  readonly rules?: true;
  readonly realm?: true;
  /** Of `.shirorc` and the files that realms name: those that earlier attempts found fault with, or all. */
  readonly files?: "blamed" | "all";
}

/**
 * The first of these that loads is used, so that a fault in one part holds up no other. A database's accounts are always
 * today's, even under its earlier rules.
 */
const ATTEMPTS: readonly Held[] = [
  {},
  { files: "blamed" },
  { rules: true },
  { realm: true },
  // By now more files may have been blamed.
  { files: "blamed" },
  { rules: true, realm: true },
  { rules: true, files: "blamed" },
  { realm: true, files: "blamed" },
  { rules: true, realm: true, files: "blamed" },
  { rules: true, realm: true, files: "all" },
];

export interface Outcome {
  /** The config to enforce from now on. */
  readonly loaded: LoadedConfig;
  /** Why some part of it is not today's. */
  readonly refusal?: readonly Reason[] | undefined;
  /** Whether the refusal is only for a lock or an unfinished write. */
  readonly isPassing: boolean;
}

/** Makes configs out of their origins, with the last good version of any part that does not load. */
export class ConfigLoader {
  readonly #origins: Origins;
  readonly #files: WatchedFiles;
  readonly #make: (source: Source) => LoadedConfig;
  /** How many attempts failed before the config in force was made. */
  #failures = 0;

  constructor(origins: Origins, files: WatchedFiles, make: (source: Source) => LoadedConfig) {
    this.#origins = origins;
    this.#files = files;
    this.#make = make;
  }

  /** Throws unless every part loads. */
  first(): LoadedConfig {
    return this.#attempt({}, undefined, new Set());
  }

  /** `isRetry` says that nothing is known to have changed, so that only a better result than the last is of use. */
  next(before: LoadedConfig, isRetry: boolean): Outcome {
    const errors: unknown[] = [];
    const blamed = new Set<string | undefined>();
    const { source } = before;
    const outcome = (loaded: LoadedConfig): Outcome => ({
      loaded,
      refusal: errors.length > 0 ? reasonsOf(errors[0]) : undefined,
      isPassing: isPassing(errors[0]),
    });
    for (const [index, held] of ATTEMPTS.entries()) {
      if (isRetry && index === this.#failures) return outcome(before);
      if ((held.realm && !source.realm) || (held.files === "blamed" && blamed.size === 0)) continue;
      try {
        const loaded = this.#attempt(held, before, blamed);
        this.#failures = index;
        return outcome(loaded);
      } catch (error) {
        errors.push(error);
        for (const { file } of reasonsOf(error))
          if (file !== source.document.file && file !== source.realm?.document.file) blamed.add(file);
      }
    }
    this.#failures = ATTEMPTS.length;
    if (!isRetry) before.identities.forget();
    return outcome(before);
  }

  #attempt(held: Held, before: LoadedConfig | undefined, blamed: ReadonlySet<string | undefined>): LoadedConfig {
    const files = this.#files;
    const reading = files.reading((file) => held.files === "all" || (held.files === "blamed" && blamed.has(file)));
    const load = () => {
      const rules = held.rules && before ? before.source : this.#origins.rules.read(files);
      const realm = held.realm ? before?.source.realm : this.#origins.realm?.read(files);
      return this.#make({ ...rules, realm });
    };
    const loaded = withFileView(reading, () => withoutBlocking(load));
    try {
      if (before?.hasRules) loaded.requireRules();
      if (held !== ATTEMPTS[0]) requireAccounts(loaded);
    } catch (error) {
      loaded.engine.close();
      throw error;
    }
    for (const file of loaded.databaseFiles.keys()) files.watchDatabase(file);
    reading.accept(held === ATTEMPTS[0]);
    return loaded;
  }
}

/** Throws if a damaged file has replaced a database, because the connection to the old file is then the one to keep. */
function requireAccounts(loaded: LoadedConfig): void {
  try {
    for (const { store } of loaded.stores()) store.account("");
    loaded.disabledInDatabases();
  } catch (error) {
    if (!(error instanceof DatabaseLocked)) throw error;
  }
}

export function reasonsOf(error: unknown): readonly Reason[] {
  return error instanceof ShiroError ? error.reasons : [reason("unexpected", String(error))];
}

/** Whether the error is a lock or an unfinished write, which should end by itself. */
export function isPassing(error: unknown): boolean {
  return error instanceof DatabaseLocked || (error instanceof ShiroError && error.reasons[0]?.code === BEING_WRITTEN);
}
