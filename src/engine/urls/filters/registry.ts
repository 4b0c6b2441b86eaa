import { Doubt } from "../../../base/answer.js";
import type { FilterKind } from "../../config/filter-kinds.js";
import type { ChainStep } from "../../config/model.js";
import { authc, authcBasic, authcBearer, logout, noAccess, passThru, user } from "./authentication.js";
import { anyPerm, anyRole, anyRoleOrUser, perms, rest, roles, urlPerm } from "./authorization.js";
import type { Filter } from "./filter.js";
import type { FilterInputs } from "./inputs.js";
import { invalidRequest } from "./invalid-request.js";
import { ip, localhost, port, ssl } from "./network.js";
import { anon, host, noSessionCreation } from "./unconditional.js";

export const FILTERS: Readonly<Record<FilterKind, Filter>> = {
  anon,
  noSessionCreation,
  anyPerm,
  anyRole,
  anyRoleOrUser,
  authc,
  authcBasic,
  authcBearer,
  host,
  invalidRequest,
  ip,
  localhost,
  logout,
  noAccess,
  passThru,
  perms,
  port,
  rest,
  roles,
  ssl,
  urlPerm,
  user,
};

/** What a step's answer depends on. Undefined for a filter that we cannot see into, whose answer is always unknown. */
export function inputsOf({ filter: { kind } }: Pick<ChainStep, "filter">): FilterInputs | undefined {
  return kind instanceof Doubt ? undefined : FILTERS[kind].reads;
}
