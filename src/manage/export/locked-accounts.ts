// An account whose password cannot be exported keeps its name and roles, and gets a random password in its place.

import { randomBytes } from "node:crypto";
import { plural, type Reason, reason } from "../../base/answer.js";
import type { RealmConfig } from "../../engine/config/model.js";
import { markerOf } from "../../engine/credentials/disabled.js";
import type { Matcher } from "../../engine/credentials/matcher.js";
import { bulkHasher, hashAll, schemeFor } from "../../engine/credentials/scheme.js";

const randomPassword = () => randomBytes(32).toString("hex");

/** False for a matcher under which we cannot keep people out, such as one that takes any password. */
export function canLock(matcher: Matcher): boolean {
  return matcher.kind === "clear" || schemeFor(matcher) !== undefined;
}

/** Replaces the users' passwords, and returns the note that says so. */
export async function lockAccounts(
  users: readonly { password: string; salt?: Buffer | undefined }[],
  matcher: Matcher,
  { name, at }: RealmConfig,
): Promise<Reason> {
  const scheme = schemeFor(matcher);
  // One hash serves all, because its password is thrown away.
  const [hash] = scheme ? await hashAll(bulkHasher(scheme), [{ password: randomPassword() }], () => {}) : [];
  for (const user of users) {
    const password = markerOf(user.password) + (hash?.password ?? randomPassword());
    Object.assign(user, { salt: undefined }, hash, { password });
  }
  const message = `not carried over: the passwords of ${name}, which Shiro could not check in the export. A random one locks ${plural(users.length, "account")}`;
  return reason("not-carried-over", message, at, "Give each a password with shiro-cli user passwd");
}
