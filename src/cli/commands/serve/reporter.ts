import type { Reason } from "../../../base/answer.js";
import type { GatewayOptions } from "../../../server/gateway/gateway.js";
import { Metrics } from "../../../server/gateway/metrics.js";
import type { ServerOutput } from "./output.js";
import type { Settings } from "./settings.js";

/** Where a process says what happens. */
export interface Reporter {
  readonly log: GatewayOptions["log"];
  readonly metrics: Metrics | undefined;
  warn(warnings: readonly Reason[]): void;
}

export function reporterFor(settings: Settings, output: ServerOutput, warn: Reporter["warn"]): Reporter {
  const metrics = settings.text("metrics-port") === undefined ? undefined : new Metrics(() => output.dropped);
  const log: Reporter["log"] = (entry) => {
    if (entry.type !== "access") metrics?.countEvent(entry.type);
    output.log(entry);
  };
  return { log, metrics, warn };
}
