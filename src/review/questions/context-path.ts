// A bare path is relative to the application, but a full URL has the application's context path in front.

import { Doubt, ifKnown, type OrUnknown, reason } from "../../base/answer.js";
import { ShiroError } from "../../base/errors.js";
import type { SecurityConfig } from "../../engine/config/model.js";
import { receive, urlOf } from "../../engine/urls/container.js";
import type { Decision } from "../../engine/urls/decision.js";
import { makeRequest, type Request, targetOf } from "../../engine/urls/request.js";

/** The context path of the application that a path is meant for. A product may serve the config under many. */
function contextPathFor(path: string, { application, contextPaths }: SecurityConfig): OrUnknown<string> {
  return application?.contextPath ?? contextPaths?.exec(path)?.[0] ?? "";
}

/** Whether the path of a URL that someone asks about starts with the context path. */
export function hasContextPath(url: string, { uri }: Request, { contextPaths }: SecurityConfig): boolean {
  return !url.startsWith("/") || contextPaths?.test(uri) === true;
}

/** The request for a full URL as the application gets it. For one that does not get there, the answer. */
export function withinApplication(request: Request, config: SecurityConfig): Request | Decision {
  const { traits } = config;
  const contextPath = contextPathFor(request.uri, config);
  if (contextPath instanceof Doubt) return { verdict: "unknown", reasons: [contextPath.reason] };
  const whole = contextPath === "" ? undefined : receive(request, traits.container);
  if (!whole || "status" in whole) return request;
  if (!`${whole.servletPath}/`.startsWith(`${contextPath}/`)) {
    const message = `the URL is outside the context path ${contextPath}, so it does not reach the application`;
    const remedy = `Start its path with ${contextPath}, or ask with a path in the place of a full URL`;
    return { verdict: "deny", status: 404, reasons: [reason("outside-context-path", message, undefined, remedy)] };
  }
  const prefix = urlOf(contextPath);
  const inner = { ...request, uri: request.uri.slice(prefix.length) || "/" };
  const rest = `${request.uri}/`.startsWith(`${prefix}/`) ? receive(inner, traits.container) : undefined;
  if (
    rest &&
    ("status" in rest ? rest.status === 404 : rest.servletPath === (whole.servletPath.slice(contextPath.length) || "/"))
  )
    return inner;
  const message =
    "the URL spells the context path in an unusual way, which releases of Shiro and Spring read differently";
  return { verdict: "unknown", reasons: [reason("unusual-context-path", message, undefined, `Write it as ${prefix}`)] };
}

/** Gives a redirect in the form of the question: with the context path if that was a full URL, or if the redirect is. */
export function withContextPath(
  decision: Decision,
  request: Request,
  fullPath: string | undefined,
  config: SecurityConfig,
): Decision {
  const { location } = decision;
  const prefix = urlOf(ifKnown(contextPathFor(fullPath ?? "", config)) ?? "");
  if (location === undefined || prefix === "") return decision;
  if (location.startsWith("/")) return fullPath !== undefined ? { ...decision, location: prefix + location } : decision;
  const [, origin = "", host, target] = /^(https?:\/\/([^/]*?)(?::\d+)?)(\/.*)$/s.exec(location) ?? [];
  const isSameRequest = host === request.host && target === targetOf(request);
  return isSameRequest ? { ...decision, location: origin + prefix + target } : decision;
}

/** The part of a full URL's path that is relative to the application. Throws if the URL does not get there. */
export function pathInApplication(origin: string, path: string, config: SecurityConfig): string {
  if (config.application === undefined && !config.contextPaths) return path;
  const found = withinApplication(makeRequest({ url: origin + path }), config);
  if (!("verdict" in found)) return targetOf(found);
  throw new ShiroError(found.verdict === "unknown" ? "ERR_SHIRO_UNKNOWN" : "ERR_SHIRO_ARGUMENT", found.reasons);
}

/** A request that a proof made, written so that it can be asked again: a proof's full URLs lack the context path. */
export function toAskAgain<T extends { readonly url?: string | undefined }>(
  request: T,
  { application }: SecurityConfig,
): T {
  const prefix = urlOf(ifKnown(application?.contextPath) ?? "");
  if (prefix === "" || request.url === undefined) return request;
  return { ...request, url: request.url.replace(/^https?:\/\/[^/]*/i, (origin) => origin + prefix) };
}
