import { parentPort } from "node:worker_threads";
import { compute } from "./compute.js";

parentPort?.on("message", (job: Parameters<typeof compute>) =>
  parentPort?.postMessage(Uint8Array.from(compute(...job))),
);
