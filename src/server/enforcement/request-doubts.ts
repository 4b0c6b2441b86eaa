// The unknowns that belong to no realm or filter in use, and would otherwise show only when a request meets them.

import type { OrUnknown } from "../../base/answer.js";
import { Doubt } from "../../base/answer.js";
import { Budget } from "../../base/budget.js";
import { orUnknown } from "../../base/errors.js";
import type { Build } from "../../engine/config/build.js";
import type { FilterConfig, Rule, UrlConfig } from "../../engine/config/model.js";
import { areRivals } from "../../engine/urls/chain-resolver.js";
import { findPath } from "../../review/proof/find-path.js";
import { RuleSpace } from "../../review/proof/rule-space.js";

const SENDS_TO_LOGIN = /^(authc|passThru|user|noAccess|roles|perms|rest|any\w+|urlPerm|ip)$/;
const FORM_PROPERTIES = ["usernameParam", "passwordParam", "rememberMeParam", "successUrl"];

export function requestDoubts({ config: { urls, storesSubjects }, beans }: Build): Doubt[] {
  if (urls instanceof Doubt) return [];
  const senders = new Set(urls.rules.flatMap(({ steps }) => steps.map(({ filter }) => filter).filter(maySendToLogin)));
  // A login page takes from authc whatever its own filter does not set, even if no rule names authc.
  const formSettings = [...senders].flatMap(({ name }) =>
    FORM_PROPERTIES.map((property) => {
      const own = beans.get(name)?.get(property);
      const setting = own?.at ? own : beans.get("authc")?.get(property);
      return setting?.at && setting.value;
    }),
  );
  const values: unknown[] = [
    urls.unordered && orderMatters(urls) !== false && urls.unordered,
    urls.rules.some(needsStoredSubject) && storesSubjects,
    ...formSettings,
  ];
  return values.filter((value) => value instanceof Doubt);
}

/** A filter of the application may, since it can refuse a guest. */
export function maySendToLogin({ kind }: FilterConfig): boolean {
  return kind instanceof Doubt || SENDS_TO_LOGIN.test(kind);
}

/** Whether two rules that differ share a path. Letter case is ignored, since requests are judged that way too. */
function orderMatters(urls: UrlConfig): OrUnknown<boolean> {
  const space = new RuleSpace({ ...urls, caseInsensitive: true }, new Budget());
  const clash = (place: number, other: number) =>
    other > place &&
    areRivals(space.rule(place), space.rule(other)) &&
    findPath([space.set(place), space.set(other)], [], space.budget) !== undefined;
  return orUnknown(() =>
    urls.rules.some((_, place) => space.near(space.set(place)).some((other) => clash(place, other))),
  );
}

/** After noSessionCreation, someone who is known can be sent to log in only if Subjects are kept in sessions. */
function needsStoredSubject({ steps }: Rule): boolean {
  const kinds = steps.map(({ filter }) => filter.kind);
  const start = kinds.indexOf("noSessionCreation");
  return (
    start >= 0 && kinds.slice(start).some((kind) => kind === "authc" || kind === "passThru" || kind === "noAccess")
  );
}
