// How a failure reaches the page: its HTTP status, and reasons that hold no secret.

import { type Reason, reason } from "../../base/answer.js";
import { type ErrorCode, failure, ShiroError } from "../../base/errors.js";

const BY_REASON: ReadonlyMap<string, number> = new Map([
  ["bad-host", 403],
  ["bad-origin", 403],
  ["read-only", 403],
  ["not-found", 404],
  ["bad-method", 405],
  ["outdated", 409],
  ["own-access", 409],
  ["body-too-large", 413],
  ["not-json", 415],
  ["unexpected", 500],
]);

/** A request that is turned down. The status follows from the code. */
export function refusal(code: string, message: string, remedy?: string): ShiroError {
  return failure("ERR_SHIRO_ARGUMENT", code, message, undefined, remedy);
}

export function outdated(): ShiroError {
  return refusal(
    "outdated",
    "nothing was saved, because the config has changed since this change was prepared",
    "Review the change again",
  );
}

/** The message of an error that we did not foresee could quote anything, so only its class is named. */
export function foreseen(error: unknown): ShiroError {
  if (error instanceof ShiroError) return error;
  const kind = error instanceof Error ? error.name : "error";
  const remedy = "Start with SHIRO_DEBUG=1 to see where it failed, and report it as a bug";
  if (process.env.SHIRO_DEBUG === "1" && error instanceof Error) process.emitWarning(error.stack ?? error);
  return new ShiroError("ERR_SHIRO_INPUT", [reason("unexpected", `unexpected failure (${kind})`, undefined, remedy)]);
}

export function statusOf({ reasons, status }: ShiroError): number {
  return BY_REASON.get(reasons[0]?.code ?? "") ?? (status === 500 ? 400 : status);
}

/** An error on its way from one process to another. */
export interface SentError {
  readonly code: ErrorCode;
  readonly reasons: readonly Reason[];
}
