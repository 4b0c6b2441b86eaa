import { setTimeout as sleep } from "node:timers/promises";
import { unavailable } from "../../base/errors.js";
import { STEP_MS, STORE_TIMEOUT_MS } from "../../base/timeout.js";
import { DatabaseLocked } from "../../sources/database/locks.js";

const RETRY_MS = 5;

/** Work on a SQLite file that waits its turn while another program has the lock, without blocking the event loop. */
export class LockQueue {
  timeout = STORE_TIMEOUT_MS;
  readonly #file: string;
  /** Oldest first. `attempt` returns false if the file is still locked. */
  readonly #waiting: { readonly until: number; attempt(): boolean; giveUp(): void }[] = [];
  /** The time spent waiting for the lock. A stall of our own event loop counts as one step at most. */
  #waited = 0;

  constructor(file: string) {
    this.#file = file;
  }

  /** `work` may be run again, so it must be one transaction or only read. */
  run<T>(work: () => T): Promise<T> {
    return new Promise((resolve, reject) => {
      const attempt = () => {
        try {
          resolve(work());
        } catch (error) {
          if (error instanceof DatabaseLocked) return false;
          reject(error);
        }
        return true;
      };
      const giveUp = () => reject(unavailable(this.#file, new Error("it is locked by another program")));
      if (this.#waiting.length === 0 && attempt()) return;
      if (this.#waiting.push({ until: this.#waited + this.timeout, attempt, giveUp }) === 1) void this.#drain();
    });
  }

  async #drain(): Promise<void> {
    const waiting = this.#waiting;
    for (let pause = RETRY_MS; waiting.length > 0; ) {
      // Even after a success there is a pause, in which requests are served and other processes get the lock.
      const start = performance.now();
      await sleep(pause);
      this.#waited += Math.min(performance.now() - start, STEP_MS);
      const isFree = waiting[0]?.attempt();
      if (isFree) waiting.shift();
      else while (waiting[0] && waiting[0].until <= this.#waited) waiting.shift()?.giveUp();
      pause = isFree ? 0 : RETRY_MS;
    }
  }
}
