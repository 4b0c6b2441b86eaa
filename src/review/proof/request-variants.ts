// Besides its path and visitor, a request has a method, an origin and an address. Filters tell few of them apart.

import { ifKnown } from "../../base/answer.js";
import { parseInteger } from "../../base/java.js";
import type { IpRange } from "../../engine/config/ip-range.js";
import type { ChainStep, FilterConfig } from "../../engine/config/model.js";
import { showAddress } from "../../engine/urls/filters/network.js";
import type { RequestParts } from "../../engine/urls/request.js";

export interface RequestVariant {
  readonly method: string;
  /** Empty for http://localhost. */
  readonly origin: string;
  /** Undefined for 127.0.0.1. */
  readonly ip: string | undefined;
}

export const METHODS: readonly string[] = ["GET", "POST", "PUT", "DELETE", "PATCH", "HEAD", "OPTIONS"];
/** Stands for every method that nothing names. */
export const OTHER_METHOD = "OTHER";

/** One request of each kind that the steps can tell apart. The first is a plain GET. */
export function variantsFor(steps: readonly ChainStep[], methods = methodsFor(steps)): RequestVariant[] {
  const [origins, ips] = [originsFor(steps), addressesFor(steps)];
  return ips.flatMap((ip) => origins.flatMap((origin) => methods.map((method) => ({ method, origin, ip }))));
}

export function requestFor(url: string, { method, origin, ip }: RequestVariant): RequestParts {
  return { url: origin + url, method, ip };
}

/** `actions` gives the names that `rest[resource]` may find granted, each of which is also a method. */
export function methodsFor(steps: readonly ChainStep[], actions?: (resource: string) => Iterable<string>): string[] {
  const guardsSome = ({ filter: { kind }, args }: { filter: Pick<FilterConfig, "kind">; args: readonly string[] }) =>
    (kind === "authcBasic" || kind === "authcBearer") && args.length > 0;
  // The method READ asks for the same permission as GET. Only a filter that lists methods can tell them apart.
  const isDistinct = (method: string) =>
    !/^(READ|CREATE|UPDATE)$/i.test(method) || steps.some((step) => guardsSome(step) || step.filter.kind === "logout");
  const named = steps.flatMap(({ filter: { kind }, args }) => {
    if (kind === "logout") return ["POST"];
    if (kind === "rest")
      return [...METHODS, OTHER_METHOD, ...args.flatMap((arg) => [...(actions?.(arg) ?? [])]).filter(isDistinct)];
    return guardsSome({ filter: { kind }, args })
      ? [...METHODS, OTHER_METHOD, ...args.map((arg) => arg.toUpperCase())]
      : [];
  });
  // The container answers TRACE and CONNECT itself.
  return [...new Set(["GET", ...named])].filter((name) => /^[\w.!~-]+$/.test(name) && !/^(TRACE|CONNECT)$/.test(name));
}

function originsFor(steps: readonly ChainStep[]): string[] {
  const ports = steps.flatMap(({ filter: { kind, settings }, args: [arg] }) => {
    if (kind !== "ssl" && kind !== "port") return [];
    const port = arg === undefined ? ifKnown(settings.port) : parseInteger(arg);
    return port !== undefined && port > 0 && port <= 65535 ? [port] : [];
  });
  if (ports.length === 0) return [""];
  const origin = (scheme: string, port: number) =>
    `${scheme}://localhost${port === (scheme === "https" ? 443 : 80) ? "" : `:${port}`}`;
  const all = [443, ...ports].flatMap((port) => [origin("https", port), origin("http", port)]);
  return [...new Set(["", ...all.map((text) => (text === "http://localhost" ? "" : text))])];
}

/** What a filter does can change only where a range starts or ends. */
function addressesFor(steps: readonly ChainStep[]): (string | undefined)[] {
  const filters = steps.map((step) => step.filter).filter(({ kind }) => kind === "ip" || kind === "localhost");
  if (filters.length === 0) return [undefined];
  const ranges = filters.flatMap(({ settings }) =>
    [settings.authorizedIps, settings.deniedIps].flatMap((list) => ifKnown(list) ?? []),
  );
  return [undefined, ...new Set(["192.0.2.1", "::1", ...ranges.flatMap(boundaries), "0.0.0.0", "::"])];
}

function boundaries({ bytes, bits }: IpRange): string[] {
  const size = 1n << BigInt(Math.max(0, 8 * bytes.length - bits));
  const start = (BigInt(`0x${Buffer.from(bytes).toString("hex")}`) / size) * size;
  return [start, start + size]
    .map((value) => value.toString(16).padStart(2 * bytes.length, "0"))
    .filter((hex) => hex.length === 2 * bytes.length)
    .map((hex) => showAddress([...Buffer.from(hex, "hex")]));
}
