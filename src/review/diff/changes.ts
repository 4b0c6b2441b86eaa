import type { Position, Reason, Verdict } from "../../base/answer.js";
import type { Witness } from "../questions/witness.js";

export type Direction = "widened" | "narrowed" | "changed";

/** The line that causes a change, or a description where there is no single line. */
export interface Cause extends Partial<Position> {
  readonly text: string;
}

export interface Change {
  readonly direction: Direction;
  readonly kind: "request" | "role" | "permission" | "account" | "login" | "start";
  readonly cause: Cause;
  readonly message: string;
  /** The names of the affected users. */
  readonly users: readonly string[];
  /** A question that one config allows and the other denies. Null for `changed`. */
  readonly witness: Witness | null;
}

export function directionOf(before: Verdict, after: Verdict): Direction {
  if ((before === "allow") === (after === "allow")) return "changed";
  return after === "allow" ? "widened" : "narrowed";
}

/** What `diff --json` prints. */
export interface DiffResult {
  readonly version: 1;
  readonly changes: readonly Change[];
  /** What could not be compared. With any, there may be more changes. */
  readonly unknown: readonly Reason[];
}
