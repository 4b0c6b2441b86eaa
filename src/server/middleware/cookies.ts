import type { ServerResponse } from "node:http";
import { parse, serialize } from "cookie";
import type { CookieSettings, SessionSettings } from "../../engine/config/session-settings.js";
import type { SessionSubject } from "../enforcement/subject.js";
import { isLocal } from "./target.js";

/** Where a browser was going when it was sent to log in. It is a cookie so that anonymous traffic makes no sessions. */
const RETURN = "shiro-return";
const RETURN_SECONDS = 900;
const LONGEST_RETURN = 2000;

/** Our cookies, for one request. */
export class Cookies {
  readonly #received: Readonly<Record<string, string | undefined>>;
  readonly #settings: SessionSettings;
  readonly #response: ServerResponse;
  readonly #secure: boolean;

  constructor(header: string | undefined, settings: SessionSettings, response: ServerResponse, secure: boolean) {
    this.#received = header ? parse(header) : {};
    this.#settings = settings;
    this.#response = response;
    this.#secure = secure;
  }

  get token(): string | undefined {
    return this.#settings.cookie && this.#received[this.#settings.cookie.name];
  }

  get rememberToken(): string | undefined {
    return this.#settings.rememberCookie && this.#received[this.#settings.rememberCookie.name];
  }

  /** Gives the client these tokens, and takes away those that it should no longer have. */
  setTokens({ token, rememberToken }: Pick<SessionSubject, "token" | "rememberToken">): void {
    if (token !== this.token) this.#set(this.#settings.cookie, token);
    if (rememberToken !== this.rememberToken) this.#set(this.#settings.rememberCookie, rememberToken);
  }

  saveReturn(url: string): void {
    if (isLocal(url) && encodeURIComponent(url).length <= LONGEST_RETURN) this.#set(this.#returnCookie, url);
  }

  takeReturn(): string | undefined {
    const url = this.#received[RETURN];
    if (url !== undefined) this.#set(this.#returnCookie, undefined);
    return url !== undefined && isLocal(url) ? url : undefined;
  }

  get #returnCookie(): CookieSettings {
    return {
      name: RETURN,
      path: "/",
      domain: undefined,
      maxAge: RETURN_SECONDS,
      httpOnly: true,
      secure: false,
      sameSite: "lax",
    };
  }

  #set(cookie: CookieSettings | undefined, value: string | undefined): void {
    if (!cookie || this.#response.headersSent) return;
    const { name, maxAge, secure, ...attributes } = cookie;
    const text = serialize(name, value ?? "", {
      ...attributes,
      secure: secure || this.#secure,
      maxAge: value === undefined ? 0 : maxAge,
    });
    const others = [this.#response.getHeader("set-cookie") ?? []]
      .flat()
      .map(String)
      .filter((line) => !line.startsWith(`${name}=`));
    this.#response.setHeader("set-cookie", [...others, text]);
  }
}

/** Whether a `name=value` pair, from a `Cookie` or `Set-Cookie` header, is one of ours. */
export function isOurCookie(pair: string, { cookie, rememberCookie }: SessionSettings): boolean {
  const name = pair.slice(0, pair.indexOf("=")).trim();
  return name === cookie?.name || name === rememberCookie?.name || name === RETURN;
}

export function othersCookies(header: string | undefined, settings: SessionSettings): string {
  if (!header?.includes(";")) return header && !isOurCookie(header, settings) ? header.trim() : "";
  return header
    .split(";")
    .filter((pair) => !isOurCookie(pair, settings))
    .join(";")
    .trim();
}
