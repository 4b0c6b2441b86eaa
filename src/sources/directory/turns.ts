import { reason } from "../../base/answer.js";
import { withTimeout } from "../../base/timeout.js";
import { outage } from "./steps.js";

/** Lets a few tasks run at once. The others wait in line, and give up when none has finished for `patienceMs`. */
export class Turns {
  #free: number;
  #succeeded = 0;
  readonly #patienceMs: number;
  readonly #waiting = new Set<() => void>();

  constructor(atOnce: number, patienceMs: number) {
    this.#free = atOnce;
    this.#patienceMs = patienceMs;
  }

  async take<T>(task: () => Promise<T>): Promise<T> {
    if (this.#free > 0) this.#free--;
    else await this.#wait();
    try {
      const result = await task();
      this.#succeeded++;
      return result;
    } finally {
      const [next] = this.#waiting;
      if (next && this.#waiting.delete(next)) next();
      else this.#free++;
    }
  }

  async #wait(): Promise<void> {
    let wake = () => {};
    const turn = new Promise<void>((resolve) => {
      wake = resolve;
    });
    this.#waiting.add(wake);
    for (let seen = -1; seen < this.#succeeded && this.#waiting.has(wake); ) {
      seen = this.#succeeded;
      await withTimeout(turn, this.#patienceMs).catch(() => {});
    }
    if (this.#waiting.delete(wake))
      throw outage(
        reason("connection", "the directory is not answering earlier requests", undefined, "Check the server"),
      );
  }
}
