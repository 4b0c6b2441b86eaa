import type { Reason } from "../../base/answer.js";
import type { Build } from "../../engine/config/build.js";
import type { ShiroVersion } from "../../engine/config/shiro-version.js";
import { Engine } from "../../engine/subjects/engine.js";
import { loadDespiteFaults, type Source } from "../../sources/source.js";

/** One of the two configs. */
export interface Side {
  readonly source: Source;
  /** With any `faults`, Shiro would not start on it. */
  readonly build: Build & { readonly faults: readonly Reason[] };
  readonly engine: Engine;
}

/** The caller closes the side's engine. */
export function openSide(source: Source, version: ShiroVersion): Side {
  const build = loadDespiteFaults(source, version);
  return { source, build, engine: new Engine(build.config) };
}
