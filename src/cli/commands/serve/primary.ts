// The life of the process that the operator starts.

import { failure } from "../../../base/errors.js";
import type { RunningConsole } from "../../../server/console/server.js";
import { serveMetrics } from "../../../server/gateway/metrics-server.js";
import type { Invocation } from "../../command.js";
import { noteDeclaredRelease } from "../../policy.js";
import { type Instance, startInstance } from "./instance.js";
import { ServerOutput } from "./output.js";
import { type Reporter, reporterFor } from "./reporter.js";
import { Settings } from "./settings.js";
import { stopSignal } from "./stop-signal.js";

const MOST_WORKERS = 256;

export async function runPrimary(invocation: Invocation): Promise<number> {
  const settings = new Settings(invocation);
  const workers = workerCount(settings);
  const metricsPort = settings.number("metrics-port", 0, 65_535);
  const hasConsole = settings.number("console-port", 0, 65_535) !== undefined;
  noteDeclaredRelease(invocation);
  const output = new ServerOutput(invocation);
  const reporter = reporterFor(settings, output, output.print.warnings);
  const starting =
    workers > 1
      ? startPool(workers, settings, output, reporter)
      : startInstance({ ...invocation, print: output.print }, settings, reporter);
  // A signal that comes during the start takes effect after it.
  const reload = () => starting.then((instance) => instance.reload()).catch(() => undefined);
  process.on("SIGHUP", reload);
  try {
    const instance = await starting;
    let admin: RunningConsole | undefined;
    try {
      if (hasConsole) {
        const { startRealmConsole } = await import("./realm-console.js");
        admin = await startRealmConsole(invocation, settings, output, instance.security);
      }
      const read = async () => [(await reporter.metrics?.read()) ?? [], ...((await instance.workerReadings?.()) ?? [])];
      const metrics =
        metricsPort === undefined
          ? undefined
          : await serveMetrics(settings.text("metrics-host") ?? "127.0.0.1", metricsPort, read);
      const stopped = stopSignal();
      output.log({
        type: "listening",
        url: instance.url,
        metrics: metrics?.url,
        console: admin?.url,
        workers: instance.workers,
      });
      output.print.note(`listening on ${instance.url}${metrics ? `, with metrics at ${metrics.url}` : ""}`);
      if (admin) output.print.note(`the console is at ${admin.url}`);
      await stopped;
      metrics?.close();
    } finally {
      await admin?.close();
      await instance.close();
    }
    output.log({ type: "stopped" });
    return 0;
  } finally {
    await output.finish();
    process.off("SIGHUP", reload);
  }
}

function workerCount(settings: Settings): number {
  const count = settings.number("workers", 1, MOST_WORKERS) ?? 1;
  if (count === 1 || settings.text("redis") !== undefined || settings.text("sessions") !== undefined) return count;
  throw failure(
    "ERR_SHIRO_ARGUMENT",
    "bad-argument",
    "several workers need a shared store, because each would otherwise keep its own sessions in memory",
    settings.placeOf("workers"),
    "Add --redis URL or --sessions FILE",
  );
}

async function startPool(
  count: number,
  settings: Settings,
  output: ServerOutput,
  reporter: Reporter,
): Promise<Instance> {
  const { WorkerPool } = await import("./worker-pool.js");
  return WorkerPool.start(count, settings, output, reporter);
}
