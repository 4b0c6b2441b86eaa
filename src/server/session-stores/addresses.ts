import { hash } from "node:crypto";
import { isIP } from "node:net";
import { parseAddress } from "../../engine/config/ip-range.js";

/** 64:ff9b::/96, under which a translator presents IPv4 clients to an IPv6 server. */
const TRANSLATED = [0, 0x64, 0xff, 0x9b, 0, 0, 0, 0, 0, 0, 0, 0];

/**
 * The store's key for the failed logins from an address. An IPv6 client can pick any address in its /64, so that whole
 * network has one count. Undefined for text that is no address, and for 0.0.0.0, which stands for a Unix socket's peer.
 */
export function addressKey(ip: string): string | undefined {
  const bytes = isIP(ip) && ip !== "0.0.0.0" ? parseAddress(ip.replace(/%.*/, "")) : undefined;
  if (!bytes) return undefined;
  const counted = TRANSLATED.every((byte, i) => bytes[i] === byte) ? bytes.slice(12) : bytes.slice(0, 8);
  // Names are hashed with another function, so that no made-up name can share an address's key.
  return hash("sha512", counted.join("."), "base64url").slice(0, 43);
}
