// The names under which failed logins are counted, so that no respelling of a name gets tries of its own.

import { Doubt } from "../../base/answer.js";
import type { UserOnServer } from "./user-on-server.js";

/** How one server takes a name. */
export interface Spelling {
  /** The name of the account that it reaches, or would reach. */
  readonly name: string;
  readonly ignoresCase: boolean;
  /** In lower case where the server ignores case, so that `user unlock` finds the count without asking the server. */
  readonly counted: string;
  /** A second count, where we cannot see whether `CORP\kim` and `kim@corp.example` are one account. */
  readonly bareName: string | undefined;
}

/** A character outside ASCII, as itself or as a DN escapes it. */
const BEYOND_ASCII = /[^ -~]|\\[89a-f][\da-f]/i;

export function spellingOn({ server, account }: UserOnServer, user: string): Promise<Spelling> {
  return server.use(async (connected) => {
    const name = await connected.canonicalName(user);
    const other = name === name.toLowerCase() ? name.replace(/[a-z]/g, (c) => c.toUpperCase()) : name.toLowerCase();
    const ignoresCase = other !== name && (await connected.canonicalName(other)) === name;
    const counted = ignoresCase ? name.toLowerCase() : name;
    if (!(account instanceof Doubt && connected.logIn)) return { name, ignoresCase, counted, bareName: undefined };
    // Without the account, the name is only folded. That may join `weiß` and `weiss`, who must not pass for each other.
    const own = BEYOND_ASCII.test(user) ? user.normalize("NFKC").toLowerCase().trim() : name;
    return { name: own, ignoresCase, counted, bareName: withoutDomain(counted) };
  });
}

function withoutDomain(name: string): string {
  return /^cn=([^,]+),/.exec(name)?.[1] ?? name.replace(/^[^\\]+\\|@[^@]*$/g, "");
}

/** For a realm that cannot tell us which spellings it treats alike. */
export function foldedName(user: string): string {
  return user.normalize("NFKD").replace(/\p{M}/gu, "").trim().toLowerCase();
}

/** Every name that the failed logins of `user` may be counted under. */
export function possibleCounts(user: string): string[] {
  return [...new Set([user, user.toLowerCase(), foldedName(user), withoutDomain(user.toLowerCase())])];
}
