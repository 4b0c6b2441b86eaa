import { reason } from "../../base/answer.js";
import { requireNow } from "../../base/lazy.js";
import type { Job, Refusal } from "./process.js";

/**
 * Stores passwords one at a time, each in a process of its own. An edit reads the whole config and may wait for a lock, and
 * no request must wait with it. A thread would not do: one that closes a SQLite file drops the others' locks.
 */
export class PasswordWriter {
  #last: Promise<unknown> = Promise.resolve();

  store(...job: Job): Promise<Refusal> {
    const result = this.#last.then(() => inProcess(job));
    this.#last = result.catch(() => undefined);
    return result;
  }
}

async function inProcess(job: Job): Promise<Refusal> {
  const { fork } = await import("node:child_process");
  const child = fork(requireNow.resolve("#password-process"), {
    execArgv: [],
    stdio: ["ignore", "ignore", "ignore", "ipc"],
  });
  return new Promise((resolve) => {
    const ended = () =>
      resolve([reason("unexpected", "the process that stores passwords ended before it had answered")]);
    child.on("message", resolve).on("disconnect", ended).on("error", ended).send(job);
  });
}
