import { accessSync, constants, realpathSync, type Stats, statSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { lock } from "proper-lockfile";
import { removeDrafts, writeAtomically } from "../../base/atomic.js";
import { failure, systemCode } from "../../base/errors.js";
import { fileError, isFile, readBytes } from "../../base/files.js";

/** A lock that its holder has not renewed for this long was left by a process that was killed. */
const STALE_MS = 5000;
const LOCK_WAIT_MS = 60_000;
const ATTEMPTS = 5;

// The locking library ends the process on this signal unless there is another listener. We want the write's own error,
// which is more informative.
process.on("SIGXFSZ", () => undefined);

/** A second file that an edit changes. `before` is undefined if the file does not exist yet. */
export interface Companion {
  readonly file: string;
  readonly before: Buffer | undefined;
  readonly after: Buffer;
}

/** Replaces a file with what `attempt` makes of its bytes, under a lock. `attempt` runs again if the file changes. */
export async function rewriteFile<T>(
  file: string,
  dryRun: boolean,
  attempt: (before: Buffer) => Promise<{ result: T; after: Buffer; companion?: Companion | undefined }>,
): Promise<T> {
  if (dryRun) return (await attempt(readBytes(file))).result;

  const path = writablePath(file);
  const release = await acquire(path, file);
  try {
    removeDrafts(path);
    for (let count = 0; count < ATTEMPTS; count++) {
      const before = readBytes(file);
      const { result, after, companion } = await attempt(before);
      // A text editor knows nothing of our lock.
      const unchanged = () => readBytes(file).equals(before);
      const write = () =>
        after.equals(before) ||
        writeAtomically(path, after, { replace: true, like: statSync(path), onlyIf: unchanged });
      if (companion ? await writeWith(companion, statSync(path), write) : write()) return result;
    }
    throw failure(
      "ERR_SHIRO_INPUT",
      "file-locked",
      "another program keeps changing the file",
      { file },
      "Try again when that has finished",
    );
  } finally {
    await release().catch(() => undefined);
  }
}

/**
 * Both files are written out in full before either is replaced, so that a full disk changes neither. A new companion gets the
 * first file's mode and owner, because the same programs read both.
 */
async function writeWith(
  { file, before, after }: Companion,
  first: Stats,
  writeFirst: () => boolean,
): Promise<boolean> {
  const path = before ? writablePath(file) : file;
  const release = await acquire(path, file);
  try {
    removeDrafts(path);
    const unchanged = () => (before ? readBytes(file).equals(before) : !isFile(file));
    const like = before ? statSync(path) : first;
    return writeAtomically(path, after, { replace: true, like, onlyIf: () => unchanged() && writeFirst() });
  } finally {
    await release().catch(() => undefined);
  }
}

/**
 * Resolves symbolic links, so that a link stays a link. It also checks that the file is writable, because replacing a
 * file would bypass its read-only mode.
 */
export function writablePath(file: string): string {
  if (!isFile(file)) {
    if (statSync(file, { throwIfNoEntry: false })?.isFIFO())
      throw failure("ERR_SHIRO_INPUT", "unwritable-file", "a pipe cannot be edited", { file }, "Name a file");
    readBytes(file);
  }
  try {
    accessSync(file, constants.W_OK);
    return realpathSync(file);
  } catch (error) {
    throw fileError(error, file, "write");
  }
}

async function acquire(path: string, file: string): Promise<() => Promise<void>> {
  for (const deadline = Date.now() + LOCK_WAIT_MS; Date.now() < deadline; await sleep(20 + Math.random() * 40)) {
    try {
      // If another process takes the lock, the check just before the file is replaced still preserves both edits.
      return await lock(path, { stale: STALE_MS, realpath: false, onCompromised: () => undefined });
    } catch (error) {
      if (systemCode(error) !== "ELOCKED") throw fileError(error, file, "write");
    }
  }
  throw failure(
    "ERR_SHIRO_INPUT",
    "file-locked",
    "another edit has held the file for a minute",
    { file },
    "Try again when that has finished",
  );
}
