import type { IncomingMessage, ServerResponse } from "node:http";
import { badArgument } from "../../base/errors.js";
import type { Client } from "./client.js";

/** Cross-origin requests. The listed origins may call with credentials, and no other origin may log anyone in. */
export class Origins {
  readonly #listed: ReadonlySet<string>;

  constructor(origins: readonly string[] = []) {
    const malformed = origins.find(
      (origin) => !URL.canParse(origin) || new URL(origin).origin !== origin.replace(/\/$/, "") || origin.includes("*"),
    );
    if (malformed !== undefined)
      throw badArgument(`"${malformed}" is no origin`, "List each in full, such as https://app.example.org");
    this.#listed = new Set(origins.map((origin) => new URL(origin).origin));
  }

  get areListed(): boolean {
    return this.#listed.size > 0;
  }

  /** Adds the CORS headers. Returns true for a preflight, which needs nothing more than a 204. */
  allow({ headers }: IncomingMessage, method: string, response: ServerResponse): boolean {
    if (!this.areListed) return false;
    response.appendHeader("vary", "Origin");
    const { origin, "access-control-request-method": asked, "access-control-request-headers": askedHeaders } = headers;
    if (origin === undefined || !this.#listed.has(origin)) return false;
    response.setHeader("access-control-allow-origin", origin).setHeader("access-control-allow-credentials", "true");
    if (method !== "OPTIONS" || asked === undefined) return false;
    response.setHeader("access-control-allow-methods", asked).setHeader("access-control-max-age", "600");
    if (askedHeaders) response.setHeader("access-control-allow-headers", askedHeaders);
    return true;
  }

  /** A client that sends no origin information is not a browser, so it cannot be tricked into posting. */
  isCrossSite({ headers }: IncomingMessage, { host }: Client): boolean {
    const { origin = headers.referer, "sec-fetch-site": site } = headers;
    if (site === "same-origin" || site === "none") return false;
    const from = origin !== undefined && URL.canParse(origin) ? new URL(origin) : undefined;
    if (from && this.#listed.has(from.origin)) return false;
    return site !== undefined || (origin !== undefined && from?.host !== host.toLowerCase().replace(/:(80|443)$/, ""));
  }
}
