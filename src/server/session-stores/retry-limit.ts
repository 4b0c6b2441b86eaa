import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { unavailable } from "../../base/errors.js";
import type { LoginAttempt, RetryLimit, SessionStore } from "./store.js";

/** Longer than the costliest hash takes, even in a queue. */
const ATTEMPT_MS = 30_000;
const WAIT_MS = 10_000;

/**
 * Checks a password unless the account is locked. Only as many attempts run at once as the account has failures left,
 * and the rest wait. So parallel guesses cannot exceed the limit, while parallel correct logins all succeed.
 */
export async function withinRetryLimit<T>(
  store: SessionStore,
  limit: RetryLimit,
  { account, exists }: Pick<LoginAttempt, "account" | "exists">,
  check: () => Promise<T | undefined>,
): Promise<T | undefined | "locked"> {
  const id = randomUUID();
  const attempt = () => ({ account, exists, id, deadline: Date.now() + ATTEMPT_MS });
  for (const start = Date.now(); ; await sleep(5 + Math.random() * 20)) {
    const state = await store.beginAttempt(attempt(), limit, Date.now());
    if (state === "begun") break;
    if (state === "locked") return state;
    if (Date.now() - start > WAIT_MS) throw unavailable("the login", new Error("too many attempts are under way"));
  }
  let outcome: "success" | "failure" | "none" = "none";
  try {
    const result = await check();
    outcome = result === undefined ? "failure" : "success";
    return result;
  } finally {
    // If this call fails, its error replaces the result, so the client does not learn whether the password was right.
    await store.endAttempt(attempt(), outcome, limit, Date.now());
  }
}
