// A session belongs to the name of its account. What else its login showed is kept among its attributes.

import type { SessionStore, StoredSession } from "../session-stores/store.js";
import type { Authenticated } from "./login-results.js";

export function loginAttributes(
  { identity: { name, access, unseen }, ignoresCase }: Authenticated,
  audience: string | undefined,
): Record<string, string> {
  return {
    ...(access.user !== name && { principal: JSON.stringify(access.user) }),
    ...(audience !== undefined && { audience: JSON.stringify(audience) }),
    ...(ignoresCase && { ignoresCase: "true" }),
    ...(unseen.size > 0 && { unseen: JSON.stringify([...unseen.keys()]) }),
  };
}

/** The service that the session is for, if that is not the application. */
export function audienceOf({ attributes }: StoredSession): string | undefined {
  return attributes.audience === undefined ? undefined : JSON.parse(attributes.audience);
}

/** Shiro's principal, if the login spelt it otherwise than the account's name. */
export function respeltPrincipal({ attributes }: StoredSession): string | undefined {
  return attributes.principal === undefined ? undefined : JSON.parse(attributes.principal);
}

/** The realms that could not say at the login whether they have the account. */
export function unseenAtLogin({ attributes }: StoredSession): string[] {
  return JSON.parse(attributes.unseen ?? "[]");
}

/** The sessions of the user whom an operator names, in any letter case if the user's server ignores it. */
export async function sessionsOf(store: SessionStore, user: string | undefined): Promise<StoredSession[]> {
  if (user === undefined) return store.list(Date.now());
  const isNamed = (stored: StoredSession) =>
    stored.user === user ||
    respeltPrincipal(stored) === user ||
    (stored.attributes.ignoresCase !== undefined && stored.user?.toLowerCase() === user.toLowerCase());
  const own = await store.list(Date.now(), user);
  // Listing everyone's sessions is slow in a large store, so it is left for a name that is no account's own.
  return own.length > 0 ? own : (await store.list(Date.now())).filter(isNamed);
}
