// The life of a worker, as it sees it. Node ends a worker by itself if the primary dies.

import cluster from "node:cluster";
import { once } from "node:events";
import { ShiroError } from "../../../base/errors.js";
import type { Invocation } from "../../command.js";
import { EXIT } from "../../io.js";
import { errorAnswer } from "../../output/printer.js";
import { startInstance } from "./instance.js";
import { ServerOutput } from "./output.js";
import { reporterFor } from "./reporter.js";
import { Settings } from "./settings.js";
import type { Order, Report, StartOrder } from "./worker-messages.js";

export async function runWorker(invocation: Invocation): Promise<number> {
  const output = new ServerOutput(invocation, { worker: process.pid });
  // The primary passes SIGHUP on, so one that is sent to the whole process group would count twice.
  process.on("SIGHUP", () => undefined);
  try {
    void tell({ type: "waiting" });
    const [order] = (await once(process, "message")) as [StartOrder];
    await work({ ...invocation, print: output.print }, order, output);
    return 0;
  } catch (error) {
    const code = error instanceof ShiroError ? error.code : "ERR_SHIRO_INPUT";
    await tell({ type: "failed", code, reasons: errorAnswer(error).reasons });
    return EXIT.error;
  } finally {
    await output.finish();
    cluster.worker?.disconnect();
  }
}

async function work(invocation: Invocation, { port, declared }: StartOrder, output: ServerOutput): Promise<void> {
  const options = { ...invocation.options, port };
  const settings = new Settings({ ...invocation, options }, declared);
  const reporter = reporterFor(settings, output, (warnings) => void tell({ type: "warnings", warnings }));
  const instance = await startInstance(invocation, settings, reporter);
  await new Promise<void>((stop) => {
    // A terminal or a service manager signals every process, and the primary then gives the order as well.
    process.on("SIGINT", () => stop()).on("SIGTERM", () => stop());
    process.on("message", async ({ type }: Order) => {
      if (type === "stop") stop();
      if (type === "reload") instance.reload();
      if (type === "read-metrics") await tell({ type: "metrics", readings: (await reporter.metrics?.read()) ?? [] });
    });
    void tell({ type: "ready", url: instance.url });
  });
  await instance.close();
}

function tell(report: Report): Promise<void> {
  return new Promise((resolve) => process.send?.(report, undefined, undefined, () => resolve()));
}
