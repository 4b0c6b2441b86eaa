// The names under which failed logins are counted, so that no respelling of a name gets tries of its own.

import type { RealmServer } from "./realm-server.js";

/** How one server takes a name. */
export interface Spelling {
  /** The name of the account that it reaches, or would reach. */
  readonly name: string;
  readonly ignoresCase: boolean;
}

export function spellingOn(server: RealmServer, user: string): Promise<Spelling> {
  return server.use(async (connected) => {
    const name = await connected.canonicalName(user);
    const other = name === name.toLowerCase() ? name.replace(/[a-z]/g, (c) => c.toUpperCase()) : name.toLowerCase();
    return { name, ignoresCase: other !== name && (await connected.canonicalName(other)) === name };
  });
}

/** Lower case where the server ignores case, so that `user unlock` finds the count without asking the server. */
export function countedName({ name, ignoresCase }: Spelling): string {
  return ignoresCase ? name.toLowerCase() : name;
}

/** For a realm that cannot tell us which spellings it treats alike. */
export function foldedName(user: string): string {
  return user.normalize("NFKD").replace(/\p{M}/gu, "").trim().toLowerCase();
}

/** Every name that the failed logins of `user` may be counted under. */
export function possibleCounts(user: string): string[] {
  return [...new Set([user, user.toLowerCase(), foldedName(user)])];
}
