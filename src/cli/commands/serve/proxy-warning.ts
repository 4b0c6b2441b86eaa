import type { Reason } from "../../../base/answer.js";
import { reason } from "../../../base/answer.js";
import type { SecurityEvent } from "../../../server/enforcement/events.js";

/** Loopback and private addresses, which is where a proxy in front would be. */
const LOCAL = /^(127\.|10\.|192\.168\.|172\.(1[6-9]|2\d|3[01])\.|::1$|f[cd][\da-f]{2}:)/i;

/** A listener that warns once when a local address is locked: behind an untrusted proxy, that keeps everyone out. */
export function warnOfLockedProxy(warn: (reasons: Reason[]) => void): (event: SecurityEvent) => void {
  let hasWarned = false;
  return (event) => {
    if (hasWarned || event.type !== "login-failure" || event.lockedBy !== "address" || !LOCAL.test(event.ip ?? ""))
      return;
    hasWarned = true;
    const remedy =
      "If that is a proxy, all its clients share the lock: list it in trusted-proxies, and have it send X-Forwarded-For";
    warn([reason("address-locked", `logins from ${event.ip} are locked after too many failures`, undefined, remedy)]);
  };
}
