// What a config says about one role: its grants, its members, and what asks for it.

import { ifKnown, type Position, positionOf, type Reason, reason } from "../../base/answer.js";
import { didYouMean } from "../../base/suggest.js";
import type { Rule } from "../../engine/config/model.js";
import type { Engine } from "../../engine/subjects/engine.js";
import { listRoles, unseenAccounts } from "../../engine/subjects/inventory.js";
import { inputsOf } from "../../engine/urls/filters/registry.js";
import { needsOfConfig, needsOfEndpoint } from "../proof/needs.js";
import { routeName } from "../proof/route-probes.js";

export interface RouteListing extends Partial<Position> {
  readonly route: string;
}

/** A filter that we cannot see into may take any of its arguments for a role. */
export function asksForRole({ steps }: Rule, role: string): boolean {
  return steps.some((step) => {
    const inputs = inputsOf(step);
    return (inputs ? inputs.roles?.(step.args) : step.args)?.includes(role);
  });
}

/** The routes of a project whose annotations name the role. */
export function routesAskingFor({ config }: Engine, role: string): RouteListing[] | undefined {
  return config.application?.endpoints
    .filter((endpoint) => needsOfEndpoint(endpoint).roles.includes(role))
    .map((endpoint) => ({ route: routeName(endpoint), ...positionOf(endpoint.at) }));
}

/** The reason to give if it is certain that nothing defines the role, has it or asks for it. */
export function missingRole(engine: Engine, role: string): Reason | undefined {
  if (unseenAccounts(engine).length > 0) return undefined;
  const names = new Set([...listRoles(engine).map(({ name }) => name), ...needsOfConfig(engine.config).roles]);
  if (names.has(role) || ifKnown(engine.config.urls)?.rules.some((rule) => asksForRole(rule, role))) return undefined;
  return reason("no-such-role", `there is no role named ${role}`, undefined, didYouMean(role, names, "See show roles"));
}
