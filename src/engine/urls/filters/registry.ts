import type { FilterKind } from "../../config/filter-kinds.js";
import { authc, authcBasic, authcBearer, logout, noAccess, passThru, user } from "./authentication.js";
import { anyPerm, anyRole, anyRoleOrUser, perms, rest, roles, urlPerm } from "./authorization.js";
import { type Filter, pass } from "./filter.js";
import { invalidRequest } from "./invalid-request.js";
import { host, ip, localhost, port, ssl } from "./network.js";

export const FILTERS: Readonly<Record<FilterKind, Filter>> = {
  anon: () => pass("it lets in everyone"),
  noSessionCreation: (exchange) => {
    exchange.mayCreateSession = false;
    return pass("no session will be made for this request");
  },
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
