import { Doubt, type Reason } from "../../base/answer.js";
import type { SecurityConfig } from "../../engine/config/model.js";
import type { Draft } from "./draft.js";
import { type Effects, effectsOf, NO_EFFECTS } from "./effects.js";
import { findOwnRealm } from "./own-realm.js";
import { type Change, Report } from "./report.js";
import type { EditTarget } from "./target.js";
import { type Edited, transact } from "./transaction.js";

/** It may be run more than once, each time on a fresh draft. */
export type Operation = (draft: Draft, report: Report) => void | Promise<void>;

export interface EditResult extends Effects {
  readonly file: string;
  readonly dryRun: boolean;
  readonly changes: readonly Change[];
  /** What Shiro silently drops or changes in the file, and what the operation itself has to say. */
  readonly warnings: readonly Reason[];
}

/** Makes an edit, and works out its effects once the lock is released. It rejects only if nothing was written. */
export async function applyEdit(target: EditTarget, operation: Operation): Promise<EditResult> {
  return examineEdit(target, await runOperation(target, operation));
}

/** Makes an edit, without working out its effects. */
export function runOperation(target: EditTarget, operation: Operation): Promise<Edited<Report>> {
  return transact(target, reporting(target, operation));
}

/** Works out the effects of an edit that `runOperation` has made. */
export async function examineEdit(target: EditTarget, edited: Edited<Report>): Promise<EditResult> {
  const { result: report, config, states } = edited;
  const { changes } = report;
  if (changes.some(({ section }) => section === "users" || section === "roles")) warnIfUnasked(config, report);
  const effects = changes.length === 0 ? NO_EFFECTS : await effectsOf(states, report, target, config.traits.major);
  const warnings = [...config.warnings, ...report.warnings];
  // The upstreams of a shiro.ini are in its `.shirorc`.
  const file = (changes.every(({ section }) => section === "upstreams") && changes[0]?.file) || config.file;
  return { file, dryRun: target.dryRun, changes, ...effects, warnings };
}

/** Runs an operation without keeping its result. It rejects if the edit would. */
export async function rehearseEdit(target: EditTarget, operation: Operation): Promise<void> {
  await transact({ ...target, dryRun: true }, reporting(target, operation));
}

function reporting(target: EditTarget, operation: Operation): (draft: Draft) => Promise<Report> {
  return async (draft) => {
    const report = new Report(draft, target);
    await operation(draft, report);
    return report;
  };
}

function warnIfUnasked(config: SecurityConfig, report: Report): void {
  const [own, asked] = [findOwnRealm(config), config.authenticating];
  if (!own || asked instanceof Doubt || asked.includes(own)) return;
  const message = `Shiro does not ask ${own.name}, so these accounts have no effect`;
  report.warn("unused-realm", message, undefined, `Add $${own.name} to securityManager.realms`);
}
