// An upstream's line, which is written the same way in `.shirorc`, in a realm database and after `--upstream`.

import { badArgument } from "../../base/errors.js";
import { parseDuration } from "../../base/quantities.js";
import { readService, type Service } from "./service.js";

export interface Upstream {
  /** Whole segments of a path, without a slash at the end. It is empty for the upstream that takes every path. */
  readonly prefix: string;
  /** The origins that share its requests. Those of a service are `http:` too, since Triple is spoken over HTTP. */
  readonly addresses: readonly URL[];
  /** In milliseconds, if the line gives one. */
  readonly timeout: number | undefined;
  readonly service: Service | undefined;
}

/** A comma inside a service's list of methods separates nothing, and no method starts with a digit. */
const BETWEEN_SERVICE_ITEMS = /\s*,\s+|\s+,?|,(?=[a-z]+:\/\/|\d+[a-z]{0,2}$)/i;
const IS_SERVICE = /^tri:/i;

/** Reads `ADDRESS[, ADDRESS…][, TIMEOUT]`. An error does not quote the line, since a URL may hold a password. */
export function parseUpstream(prefix: string, line: string): Upstream {
  if (!prefix.startsWith("/")) throw badArgument("an upstream's prefix starts with /", "Write one such as /api");
  if (/[*?]/.test(prefix)) throw badArgument("an upstream's prefix has no wildcard", "Write one such as /api");
  const text = line.trim();
  const items = text.split(IS_SERVICE.test(text) ? BETWEEN_SERVICE_ITEMS : /[\s,]+/);
  const timeout = items.length > 1 ? parseDuration(items.at(-1) ?? "") : undefined;
  if (timeout !== undefined) items.pop();
  if (items.some((item) => /^dubbo:/i.test(item)))
    throw badArgument(
      "Dubbo's classic binary protocol is not supported",
      "Turn on the Triple protocol in the provider, and write tri://HOST:PORT/SERVICE?methods=…",
    );
  if (items.some((item) => /^(zookeeper|nacos|registry):/i.test(item)))
    throw badArgument("a registry is not supported", "List the providers' addresses, with commas between them");
  const read = IS_SERVICE.test(text)
    ? readService(items, timeout)
    : { addresses: items.map(originOf), timeout, service: undefined };
  if (new Set(read.addresses.map(({ origin }) => origin)).size < items.length)
    throw badArgument("an upstream lists the same address twice", "Remove one of them");
  return { prefix: withoutFinalSlash(prefix), ...read };
}

/** `/api` and `/api/` are the same prefix. */
export function withoutFinalSlash(prefix: string): string {
  let end = prefix.length;
  while (prefix[end - 1] === "/") end--;
  return prefix.slice(0, end);
}

function originOf(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/`) return url;
  throw badArgument(
    "an upstream is a URL with no path, such as http://127.0.0.1:3000",
    "A comma and a timeout such as 30s may follow it. Put commas between several addresses, and start a Dubbo service with tri://",
  );
}
