import { once } from "node:events";
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { requireNow } from "../../base/lazy.js";
import type { compute } from "./compute.js";

const idle: Worker[] = [];
const waiting: (() => void)[] = [];
let busy = 0;

/** Computes a hash on another thread, one job to a core. Idle threads do not keep the process alive. */
export async function computeOffThread(...job: Parameters<typeof compute>): Promise<Uint8Array> {
  if (busy < availableParallelism()) busy++;
  else await new Promise<void>((resolve) => waiting.push(resolve));
  try {
    const worker = idle.pop() ?? new Worker(requireNow.resolve("#hash-worker"), { execArgv: [] });
    worker.ref();
    worker.postMessage(job);
    const [digest] = (await once(worker, "message")) as [Uint8Array];
    worker.unref();
    idle.push(worker);
    return digest;
  } finally {
    const next = waiting.shift();
    if (next) next();
    else busy--;
  }
}
