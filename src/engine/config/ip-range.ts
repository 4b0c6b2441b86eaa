import { parseInteger } from "../../base/java.js";
import { once, requireNow } from "../../base/lazy.js";

/** An address, or a block of them. */
export interface IpRange {
  readonly text: string;
  readonly bytes: readonly number[];
  /**
   * The prefix length. It may exceed the address's length: Shiro fails on that only when a request matches the whole
   * address.
   */
  readonly bits: number;
}

const ipaddr = once(() => requireNow("ipaddr.js") as typeof import("ipaddr.js"));

/** The 4 or 16 bytes of an address. As in Java, an IPv4 address mapped into IPv6 is the IPv4 one. */
export function parseAddress(text: string): number[] | undefined {
  const bare = /^\[(.*:.*)\]$/.exec(text)?.[1] ?? text;
  if (bare.includes(":") && ipaddr().IPv6.isValid(bare)) return ipaddr().process(bare).toByteArray();
  // Java reads every part as decimal, and lets the last one fill the bytes that remain.
  const parts = /^\d{1,10}(\.\d{1,10}){0,3}$/.test(bare) && bare.length <= 15 ? bare.split(".").map(Number) : [];
  const last = parts.pop();
  const room = 4 - parts.length;
  if (last === undefined || last >= 256 ** room || parts.some((part) => part > 255)) return undefined;
  return [...parts, ...Array.from({ length: room }, (_, i) => Math.floor(last / 256 ** (room - 1 - i)) % 256)];
}

export function parseIpRange(text: string): IpRange | "host name" | "malformed" {
  const slash = text.indexOf("/");
  const address = slash > 0 ? text.slice(0, slash) : text;
  const bits = slash > 0 ? parseInteger(text.slice(slash + 1)) : -1;
  if (bits === undefined) return "malformed";
  const bytes = parseAddress(address);
  if (bytes) return { text, bytes, bits: bits < 0 ? bytes.length * 8 : bits };
  return /^[\w.-]+$/.test(address) && /[a-z]/i.test(address) ? "host name" : "malformed";
}
