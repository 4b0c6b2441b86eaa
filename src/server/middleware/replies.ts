// Turns the evaluator's rulings into HTTP responses.

import { trim } from "../../base/java.js";
import { written } from "../../engine/config/session-settings.js";
import type { Ruling } from "../../engine/urls/evaluator.js";
import { targetOf } from "../../engine/urls/request.js";
import type { Reply } from "./respond.js";
import { wantsJson } from "./respond.js";
import type { LoginPage } from "./site.js";
import type { Arrival, Visit } from "./visit.js";

export function replyFor(
  { status = 500, location, cause, step }: Ruling,
  arrival: Arrival,
  failure: string | undefined,
  path: string,
): Reply {
  const { incoming, request, subject, cookies, loaded } = arrival;
  const error = failure ?? (subject.wasDisplaced ? "displaced" : undefined);
  const asJson = wantsJson(incoming);
  if (cause === "logout") return asJson ? { status: 200, json: { loggedOut: true } } : { status, location };
  if (cause === "forbidden") return asJson ? { status: 403 } : { status, location };
  if (cause === "needs-login") {
    if (asJson) return { status: 401, error: error ?? "unauthenticated" };
    // Save only page navigations as the return URL, not a page's images and scripts.
    const isPage = request.method === "GET" && (incoming.headers["sec-fetch-dest"] ?? "document") === "document";
    if (isPage) cookies.saveReturn(path + targetOf(request).slice(request.uri.length));
    return { status, location, error };
  }
  if (status !== 401) return { status, location };
  const realm = (written(loaded.beans.get(step?.filter.name ?? ""), "applicationName") ?? "application").replace(
    /[^ !#-[\]-~]/g,
    "",
  );
  return { status, challenge: challengeFor(step, realm), error: error ?? "unauthenticated" };
}

function challengeFor(step: Ruling["step"], realm: string): string | undefined {
  const kind = step?.filter.kind;
  if (kind === "authcBasic") return `Basic realm="${realm}", charset="UTF-8"`;
  return kind === "authcBearer" ? `Bearer realm="${realm}"` : undefined;
}

/**
 * Handles a POST to the login URL that its chain let through. `authc` has already tried the form, unless someone was
 * logged in. Resolving to undefined lets the request go on to the login page.
 */
export async function finishLogin(
  arrival: Arrival,
  page: LoginPage,
  visit: Visit,
  ownsLogin: boolean,
): Promise<Reply | undefined> {
  const { incoming, request, subject, cookies, loaded } = arrival;
  const field = (name: string) => request.form?.get(name) ?? "";
  const username = trim(field(page.fields.username));
  if (!visit.triedForm && username !== "" && (ownsLogin || subject.isAuthenticated)) {
    const typed = field(page.fields.password);
    await visit.loginByForm(username, loaded.engine.config.traits.trimsFormPassword ? trim(typed) : typed);
  }
  const { failure, triedForm } = visit;
  const asJson = wantsJson(incoming);
  if (failure === "cross-site") return { status: 403, error: failure };
  if (!triedForm) return asJson && ownsLogin ? { status: 401, error: "credentials" } : undefined;
  if (failure) return asJson ? { status: failure === "locked" ? 429 : 401, error: failure } : undefined;
  const saved = cookies.takeReturn();
  return asJson
    ? { status: 200, json: { user: subject.principal, roles: subject.roles, token: subject.token } }
    : { status: 302, location: saved ?? page.successUrl };
}
