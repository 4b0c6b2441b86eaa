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
  return asJson(await withPolicy(config, options, (policy, version) => policy.ask(question, version)));
}
