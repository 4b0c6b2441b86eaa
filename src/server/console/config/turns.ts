let last: Promise<unknown> = Promise.resolve();

/** Runs work on the config once all earlier work has ended. SQLite would block the process on a lock that it holds itself. */
export function inTurn<T>(work: () => Promise<T>): Promise<T> {
  const result = last.then(work);
  last = result.catch(() => undefined);
  return result;
}
