import type { ChainStep } from "../../engine/config/model.js";
import type { Supposition } from "../../engine/subjects/suppose.js";
import { inputsOf } from "../../engine/urls/filters/registry.js";

/** The roles and permissions that a chain asks about, for one request. */
export function needsOf(steps: readonly ChainStep[], method: string, path?: string): Supposition {
  return {
    roles: [...new Set(steps.flatMap((step) => inputsOf(step)?.roles?.(step.args) ?? []))],
    permissions: [...new Set(steps.flatMap((step) => inputsOf(step)?.permissions?.(step.args, method, path) ?? []))],
  };
}

/** The user names that a chain compares with the visitor's own. */
export function userNamesIn(steps: readonly ChainStep[]): string[] {
  return [...new Set(steps.flatMap((step) => inputsOf(step)?.userNames?.(step.args) ?? []))];
}

/** Whether two logged-in users can get different answers from a chain. */
export function dependsOnUser(steps: readonly ChainStep[]): boolean {
  return steps.some((step) => {
    const inputs = inputsOf(step);
    return !inputs || Boolean(inputs.roles ?? inputs.permissions ?? inputs.userNames);
  });
}
