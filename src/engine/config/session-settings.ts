// What [main] says about sessions and their cookies.

import { fault, known } from "../../base/errors.js";
import { Bean } from "./bean.js";
import { isTrue } from "./values.js";

export interface CookieSettings {
  readonly name: string;
  readonly path: string;
  readonly domain: string | undefined;
  /** In seconds. Undefined means that the cookie lasts until the browser closes. */
  readonly maxAge: number | undefined;
  readonly httpOnly: boolean;
  /** Over https the cookie is always Secure, whatever this says. */
  readonly secure: boolean;
  readonly sameSite: "lax" | "strict" | "none";
}

export interface SessionSettings {
  /** In milliseconds. */
  readonly idleTimeout: number;
  /** Undefined when the cookie is disabled. */
  readonly cookie: CookieSettings | undefined;
  readonly rememberCookie: CookieSettings | undefined;
}

const DEFAULT_IDLE_MS = 30 * 60_000;
const YEAR_SECONDS = 365 * 24 * 3600;

/** Throws `ERR_SHIRO_UNKNOWN` for a setting that depends on an unset variable. */
export function sessionSettingsOf(beans: ReadonlyMap<string, Bean>): SessionSettings {
  const manager = beans.get("securityManager");
  const sessions = partOf(manager, "sessionManager");
  const timeout = Number(written(sessions, "globalSessionTimeout") ?? DEFAULT_IDLE_MS);
  const remembers = !manager?.get("rememberMeManager").at || manager.get("rememberMeManager").value !== null;
  return {
    // In Shiro, a negative timeout means that sessions never expire.
    idleTimeout: timeout < 0 ? Number.MAX_SAFE_INTEGER : timeout,
    cookie: isTrue(written(sessions, "sessionIdCookieEnabled") ?? "true")
      ? cookieOf(partOf(sessions, "sessionIdCookie"), "JSESSIONID", -1)
      : undefined,
    rememberCookie: remembers
      ? cookieOf(partOf(partOf(manager, "rememberMeManager"), "cookie"), "rememberMe", YEAR_SECONDS)
      : undefined,
  };
}

function partOf(bean: Bean | undefined, property: string): Bean | undefined {
  const value = known(bean?.get(property).value);
  return value instanceof Bean ? value : undefined;
}

/** A property's value as text, if the file sets it. */
export function written(bean: Bean | undefined, property: string): string | undefined {
  const { value, at } = bean?.get(property) ?? {};
  return at && known(value) !== null && value !== "" ? String(value) : undefined;
}

function cookieOf(bean: Bean | undefined, usualName: string, usualAge: number): CookieSettings {
  const checked = (property: string, form: RegExp) => {
    const text = written(bean, property);
    const at = bean?.get(property).at;
    if (at && text !== undefined && !form.test(text))
      throw fault(
        "bad-value",
        `a cookie cannot have this ${property}`,
        at,
        "Use plain letters, digits and punctuation",
      );
    return text;
  };
  const maxAge = Number(checked("maxAge", /^-?\d+$/) ?? usualAge);
  const sameSite = written(bean, "sameSite")?.toLowerCase();
  return {
    name: checked("name", /^[\w!#$%&'*+.^`|~-]+$/) ?? usualName,
    path: checked("path", /^\/[!-:=-~]*$/) ?? "/",
    domain: checked("domain", /^\.?[a-z\d]([a-z\d-]*[a-z\d])?(\.[a-z\d]([a-z\d-]*[a-z\d])?)*$/i),
    maxAge: maxAge > 0 ? maxAge : undefined,
    httpOnly: isTrue(written(bean, "httpOnly") ?? "true"),
    secure: isTrue(written(bean, "secure") ?? "false"),
    sameSite: sameSite === "strict" || sameSite === "none" ? sameSite : "lax",
  };
}
