/** The default of `storeTimeout`: how long a request waits for a session store or a realm database. */
export const STORE_TIMEOUT_MS = 2000;

/** Time is counted in steps of this length, so a stall of our own event loop counts as one step at most. */
export const STEP_MS = 100;

/**
 * Settles as `work` does, or rejects with "no answer" after `timeout` milliseconds. Time in which this process was
 * stalled does not count, because the answer may have been waiting to be read all along.
 */
export function withTimeout<T>(work: Promise<T>, timeout: number): Promise<T> {
  return new Promise((resolve, reject) => {
    const step = Math.min(STEP_MS, Math.ceil(timeout / 4));
    let timer: NodeJS.Timeout;
    const wait = (left: number) => {
      // Timers run before sockets are read, so the last step is followed by one more turn of the event loop.
      if (left <= 0) setImmediate(() => reject(new Error("no answer")));
      else timer = setTimeout(wait, Math.min(left, step), left - step);
    };
    wait(timeout);
    work.then(resolve, reject);
    const stop = () => clearTimeout(timer);
    work.then(stop, stop);
  });
}
