import { getOrCreate } from "../../base/lazy.js";
import type { StoredSession } from "./store.js";
import { DISPLACED_KEPT, endOf } from "./store.js";

type Held = { -readonly [Field in keyof StoredSession]: StoredSession[Field] } & { movedAt: number };

/** The least-recently-used order is only updated this often for each session, which saves most requests the work. */
const MOVE_MS = 1000;

/** The memory store's sessions. Live, anonymous and displaced ones are bounded apart, and never evict each other. */
export class MemorySessions {
  readonly #capacity: number;
  readonly #named = new Pool();
  readonly #anonymous = new Pool();
  readonly #displaced = new Pool();

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  /** Returns the keys of the sessions that it displaces. */
  add(session: StoredSession, limit: number): string[] {
    const held = { ...session, movedAt: session.createdAt };
    if (session.user === null) {
      this.#anonymous.add(held);
      for (const key of this.#anonymous.byUse.keys()) {
        if (this.#anonymous.byUse.size <= limit) break;
        this.#anonymous.remove(key);
      }
      return [];
    }
    const group = this.#named.groupOf(held);
    const others = group.size < limit ? [] : [...group].filter((other) => endOf(other) > session.createdAt);
    const displaced = others.slice(0, Math.max(0, others.length + 1 - limit));
    if (displaced.length > 0) this.#displace(displaced, held);
    this.#named.add(held);
    this.#named.shrink(this.#capacity, held);
    return displaced.map((other) => other.key);
  }

  /** The session, unless it has expired. */
  get(key: string, now: number): Held | undefined {
    const session = this.#named.byUse.get(key) ?? this.#anonymous.byUse.get(key) ?? this.#displaced.byUse.get(key);
    return session && endOf(session) > now ? session : undefined;
  }

  markUsed(session: Held, now: number): void {
    session.lastSeenAt = now;
    if (now - session.movedAt < MOVE_MS) return;
    const { byUse } = session.user === null ? this.#anonymous : this.#named;
    session.movedAt = now;
    byUse.delete(session.key);
    byUse.set(session.key, session);
  }

  remove(key: string): StoredSession | undefined {
    return this.#named.remove(key) ?? this.#anonymous.remove(key) ?? this.#displaced.remove(key);
  }

  all(): StoredSession[] {
    return [this.#named, this.#anonymous, this.#displaced].flatMap(({ byUse }) => [...byUse.values()]);
  }

  #displace(sessions: readonly Held[], newcomer: Held): void {
    for (const { key } of [...this.#displaced.groupOf(newcomer)].slice(0, -DISPLACED_KEPT)) this.#displaced.remove(key);
    this.#displaced.shrink(this.#capacity, newcomer);
    for (const session of sessions) {
      this.#named.remove(session.key);
      this.#displaced.add(Object.assign(session, { displaced: true }));
    }
  }
}

/** The sessions of one user and kind, oldest first. */
type Group = Set<Held>;

/** Sessions that can be found by key or by user, and that know which user has the most. */
class Pool {
  /** From least to most recently used. */
  readonly byUse = new Map<string, Held>();
  readonly #groups = new Map<string, Group>();
  /** At each index, the groups with that many sessions. The last entry holds the largest groups. */
  readonly #bySize: Set<Group>[] = [new Set()];

  groupOf(session: StoredSession): ReadonlySet<Held> {
    return this.#groups.get(nameOfGroup(session)) ?? new Set();
  }

  add(session: Held): void {
    this.byUse.set(session.key, session);
    if (session.user !== null) this.#regroup(session, "add");
  }

  remove(key: string): Held | undefined {
    const session = this.byUse.get(key);
    this.byUse.delete(key);
    if (session && session.user !== null) this.#regroup(session, "delete");
    return session;
  }

  /**
   * Makes room at the cost of whoever has the most sessions, so that one user cannot push the others out. If everyone
   * has one, the least recently used goes.
   */
  shrink(capacity: number, newcomer: Held): void {
    for (const stalest of this.byUse.values()) {
      if (this.byUse.size <= capacity) return;
      if (endOf(stalest) > newcomer.createdAt) break;
      this.remove(stalest.key);
    }
    while (this.byUse.size > Math.max(0, capacity)) {
      const [most, own] = [this.#bySize.length - 1, this.groupOf(newcomer)];
      const [largest = own] = own.size === most ? [] : (this.#bySize[most] ?? []);
      const [evicted] = most > 1 ? largest : this.byUse.values();
      this.remove((evicted as Held).key);
    }
  }

  #regroup(session: Held, change: "add" | "delete"): void {
    const group = getOrCreate(this.#groups, nameOfGroup(session), (): Group => new Set());
    this.#bySize[group.size]?.delete(group);
    group[change](session);
    if (group.size === 0) this.#groups.delete(nameOfGroup(session));
    else this.#bySize[group.size] = (this.#bySize[group.size] ?? new Set()).add(group);
    while (this.#bySize.length > 1 && this.#bySize.at(-1)?.size === 0) this.#bySize.pop();
  }
}

function nameOfGroup({ kind, user }: StoredSession): string {
  return `${kind} ${user}`;
}
