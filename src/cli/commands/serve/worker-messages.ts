// What the primary process and its workers say to each other.

import type { Reason } from "../../../base/answer.js";
import type { ErrorCode } from "../../../base/errors.js";
import type { Readings } from "../../../server/gateway/metrics.js";
import type { DeclaredSettings } from "./settings.js";

/** Set in a worker's environment. */
export const WORKER_VARIABLE = "SHIRO_SERVE_WORKER";

/** The primary's own settings, so that a replacement serves like the others after `.shirorc` has been edited. */
export interface StartOrder {
  readonly type: "start";
  readonly port: number;
  readonly declared: DeclaredSettings;
}

export type Order = StartOrder | { readonly type: "reload" | "read-metrics" | "stop" };

export type Report =
  | { readonly type: "waiting" }
  | { readonly type: "ready"; readonly url: string }
  | { readonly type: "failed"; readonly code: ErrorCode; readonly reasons: readonly Reason[] }
  | { readonly type: "warnings"; readonly warnings: readonly Reason[] }
  | { readonly type: "metrics"; readonly readings: Readings };
