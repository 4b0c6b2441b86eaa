import cluster from "node:cluster";
import { once } from "node:events";
import { createServer } from "node:net";
import { reason } from "../../../base/answer.js";
import { badArgument } from "../../../base/errors.js";
import { listen } from "../../../server/gateway/listen.js";
import { type Readings, withEnded } from "../../../server/gateway/metrics.js";
import { errorAnswer } from "../../output/printer.js";
import { gatewayOptionsOf } from "./gateway-options.js";
import type { Instance } from "./instance.js";
import type { ServerOutput } from "./output.js";
import type { Reporter } from "./reporter.js";
import type { Settings } from "./settings.js";
import type { StartOrder } from "./worker-messages.js";
import { WorkerProcess } from "./worker-process.js";

/** The wait before a worker is replaced. It doubles while replacements do not last for the longest wait. */
const FIRST_WAIT_MS = 100;
const LONGEST_WAIT_MS = 5000;

/** Several processes that serve one port. This one serves nothing itself: it keeps them running and writes their log. */
export class WorkerPool implements Instance {
  url = "";
  readonly #start: StartOrder;
  readonly #output: ServerOutput;
  readonly #reporter: Reporter;
  /** The oldest first. */
  readonly #workers = new Set<WorkerProcess>();
  readonly #timers = new Set<NodeJS.Timeout>();
  #endedTotals: Promise<Readings> = Promise.resolve([]);
  #isClosed = false;

  private constructor(start: StartOrder, output: ServerOutput, reporter: Reporter) {
    this.#start = start;
    this.#output = output;
    this.#reporter = reporter;
  }

  static async start(count: number, settings: Settings, output: ServerOutput, reporter: Reporter): Promise<WorkerPool> {
    if (!cluster.isPrimary) throw badArgument("this process is itself a worker of a cluster", "Leave out --workers");
    const { host, port } = gatewayOptionsOf(settings);
    // Under Node's default the primary hands out the connections, and leaves hanging any that it hands to a dying worker.
    cluster.schedulingPolicy = cluster.SCHED_NONE;
    cluster.setupPrimary({ stdio: ["ignore", "pipe", "pipe", "ipc"], serialization: "advanced" });
    const start = { type: "start", port: port || (await freePort(host)), declared: settings.rc } as const;
    const pool = new WorkerPool(start, output, reporter);
    try {
      // One goes first, to find any mistake and to create the store.
      pool.url = await pool.#fork().ready;
      await Promise.all(Array.from({ length: count - 1 }, () => pool.#fork().ready));
    } catch (error) {
      await pool.close();
      throw error;
    }
    return pool;
  }

  get workers(): number[] {
    return [...this.#workers].flatMap(({ pid }) => pid ?? []);
  }

  reload(): void {
    for (const worker of this.#workers) worker.reload();
  }

  async workerReadings(): Promise<Readings[]> {
    await Promise.all([...this.#workers].map((worker) => worker.refreshReadings()));
    const living = [...this.#workers].map(({ readings }) => readings);
    return [...living, await this.#endedTotals];
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    for (const timer of this.#timers) clearTimeout(timer);
    await Promise.all([...this.#workers].map((worker) => worker.stop()));
  }

  #fork(wait = FIRST_WAIT_MS): WorkerProcess {
    const worker: WorkerProcess = new WorkerProcess(this.#start, this.#output, (warnings) => {
      // They all have the same to say.
      const [oldest] = this.#workers;
      if (worker === oldest) this.#reporter.warn(warnings);
    });
    this.#workers.add(worker);
    const startedAt = Date.now();
    void worker.ended.then((how) => {
      this.#workers.delete(worker);
      if (this.#isClosed) return;
      if (worker.readings.length > 0)
        this.#endedTotals = this.#endedTotals.then((totals) => withEnded(totals, worker.readings));
      if (worker.isReady) this.#reporter.log({ type: "worker-exit", worker: worker.pid, ...how });
      this.#replaceAfter(worker.isReady && Date.now() - startedAt > LONGEST_WAIT_MS ? FIRST_WAIT_MS : wait);
    });
    return worker;
  }

  #replaceAfter(wait: number): void {
    const timer = setTimeout(async () => {
      this.#timers.delete(timer);
      const { log, warn } = this.#reporter;
      const nextWait = Math.min(2 * wait, LONGEST_WAIT_MS);
      let worker: WorkerProcess | undefined;
      try {
        worker = this.#fork(nextWait);
        await worker.ready;
        log({ type: "worker-start", worker: worker.pid });
      } catch (error) {
        if (this.#isClosed) return;
        const { reasons } = errorAnswer(error);
        log({ type: "worker-failure", reasons });
        warn([...reasons, reason("worker-failure", "a new worker could not start, and will be tried again")]);
        if (!worker) this.#replaceAfter(nextWait);
      }
    }, wait);
    this.#timers.add(timer);
  }
}

/** Left to Node, port 0 would become another port if every worker died at once. */
async function freePort(host: string): Promise<number> {
  const server = createServer((socket) => socket.destroy());
  const { port } = await listen(server, host, 0);
  await once(server.close(), "close");
  return port;
}
