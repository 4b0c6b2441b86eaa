import cluster, { type Worker } from "node:cluster";
import type { Readable } from "node:stream";
import type { Reason } from "../../../base/answer.js";
import { failure, ShiroError, systemCode } from "../../../base/errors.js";
import type { Readings } from "../../../server/gateway/metrics.js";
import type { ServerOutput } from "./output.js";
import { type Order, type Report, type StartOrder, WORKER_VARIABLE } from "./worker-messages.js";

/** Longer than a worker gives its requests to end. */
const STOP_MS = 15_000;
const METRICS_MS = 2000;

/** One worker, as the primary sees it. */
export class WorkerProcess {
  /** Resolves to its URL, or rejects with the reason why it did not start. */
  readonly ready: Promise<string>;
  /** Resolves when it has ended and all its output has been passed on. */
  readonly ended: Promise<{ readonly code: number | null; readonly signal: string | null }>;
  isReady = false;
  /** The metrics that it last sent. */
  readings: Readings = [];
  readonly #worker: Worker;
  #missedReload = false;
  #reading: Promise<void> | undefined;
  #onReadings: (() => void) | undefined;

  constructor(start: StartOrder, output: ServerOutput, warn: (warnings: readonly Reason[]) => void) {
    this.#worker = cluster.fork({ [WORKER_VARIABLE]: "1" });
    const child = this.#worker.process;
    // Until it is ready, a worker only repeats the primary's notes, unless it crashes.
    let earlyErrors = "";
    forEachLines(child.stdout, (lines) => output.stdout.write(lines));
    forEachLines(child.stderr, (lines) => {
      if (this.isReady) output.stderr.write(lines);
      else earlyErrors += lines;
    });
    this.ended = new Promise((resolve) => child.once("close", (code, signal) => resolve({ code, signal })));
    this.ready = new Promise((resolve, reject) => {
      let problem: ShiroError | undefined;
      let cause: string | undefined;
      this.#worker.on("error", (error) => {
        cause ??= systemCode(error);
      });
      this.#worker.on("message", (report: Report) => {
        if (report.type === "waiting") this.#send(start);
        if (report.type === "failed") problem = new ShiroError(report.code, report.reasons);
        if (report.type === "warnings") warn(report.warnings);
        if (report.type === "metrics") {
          this.readings = report.readings;
          this.#onReadings?.();
        }
        if (report.type === "ready") {
          this.isReady = true;
          if (this.#missedReload) this.reload();
          resolve(report.url);
        }
      });
      void this.ended.then(({ code, signal }) => {
        if (this.isReady) return;
        if (!problem && earlyErrors) output.stderr.write(earlyErrors);
        const message = `a worker ended before it was ready (${signal ?? cause ?? `exit code ${code}`})`;
        reject(problem ?? failure("ERR_SHIRO_INPUT", "worker-failure", message, undefined, "Try without --workers"));
      });
    });
  }

  get pid(): number | undefined {
    return this.#worker.process.pid;
  }

  reload(): void {
    if (this.isReady) this.#send({ type: "reload" });
    else this.#missedReload = true;
  }

  /** Brings `readings` up to date. A worker that is too busy to answer keeps its last ones. */
  async refreshReadings(): Promise<void> {
    if (!this.isReady) return;
    this.#reading ??= new Promise<void>((resolve) => {
      this.#onReadings = resolve;
      setTimeout(resolve, METRICS_MS).unref();
      this.#send({ type: "read-metrics" });
    });
    await this.#reading;
    this.#reading = undefined;
  }

  async stop(): Promise<void> {
    if (this.isReady) this.#send({ type: "stop" });
    const timer = setTimeout(() => this.#worker.process.kill("SIGKILL"), this.isReady ? STOP_MS : 0);
    await this.ended;
    clearTimeout(timer);
  }

  #send(order: Order): void {
    // This fails only if the worker is ending, which `ended` reports.
    this.#worker.send(order, () => undefined);
  }
}

/** Passes on whole lines only, so that those of several workers do not mix. A killed worker's last half line is left out. */
function forEachLines(stream: Readable | null, use: (lines: string) => void): void {
  let rest = "";
  stream?.on("error", () => undefined);
  stream?.setEncoding("utf8").on("data", (chunk: string) => {
    const text = rest + chunk;
    const end = text.lastIndexOf("\n") + 1;
    rest = text.slice(end);
    if (end > 0) use(text.slice(0, end));
  });
}
