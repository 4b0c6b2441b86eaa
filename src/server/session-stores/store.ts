/** The format of what the stores keep. Raise it, with a migration, for any change that an earlier release could not read. */
export const SESSION_FORMAT = 1;

/** A session, or a remember-me token. Times are in milliseconds. */
export interface StoredSession {
  /** Made from the token by a hash, so that the store cannot give a token away. */
  readonly key: string;
  readonly kind: "session" | "remember";
  /** Null for an anonymous session. */
  readonly user: string | null;
  readonly createdAt: number;
  readonly lastSeenAt: number;
  readonly idleTimeout: number;
  /** The end, however much it is used. */
  readonly expiresAt: number;
  /** Ties it to the password that the user had. It means nothing without the token. */
  readonly credential: string;
  /** The key of the remember-me token that was issued with it. */
  readonly rememberKey?: string | undefined;
  /** Each value is JSON. */
  readonly attributes: Readonly<Record<string, string>>;
  /** Set once a newer one has taken its place under the limit. It stays until it expires, so that its client can be told. */
  readonly displaced?: boolean | undefined;
}

export interface RetryLimit {
  readonly failures: number;
  /** How long a lock lasts, and how long a failure is remembered. */
  readonly lockTime: number;
}

/** One try at a password. */
export interface LoginAttempt {
  /** Stands for the user's name. */
  readonly account: string;
  readonly id: string;
  /** Whether there is such an account. Made-up names must not crowd real ones out of a bounded store. */
  readonly exists: boolean;
  /** When it stops counting as under way, should its process die. */
  readonly deadline: number;
}

/** Where sessions and login attempts are kept. Each method is atomic, and rejects if the store cannot be reached. */
export interface SessionStore {
  /**
   * Adds it, and keeps its user to `limit` of its kind by displacing the oldest. Anonymous ones share a limit, and the one
   * that has gone unused longest is removed. Resolves to the keys of those that were displaced.
   */
  create(session: StoredSession, limit: number): Promise<string[]>;
  /** Reads it and marks it as used, unless it has expired or is displaced. */
  touch(key: string, now: number): Promise<StoredSession | undefined>;
  /** Undefined removes the attribute. Resolves to false, and brings nothing back, if the session has ended. */
  setAttribute(key: string, name: string, json: string | undefined, now: number): Promise<boolean>;
  /** Resolves to what was removed. */
  remove(key: string): Promise<StoredSession | undefined>;
  /** Those that are live, of one user or of all. */
  list(now: number, user?: string): Promise<StoredSession[]>;
  /** Removes what has expired. Resolves to those sessions, where the store can tell. */
  sweep(now: number): Promise<StoredSession[]>;
  /** `busy` when the attempts under way could by themselves reach the limit. */
  beginAttempt(attempt: LoginAttempt, limit: RetryLimit, now: number): Promise<"begun" | "busy" | "locked">;
  endAttempt(
    attempt: LoginAttempt,
    outcome: "success" | "failure" | "none",
    limit: RetryLimit,
    now: number,
  ): Promise<void>;
  /** Resolves to whether there were failures to forget. */
  unlock(account: string): Promise<boolean>;
  ping(): Promise<void>;
  close(): Promise<void>;
}

export function endOf({ lastSeenAt, idleTimeout, expiresAt }: StoredSession): number {
  return Math.min(lastSeenAt + idleTimeout, expiresAt);
}

export function withAttribute(
  attributes: StoredSession["attributes"],
  name: string,
  json: string | undefined,
): Record<string, string> {
  const others = Object.entries(attributes).filter(([other]) => other !== name);
  return Object.fromEntries(json === undefined ? others : [...others, [name, json]]);
}
