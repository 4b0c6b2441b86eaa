import type { Position, Reason } from "../../base/answer.js";
import { positionOf } from "../../base/answer.js";
import { badArgument } from "../../base/errors.js";
import { noRealm } from "../../engine/subjects/access.js";
import type { Engine } from "../../engine/subjects/engine.js";
import { missingUser } from "../../engine/subjects/explain.js";
import { listGrants, unseenAccounts } from "../../engine/subjects/inventory.js";
import type { RequestParts } from "../../engine/urls/request.js";
import { reachOf } from "../proof/reach.js";
import { Survey } from "../proof/survey.js";
import { asJson, checkCall } from "../questions/call.js";
import { toAskAgain } from "../questions/context-path.js";
import type { ReviewOptions } from "../questions/options.js";
import { withPolicy } from "../questions/policy.js";

export interface WhatCanOptions extends ReviewOptions {
  /** The user is only remembered, not logged in. */
  readonly remembered?: boolean | undefined;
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
  /** Present only when there is no such user. */
  readonly reasons?: readonly Reason[];
}

/** A user's grants, and the rules that let them in. For `null`, an anonymous visitor, that is the public surface. */
export async function whatCan(
  config: string,
  user: string | null,
  options: WhatCanOptions = {},
): Promise<WhatCanResult> {
  checkCall(user === null ? { config } : { config, user }, options, ["remembered"]);
  if (user === null && options.remembered) throw badArgument("only a user can be remembered", "Name the user too");
  return withPolicy(config, options, async (policy, version) => {
    const engine = policy.engine(version);
    if (user !== null) await engine.fetchUsers([user]);
    return asJson(accessOf(engine, user, !options.remembered));
  });
}

function accessOf(engine: Engine, user: string | null, authenticated: boolean): WhatCanResult {
  const visitor = user === null ? undefined : { access: engine.access(user), authenticated };
  const missing =
    visitor &&
    (engine.activeRealms.length === 0 ? noRealm(engine.config.file).reasons[0] : missingUser(visitor.access));
  if (missing) return { permissions: [], urls: [], unknown: [], reasons: [missing] };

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
    ...(user === null ? [] : unseenAccounts(engine, user)),
    ...reached.flatMap(({ extent, decision }) => (extent === "unknown" ? decision.reasons.slice(-1) : [])),
  ];
  const unknown = [...new Map(doubts.map((item) => [item.message, item])).values()];
  return { permissions: user === null ? [] : listGrants(engine, user), urls, unknown };
}
