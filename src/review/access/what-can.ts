import type { Position, Reason } from "../../base/answer.js";
import { Doubt, positionOf } from "../../base/answer.js";
import { badArgument } from "../../base/errors.js";
import { type Access, noRealm } from "../../engine/subjects/access.js";
import { disabledRemark } from "../../engine/subjects/disabled-account.js";
import type { Engine } from "../../engine/subjects/engine.js";
import { missingUser } from "../../engine/subjects/explain.js";
import { listGrants, listGrantsOfRoles, unseenAccounts } from "../../engine/subjects/inventory.js";
import { grantsReachNobody, supposeMember } from "../../engine/subjects/suppose.js";
import type { RequestParts } from "../../engine/urls/request.js";
import { reachOf } from "../proof/reach.js";
import { Survey } from "../proof/survey.js";
import { asJson, checkCall } from "../questions/call.js";
import { toAskAgain } from "../questions/context-path.js";
import { missingRole } from "../questions/one-role.js";
import type { ReviewOptions } from "../questions/options.js";
import { withPolicy } from "../questions/policy.js";

export interface WhatCanOptions extends ReviewOptions {
  /** The user is only remembered, not logged in. */
  readonly remembered?: boolean | undefined;
  /** With the user `null`: ask about a user who has only these roles. */
  readonly roles?: readonly string[] | undefined;
}

/** A rule that lets the visitor in. */
interface ReachedRule extends Partial<Position> {
  readonly pattern: string;
  readonly chain: string;
  readonly extent: "allow" | "partly" | "unknown";
  /** The conditions for getting in, such as `GET, HEAD` or `over https`. */
  readonly only: readonly string[];
  /** In a project, the routes under the rule at which an annotation refuses the visitor. */
  readonly refusedAt?: readonly string[] | undefined;
  readonly example: RequestParts;
}

/** What `what-can --json` prints. */
export interface WhatCanResult {
  readonly permissions: readonly (Partial<Position> & { readonly permission: string; readonly role: string })[];
  readonly urls: readonly ReachedRule[];
  /** Why the lists may be incomplete. */
  readonly unknown: readonly Reason[];
  /** Present only when the account is disabled. */
  readonly disabled?: Reason | undefined;
  /** Present only when there is no such user or role. */
  readonly reasons?: readonly Reason[];
}

/** A user's grants, and the rules that let them in. For `null`, an anonymous visitor, that is the public surface. */
export async function whatCan(
  config: string,
  user: string | null,
  options: WhatCanOptions = {},
): Promise<WhatCanResult> {
  checkCall(user === null ? { config } : { config, user }, options, ["remembered", "roles"]);
  const { roles, remembered } = options;
  if (roles && user !== null) throw badArgument("a user's roles come from the realm", "Name a user or roles, not both");
  if (user === null && !roles && remembered) throw badArgument("only a user can be remembered", "Name the user too");
  return withPolicy(config, options, async (policy, version) => {
    const engine = policy.engine(version);
    const holder = user === null ? roles && (await holderOfRoles(engine, roles)) : await userOf(engine, user);
    if (holder && "code" in holder) return asJson({ permissions: [], urls: [], unknown: [], reasons: [holder] });
    return asJson(accessOf(engine, holder, !remembered));
  });
}

/** Someone who is logged in or remembered. */
interface Holder extends Pick<WhatCanResult, "permissions" | "unknown" | "disabled"> {
  readonly access: Access;
}

/** Resolves to a reason if there is no such user. */
async function userOf(engine: Engine, user: string): Promise<Holder | Reason> {
  await engine.fetchUsers([user]);
  const access = engine.access(user);
  const missing = engine.activeRealms.length === 0 ? noRealm(engine.config.file).reasons[0] : missingUser(access);
  if (missing) return missing;
  const disabled = disabledRemark(engine, user);
  const permissions = listGrants(engine, user).filter(({ role }) => !disabled || access.roleAt(role));
  return { access, permissions, unknown: unseenAccounts(engine, user), disabled };
}

/** Resolves to a reason if one of the roles does not exist. */
async function holderOfRoles(engine: Engine, roles: readonly string[]): Promise<Holder | Reason> {
  await engine.fetchRoles(roles);
  const [missing] = engine.serverRealms.length > 0 ? [] : roles.flatMap((role) => missingRole(engine, role) ?? []);
  if (missing) return missing;
  const access = supposeMember(engine, ...roles);
  const permissions = listGrantsOfRoles(engine, roles, (realm) => !grantsReachNobody(engine, realm));
  // A realm that cannot say whether it grants this may grant more than is listed.
  const unlisted = access.grantFor("a permission that no role names");
  return { access, permissions, unknown: unlisted instanceof Doubt ? [unlisted.reason] : [] };
}

function accessOf(engine: Engine, holder: Holder | undefined, authenticated: boolean): WhatCanResult {
  const visitor = holder && { access: holder.access, authenticated };
  const survey = new Survey(engine);
  const reached = survey.rules().map(({ rule, probes }) => ({ rule, ...reachOf(survey, probes, visitor) }));
  const urls = reached.flatMap(({ rule, extent, only, refusedAt, probe }) =>
    extent === "deny"
      ? []
      : {
          pattern: rule.pattern,
          chain: rule.chain,
          ...positionOf(rule.at),
          extent,
          only,
          refusedAt: engine.config.application && refusedAt,
          example: toAskAgain(probe.parts, survey.engine.config),
        },
  );
  const doubts = [
    ...(holder?.unknown ?? []),
    ...reached.flatMap(({ extent, decision }) => (extent === "unknown" ? decision.reasons.slice(-1) : [])),
  ];
  const unknown = [...new Map(doubts.map((item) => [item.message, item])).values()];
  return { permissions: holder?.permissions ?? [], urls, unknown, disabled: holder?.disabled };
}
