import type { SessionSettings } from "../../engine/config/session-settings.js";
import type { SessionStore, StoredSession } from "../session-stores/store.js";
import { credentialTag, keyOf, newToken, sessionId } from "../session-stores/tokens.js";
import type { Events, SessionEnd } from "./events.js";
import { type Identity, lostSight } from "./identity-reader.js";
import type { LoadedConfig } from "./loaded-config.js";
import type { Authenticated } from "./login-results.js";
import { audienceOf, loginAttributes, respeltPrincipal, unseenAtLogin } from "./session-owners.js";

/** A session or remember-me token that a client holds. */
export interface Held {
  readonly token: string;
  readonly stored: StoredSession;
}

export interface SessionLimits {
  readonly absoluteTimeout: number;
  readonly perUser: number;
  readonly anonymous: number;
}

/**
 * Another node may see a password change before this one does, so a mismatched session this young is ignored but not
 * ended.
 */
const YOUNG_MS = 10_000;
const KEYS_KEPT = 1000;
const REMEMBERED_PER_USER = 50;

/** Creates, finds and ends sessions, and emits the events for them. */
export class Sessions {
  readonly store: SessionStore;
  readonly #limits: SessionLimits;
  readonly #events: Events;
  /**
   * A cache that saves a hash on each request, for stores that return the same object each time. A whole identity here
   * would keep its config alive for as long as the session is idle.
   */
  readonly #verified = new WeakMap<StoredSession, Identity["credential"]>();
  /** Saves hashing a token on each request. Each sweep empties it, so that tokens do not linger in memory. */
  readonly #keys = new Map<string, string>();

  readonly #audience: string | undefined;

  constructor(store: SessionStore, limits: SessionLimits, events: Events, audience?: string) {
    this.#audience = audience;
    this.store = store;
    this.#limits = limits;
    this.#events = events;
  }

  /** Sessions in the same store, for another service. Neither side accepts the other's tokens, but revoking ends both. */
  forAudience(audience: string): Sessions {
    return new Sessions(this.store, this.#limits, this.#events, audience);
  }

  async start(
    owner: Authenticated | undefined,
    { idleTimeout }: SessionSettings,
    more: Pick<StoredSession, "attributes" | "rememberKey">,
  ): Promise<Held> {
    const { absoluteTimeout, perUser, anonymous } = this.#limits;
    const held = newHeld(
      "session",
      owner,
      Math.min(idleTimeout, absoluteTimeout),
      absoluteTimeout,
      more,
      this.#audience,
    );
    const displaced = await this.store.create(held.stored, owner ? perUser : anonymous);
    this.#events.emit({ type: "session-start", user: held.stored.user, session: sessionId(held.stored.key) });
    for (const key of displaced) {
      // Revoke the remember-me token too, or the displaced client would come straight back as remembered.
      const stored = await this.store.touch(key, Date.now());
      if (stored?.rememberKey) await this.store.remove(stored.rememberKey);
      if (stored) this.#ended(stored, "displaced");
    }
    return held;
  }

  async remember(owner: Authenticated, lifetime: number): Promise<Held> {
    const held = newHeld("remember", owner, lifetime, lifetime, { attributes: {} });
    for (const key of await this.store.create(held.stored, REMEMBERED_PER_USER)) await this.store.remove(key);
    return held;
  }

  /** Finds the token's session, provided that its user still exists and has the same password. */
  async find(
    token: string,
    kind: StoredSession["kind"],
    loaded: LoadedConfig,
  ): Promise<(Held & { readonly identity?: Identity }) | undefined> {
    const now = Date.now();
    const cachedKey = this.#keys.get(token);
    const key = cachedKey ?? keyOf(token);
    const stored = await this.store.touch(key, now);
    if (stored?.kind !== kind || audienceOf(stored) !== this.#audience) return undefined;
    if (cachedKey === undefined) {
      if (this.#keys.size >= KEYS_KEPT) this.#keys.clear();
      this.#keys.set(token, key);
    }
    if (stored.user === null || stored.displaced) return { token, stored };
    const principal = respeltPrincipal(stored) ?? stored.user;
    const known = loaded.identities.get(principal, stored.user);
    let identity = known instanceof Promise ? await known : known;
    if (identity && loaded.servers.length > 0) {
      const doubtAbout = (one: Identity | undefined) => one && lostSight(one, () => unseenAtLogin(stored));
      if (doubtAbout(identity) || !this.#belongsTo(identity, token, stored)) {
        // The cache may be behind, as when the user has logged in at another node with a new password.
        loaded.identities.forget(principal);
        identity = await loaded.identities.get(principal, stored.user);
        const doubt = doubtAbout(identity);
        if (doubt) throw doubt;
      }
    }
    if (identity && this.#belongsTo(identity, token, stored)) return { token, stored, identity };
    if (now - stored.createdAt > YOUNG_MS) await this.end(stored.key, "account-changed");
    return undefined;
  }

  /** Reads one of a user's sessions, unless it has ended, and does not mark it as used. */
  async peek(key: string, user: string): Promise<StoredSession | undefined> {
    const { store } = this;
    const now = Date.now();
    const stored = store.peek
      ? await store.peek(key, now)
      : (await store.list(now, user)).find((one) => one.key === key);
    return stored?.displaced ? undefined : stored;
  }

  async end(key: string, reason: SessionEnd): Promise<void> {
    const stored = await removeWithToken(this.store, key);
    if (stored && !stored.displaced) this.#ended(stored, reason);
  }

  async endAllOf(user: string, madeUntil: number): Promise<void> {
    for (const { key, createdAt } of await this.store.list(Date.now(), user))
      if (createdAt <= madeUntil) await this.end(key, "account-changed");
  }

  async sweep(): Promise<void> {
    this.#keys.clear();
    for (const stored of await this.store.sweep(Date.now())) if (!stored.displaced) this.#ended(stored, "expired");
  }

  #belongsTo({ credential }: Identity, token: string, stored: StoredSession): boolean {
    if (this.#verified.get(stored) === credential) return true;
    if (credentialTag(token, credential, this.#audience) !== stored.credential) return false;
    this.#verified.set(stored, credential);
    return true;
  }

  #ended({ kind, user, key }: StoredSession, reason: SessionEnd): void {
    if (kind === "session") this.#events.emit({ type: "session-end", user, session: sessionId(key), reason });
  }
}

/** Removes a session, and the remember-me token that came with it. */
export async function removeWithToken(store: SessionStore, key: string): Promise<StoredSession | undefined> {
  const stored = await store.remove(key);
  if (stored?.rememberKey) await store.remove(stored.rememberKey);
  return stored;
}

function newHeld(
  kind: StoredSession["kind"],
  owner: Authenticated | undefined,
  idleTimeout: number,
  lifetime: number,
  more: Pick<StoredSession, "attributes" | "rememberKey">,
  audience?: string,
): Held {
  const user = owner?.identity.name ?? null;
  const token = newToken(kind, user);
  const now = Date.now();
  const credential = credentialTag(token, owner?.identity.credential ?? "", audience);
  return {
    token,
    stored: {
      key: keyOf(token),
      kind,
      user,
      createdAt: now,
      lastSeenAt: now,
      idleTimeout: Math.max(1, idleTimeout),
      expiresAt: now + lifetime,
      credential,
      ...more,
      attributes: { ...more.attributes, ...(owner && loginAttributes(owner, audience)) },
    },
  };
}
