import { type Position, type Reason, reason } from "../../base/answer.js";
import { ShiroError } from "../../base/errors.js";
import type { LoginStep } from "../../engine/config/account-server.js";

export function passed(code: string, message: string, at?: Position): LoginStep {
  return { ...reason(code, message, at), outcome: "ok" };
}

export function failed(why: Reason): LoginStep {
  return { ...why, outcome: "failed" };
}

export function note(...parts: Parameters<typeof reason>): LoginStep {
  return { ...reason(...parts), outcome: "note" };
}

/** The error for a directory that cannot be asked. Each reason is also a failed step. */
export function outage(...reasons: Reason[]): ShiroError {
  return new ShiroError("ERR_SHIRO_UNAVAILABLE", reasons);
}
