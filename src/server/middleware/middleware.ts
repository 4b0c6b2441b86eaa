import type { IncomingMessage, ServerResponse } from "node:http";
import { badArgument, ShiroError } from "../../base/errors.js";
import { checkOptionNames } from "../../base/options.js";
import type { Security } from "../enforcement/security.js";
import { servicesOf } from "../enforcement/security.js";
import type { SessionSubject } from "../enforcement/subject.js";
import { HttpGuard, isReply } from "./guard.js";
import type { HttpOptions } from "./options.js";
import type { Reply } from "./respond.js";
import { send } from "./respond.js";

/** A request after the middleware. */
export interface ShiroRequest extends IncomingMessage {
  subject: SessionSubject;
  /** On the login page after a failed form login: `credentials` or `locked`. */
  loginFailure?: string | undefined;
}

export type Middleware = (request: IncomingMessage, response: ServerResponse, next: () => void) => Promise<void>;

/**
 * Enforces [urls] for `node:http`, Express or Connect. Put it before every route, at the root. It calls `next` only for a
 * request that may go on, and never with an error, so that a handler which ignores errors lets nobody in.
 */
export function shiroMiddleware(security: Security, options: HttpOptions = {}): Middleware {
  checkOptionNames(options, ["trustedProxies", "corsOrigins", "tokenHeader", "caseSensitive"]);
  if (![options.trustedProxies, options.corsOrigins].every((list = []) => Array.isArray(list)))
    throw badArgument("trustedProxies and corsOrigins are arrays");
  servicesOf(security).policy.last.requireRules();
  const guard = new HttpGuard(servicesOf(security), { ...options, ownsLogin: false });
  return async (request: IncomingMessage & { originalUrl?: string }, response, next) => {
    // When mounted under a path, the middleware still checks the whole URL, but cannot replace it with the normalised
    // one.
    const target = request.originalUrl ?? request.url ?? "";
    const result = await guard.judge(request, response, target).catch((error): Reply => {
      if (!(error instanceof ShiroError && error.status === 503)) process.emitWarning(error);
      return { status: error instanceof ShiroError && error.status === 503 ? 503 : 500 };
    });
    if (isReply(result)) return send(request, response, result);
    const { subject, url, failure } = result;
    if (url !== target && request.url !== target) return send(request, response, { status: 400 });
    if (url !== target) Object.assign(request, { url }, request.originalUrl === undefined ? {} : { originalUrl: url });
    Object.assign(request, { subject, loginFailure: failure });
    subject.execute(next);
  };
}
