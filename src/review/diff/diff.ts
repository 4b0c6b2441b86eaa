import type { SecurityConfig } from "../../engine/config/model.js";
import type { ShiroVersion } from "../../engine/config/shiro-version.js";
import { DEFAULT_VERSION, parseVersion } from "../../engine/config/versions.js";
import { Engine } from "../../engine/subjects/engine.js";
import { loadConfig, loadDespiteFaults } from "../../sources/source.js";
import { asJson, checkCall } from "../questions/call.js";
import type { ReviewOptions } from "../questions/options.js";
import { versionIn, withRealm } from "../questions/policy.js";
import type { DiffResult } from "./changes.js";
import { compareSides } from "./compare.js";
import type { Operand } from "./operand.js";
import { outsideRevision, readOperand } from "./operand.js";
import type { Side } from "./side.js";

export interface DiffOptions extends ReviewOptions {
  /** Read the new config as this version of Shiro. Lines that it cannot load are then reported as changes. */
  readonly toShiro?: ShiroVersion | string | undefined;
}

/** Who gains or loses access between two configs. Each is a file, a realm database, or `REV:path` from git. */
export async function diff(oldConfig: string, newConfig: string, options: DiffOptions = {}): Promise<DiffResult> {
  checkCall({ oldConfig, newConfig }, options, ["toShiro"]);
  const cleanUps: (() => void)[] = [];
  const read = async (name: string): Promise<Operand> => {
    const operand = await readOperand(name, options, cleanUps);
    return { ...operand, source: await withRealm(operand.source, options) };
  };
  const sideOf = (config: SecurityConfig, { source }: Operand): Side => {
    const engine = new Engine(config);
    cleanUps.push(() => engine.close());
    return { engine, document: source.document };
  };
  try {
    const old = await read(oldConfig);
    const now = newConfig === oldConfig ? old : await read(newConfig);
    const versionOf = ({ source }: Operand) =>
      versionIn(options) ?? source.rc.shiro ?? now.source.rc.shiro ?? old.source.rc.shiro ?? DEFAULT_VERSION;
    const before = sideOf(loadConfig(old.source, versionOf(old)), old);
    // In an upgrade, the lines that stop loading are the result.
    const { config, faults } =
      options.toShiro === undefined
        ? { config: loadConfig(now.source, versionOf(now)), faults: [] }
        : loadDespiteFaults(now.source, parseVersion(options.toShiro));
    options.onWarnings?.(config.warnings);
    const after = sideOf(config, now);

    const { changes, unknown } = await compareSides(before, after, faults);
    const outside = [...outsideRevision(old, before.engine), ...outsideRevision(now, after.engine)];
    return asJson({ version: 1, changes, unknown: [...unknown, ...outside] });
  } finally {
    for (const cleanUp of cleanUps.reverse()) cleanUp();
  }
}
