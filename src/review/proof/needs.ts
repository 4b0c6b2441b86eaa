import type { ChainStep } from "../../engine/config/model.js";
import type { Supposition } from "../../engine/subjects/suppose.js";
import { restAction } from "../../engine/urls/filters/authorization.js";

/** The roles and permissions that a chain asks about, for one request. */
export function needsOf(steps: readonly ChainStep[], method: string, path?: string): Supposition {
  const argsOf = (...kinds: string[]) =>
    steps.flatMap(({ filter, args }) => (kinds.some((kind) => kind === filter.kind) ? args : []));
  return {
    roles: [...new Set(argsOf("roles", "anyRole", "anyRoleOrUser"))],
    permissions: [
      ...new Set([
        ...argsOf("perms", "anyPerm"),
        ...(path !== undefined && steps.some(({ filter }) => filter.kind === "urlPerm") ? [path] : []),
        ...argsOf("rest").map((arg) => `${arg}:${restAction(method)}`),
      ]),
    ],
  };
}
