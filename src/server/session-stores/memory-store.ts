import { getOrCreate } from "../../base/lazy.js";
import type { AttemptCount } from "./attempts.js";
import { begun, ended, keptUntil } from "./attempts.js";
import type { LoginAttempt, SessionStore, StoredSession } from "./store.js";
import { endOf, withAttribute } from "./store.js";

export interface MemoryStoreOptions {
  /** The most sessions with a user that are kept. Past that, the least recently used is evicted. Default 100,000. */
  readonly capacity?: number | undefined;
}

type Held = { -readonly [Field in keyof StoredSession]: StoredSession[Field] } & { movedAt: number };

/** The least-recently-used order is only updated this often for each session, which saves most requests the work. */
const MOVE_MS = 1000;

/** Sessions in this process. They end with it. */
export function memoryStore({ capacity = 100_000 }: MemoryStoreOptions = {}): SessionStore {
  /** Both maps are ordered from least to most recently used. */
  const [named, anonymous] = [new Map<string, Held>(), new Map<string, Held>()];
  /** The keys of the live sessions for each user and kind, oldest first. */
  const groups = new Map<string, Set<string>>();
  const attempts = { real: new Map<string, AttemptCount>(), madeUp: new Map<string, AttemptCount>() };

  const groupOf = ({ kind, user }: StoredSession) => `${kind} ${user}`;
  const ungroup = (session: StoredSession) => {
    const group = groups.get(groupOf(session));
    if (group?.delete(session.key) && group.size === 0) groups.delete(groupOf(session));
  };
  const remove = (key: string) => {
    const session = named.get(key) ?? anonymous.get(key);
    if (session) ungroup(session);
    named.delete(key);
    anonymous.delete(key);
    return session;
  };
  const live = (key: string, now: number) => {
    const session = named.get(key) ?? anonymous.get(key);
    return session && endOf(session) > now ? session : undefined;
  };
  const trim = (map: Map<string, unknown>, size: number, drop: (key: string) => unknown) => {
    for (const key of map.keys()) {
      if (map.size <= size) return;
      drop(key);
    }
  };
  const count = ({ account, exists }: LoginAttempt, next: AttemptCount) => {
    const map = exists ? attempts.real : attempts.madeUp;
    for (const other of Object.values(attempts)) other.delete(account);
    if (keptUntil(next) > 0) map.set(account, next);
    trim(map, capacity, (key) => map.delete(key));
  };
  const countOf = (account: string) => attempts.real.get(account) ?? attempts.madeUp.get(account);

  return {
    async create(session, limit) {
      const { key, user, createdAt } = session;
      const held = { ...session, movedAt: createdAt };
      if (user === null) {
        trim(anonymous.set(key, held), limit, remove);
        return [];
      }
      const group = [...(groups.get(groupOf(session)) ?? [])];
      const others = group.length < limit ? [] : group.flatMap((other) => live(other, createdAt) ?? []);
      const displaced = others.slice(0, Math.max(0, others.length + 1 - limit));
      for (const other of displaced) ungroup(Object.assign(other, { displaced: true }));
      getOrCreate(groups, groupOf(session), () => new Set()).add(key);
      trim(named.set(key, held), capacity, remove);
      return displaced.map((other) => other.key);
    },
    async touch(key, now) {
      const session = live(key, now);
      if (!session || session.displaced) return session;
      session.lastSeenAt = now;
      if (now - session.movedAt >= MOVE_MS) {
        const map = session.user === null ? anonymous : named;
        session.movedAt = now;
        map.delete(key);
        map.set(key, session);
      }
      return session;
    },
    async setAttribute(key, name, json, now) {
      const session = live(key, now);
      if (session && !session.displaced) session.attributes = withAttribute(session.attributes, name, json);
      return session !== undefined && !session.displaced;
    },
    remove: async (key) => remove(key),
    list: async (now, user) =>
      [...named.values(), ...anonymous.values()].filter(
        (one) => endOf(one) > now && !one.displaced && (user === undefined || one.user === user),
      ),
    async sweep(now) {
      for (const map of Object.values(attempts))
        for (const [account, one] of map) if (keptUntil(one) <= now) map.delete(account);
      return [...named.values(), ...anonymous.values()].flatMap((one) =>
        endOf(one) > now ? [] : (remove(one.key) ?? []),
      );
    },
    async beginAttempt(attempt, limit, now) {
      const next = begun(countOf(attempt.account), attempt, limit, now);
      if (typeof next === "string") return next;
      count(attempt, next);
      return "begun";
    },
    endAttempt: async (attempt, outcome, limit, now) =>
      count(attempt, ended(countOf(attempt.account), attempt, outcome, limit, now)),
    unlock: async (account) => attempts.real.delete(account) || attempts.madeUp.delete(account),
    async ping() {},
    async close() {},
  };
}
