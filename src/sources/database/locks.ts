import { setTimeout as sleep } from "node:timers/promises";
import { ShiroError } from "../../base/errors.js";

/** SQLite answered `SQLITE_BUSY` or `SQLITE_LOCKED`. */
export class DatabaseLocked extends ShiroError {}

const RETRY_MS = 20;

/**
 * Tries `read` again while it finds a SQLite file locked, and lets other work run meanwhile. After `timeout`
 * milliseconds it rejects with `ERR_SHIRO_UNAVAILABLE`.
 */
export async function whenUnlocked<T>(timeout: number, read: () => T | Promise<T>): Promise<T> {
  for (let waited = 0; ; waited += RETRY_MS) {
    try {
      return await read();
    } catch (error) {
      if (!(error instanceof DatabaseLocked)) throw error;
      if (waited >= timeout) throw new ShiroError("ERR_SHIRO_UNAVAILABLE", error.reasons);
    }
    await sleep(RETRY_MS);
  }
}
