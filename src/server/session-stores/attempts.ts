// Counts one account's login attempts, for the stores that do so in JavaScript. Redis does the same in a Lua script.
import type { LoginAttempt, RetryLimit } from "./store.js";

export interface AttemptCount {
  readonly failures: number;
  /** When the failures are forgotten. */
  readonly until: number;
  /** The deadline of each attempt under way, by its id. */
  readonly pending: Readonly<Record<string, number>>;
}

function current(count: AttemptCount | undefined, now: number): AttemptCount {
  const pending = Object.fromEntries(Object.entries(count?.pending ?? {}).filter(([, deadline]) => deadline > now));
  return count && count.until > now ? { ...count, pending } : { failures: 0, until: 0, pending };
}

export function begun(
  before: AttemptCount | undefined,
  { id, deadline }: LoginAttempt,
  limit: RetryLimit,
  now: number,
): AttemptCount | "busy" | "locked" {
  const count = current(before, now);
  if (count.failures >= limit.failures) return "locked";
  if (count.failures + Object.keys(count.pending).length >= limit.failures) return "busy";
  return { ...count, pending: { ...count.pending, [id]: deadline } };
}

export function ended(
  before: AttemptCount | undefined,
  { id }: LoginAttempt,
  outcome: "success" | "failure" | "none",
  limit: RetryLimit,
  now: number,
): AttemptCount {
  const count = current(before, now);
  const { [id]: _, ...pending } = count.pending;
  if (outcome === "failure") {
    const failures = count.failures + 1;
    const keepsWindow = limit.fixedWindow && failures > 1 && failures < limit.failures;
    return { failures, until: keepsWindow ? count.until : now + limit.lockTime, pending };
  }
  return outcome === "success" ? { failures: 0, until: 0, pending } : { ...count, pending };
}

/** The time after which the count can be discarded. */
export function keptUntil({ until, pending }: AttemptCount): number {
  return Math.max(until, ...Object.values(pending));
}
