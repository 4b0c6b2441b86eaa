import { Doubt } from "../../base/answer.js";
import { ShiroError } from "../../base/errors.js";
import type { RealmConfig } from "../../engine/config/model.js";
import type { Engine } from "../../engine/subjects/engine.js";
import { missingUser } from "../../engine/subjects/explain.js";
import type { Decision } from "../../engine/urls/decision.js";
import { asJson, checkCall } from "../questions/call.js";
import type { ReviewOptions } from "../questions/options.js";
import { withPolicy } from "../questions/policy.js";
import { requestQuestion } from "../questions/request.js";

export interface CheckUrlOptions extends ReviewOptions {
  /** Ask as this user, already logged in. Default: anonymous. */
  readonly user?: string | undefined;
  /** The user is only remembered, not logged in. */
  readonly remembered?: boolean | undefined;
  /** In place of `user`: ask as a supposed user with these roles and permissions. */
  readonly roles?: readonly string[] | undefined;
  readonly permissions?: readonly string[] | undefined;
  /** Default: GET. */
  readonly method?: string | undefined;
  /** The client's address. Default: 127.0.0.1. */
  readonly ip?: string | undefined;
  readonly headers?: Readonly<Record<string, string>> | readonly (readonly [name: string, value: string])[] | undefined;
}

/** Whether a request reaches the application. `url` is a path, or a full URL. */
export async function checkUrl(config: string, url: string, options: CheckUrlOptions = {}): Promise<Decision> {
  checkCall({ config, url }, options, ["user", "remembered", "roles", "permissions", "method", "ip", "headers"]);
  const { user, remembered, roles, permissions, ip, headers = [] } = options;
  const question = requestQuestion({
    url,
    user,
    remembered,
    roles,
    permissions,
    method: options.method?.toUpperCase(),
    ip,
    headers: Array.isArray(headers) ? headers : Object.entries(headers),
  });
  return withPolicy(config, options, async (policy, version) => {
    const decision = await policy.ask(question, version);
    if (user !== undefined) refuseUnknownUser(policy.engine(version), user);
    return asJson(decision);
  });
}

/** @internal Shiro would let a mistyped name through `authc`, and that answer would look like one about the intended user. */
export function refuseUnknownUser(engine: Engine, user: string): void {
  const missing = missingUser(engine.access(user));
  const mayLogIn = (realm: RealmConfig) =>
    realm.kind === "opaque" || (engine.store(realm).account(user) ?? engine.store(realm).doubtAboutAccount?.(user));
  if (!missing || engine.config.authenticating instanceof Doubt || engine.activeRealms.some(mayLogIn)) return;
  const remedy = missing.remedy ?? "Check the name, or suppose a user with --role or --perm";
  throw new ShiroError("ERR_SHIRO_ARGUMENT", [{ ...missing, remedy }]);
}
