import type { Reason } from "../../base/answer.js";
import { ifKnown, listed, reason } from "../../base/answer.js";
import { badArgument } from "../../base/errors.js";
import { disabledRemark } from "../../engine/subjects/disabled-account.js";
import type { Engine } from "../../engine/subjects/engine.js";
import { missingUser } from "../../engine/subjects/explain.js";
import type { Supposition } from "../../engine/subjects/suppose.js";
import { suppose } from "../../engine/subjects/suppose.js";
import type { Decision } from "../../engine/urls/decision.js";
import { evaluatorOf } from "../../engine/urls/evaluator.js";
import { makeRequest, type Request, type RequestParts } from "../../engine/urls/request.js";
import { hasContextPath, withContextPath, withinApplication } from "./context-path.js";
import type { Question } from "./policy.js";

export interface RequestAsked extends RequestParts {
  /** Taken as logged in already. */
  readonly user?: string | undefined;
  readonly remembered?: boolean | undefined;
  /** In the place of a user: what a supposed one holds. */
  readonly roles?: readonly string[] | undefined;
  readonly permissions?: readonly string[] | undefined;
}

export function requestQuestion(asked: RequestAsked): Question<Decision> {
  const { user, remembered } = asked;
  const supposed = suppositionOf(asked);
  if (supposed && user !== undefined)
    throw badArgument(
      "a user's roles come from the realm",
      "Name a user, or the roles and permissions of a supposed one",
    );
  if (remembered && user === undefined && !supposed)
    throw badArgument("only a user can be remembered", "Name the user too");
  if (user === "")
    throw badArgument("the user's name is empty", "Name a user, or leave the name out to ask as anonymous");
  const sent = makeRequest(asked);
  return async (engine) => {
    const isFull = hasContextPath(asked.url, sent, engine.config);
    const request = isFull ? withinApplication(sent, engine.config) : sent;
    if ("verdict" in request) return request;
    if (user !== undefined) await engine.fetchUsers([user]);
    else if (supposed) await engine.fetchRoles(supposed.roles);
    const access = user === undefined ? supposed && suppose(engine, supposed) : engine.access(user);
    const visitor = access && { access, authenticated: !remembered };
    const decision = withContextPath(
      await evaluatorOf(engine).decide(request, visitor),
      request,
      isFull ? sent.uri : undefined,
      engine.config,
    );
    const missing = visitor && missingUser(visitor.access);
    const remarks = [
      missing ?? [],
      (user !== undefined && decision.verdict !== "unknown" && disabledRemark(engine, user)) || [],
      runsOwnCode(engine, decision) ? [] : ignoredProxyHeaders(request),
      supposed ? localGrants(engine, supposed.roles) : [],
    ].flat();
    return remarks.length > 0 ? { ...decision, reasons: [...decision.reasons, ...remarks] } : decision;
  };
}

const PROXY_HEADERS = [
  "Forwarded",
  "X-Forwarded-Proto",
  "X-Forwarded-Port",
  "X-Forwarded-Host",
  "X-Forwarded-Ssl",
  "X-Forwarded-Scheme",
  "X-Forwarded-For",
  "X-Real-IP",
];

/** A filter of the application or its product may read any header. */
function runsOwnCode({ config }: Engine, { pattern }: Decision): boolean {
  const rule = ifKnown(config.urls)?.rules.find((one) => one.pattern === pattern);
  return rule?.steps.some(({ filter }) => filter.code) ?? false;
}

function ignoredProxyHeaders({ headers }: Request): Reason[] {
  const sent = PROXY_HEADERS.filter((name) => headers.get(name.toLowerCase()) !== undefined);
  if (sent.length === 0) return [];
  const message = `${listed(sent)} ${sent.length === 1 ? "is" : "are"} ignored: Shiro takes the scheme, port and client address from the servlet container`;
  const remedy = "If the container trusts the proxy, as with Tomcat's RemoteIpValve, ask with the https:// URL or --ip";
  return [reason("ignored-header", message, undefined, remedy)];
}

/** A role of the same name in a directory or database does not get the permissions that `[roles]` lists for it. */
function localGrants({ config, activeRealms }: Engine, roles: readonly string[]): Reason[] {
  const elsewhere = activeRealms.filter((realm) => realm.kind !== "text").map(({ name }) => name);
  if (elsewhere.length === 0) return [];
  return config.realms.flatMap((realm) =>
    roles.flatMap((role) => {
      const at = realm.kind === "text" ? realm.roles.get(role) : undefined;
      const message = `[roles] gives its permissions only to users in [users], so a user of ${listed(elsewhere)} with role ${role} gets none of them`;
      return at
        ? reason(
            "roles-not-shared",
            message,
            at,
            "Ask for the role with roles[…], or give that realm a rolePermissionResolver",
          )
        : [];
    }),
  );
}

function suppositionOf({ roles, permissions }: RequestAsked): Supposition | undefined {
  return (roles ?? permissions) && { roles: roles ?? [], permissions: permissions ?? [] };
}

/** `bob`, or `a user with staff`. */
export function describeAsker(asked: RequestAsked): string {
  const supposed = suppositionOf(asked);
  const who =
    asked.user ?? (supposed && `a user with ${listed([...supposed.roles, ...supposed.permissions]) || "no role"}`);
  return who === undefined ? "anonymous" : `${asked.remembered ? "remembered " : ""}${who}`;
}
