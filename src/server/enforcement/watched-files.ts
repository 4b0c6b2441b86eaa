import type { BigIntStats } from "node:fs";
import { statSync } from "node:fs";
import { failure } from "../../base/errors.js";
import type { FileView } from "../../base/files.js";
import { readFromDisk, realPathOf } from "../../base/files.js";
import { getOrCreate } from "../../base/lazy.js";

/** How long a file must stay the same before it is read, since its writer may be halfway through. */
const SETTLE_MS = 450;
/** The code of the reason for which a file that has not settled, and has no earlier version, cannot be read. */
export const BEING_WRITTEN = "file-being-written";

interface Watched {
  /** The latest stamp, and since when the file has had it. */
  seen: string;
  seenAt: number;
  /** The latest stamp that has lasted. */
  settled: string | undefined;
  /** Whether a load wanted its bytes, and not only to know that it exists. */
  isRead: boolean;
  latest?: Buffer;
  /** The bytes that the config in force was made from. */
  accepted?: Buffer | undefined;
}

/** What one attempt to load sees of the files. */
export interface Reading extends FileView {
  /** Records that the attempt's config is now in force. If it is `complete`, files that it did not use are forgotten. */
  accept(complete: boolean): void;
}

const MISSING = "";

/**
 * Every file that loading a config reads or looks for. Each is seen as it was when it last stayed the same for a while, so
 * one that is being rewritten is never read, and does not hold up a change to another.
 */
export class WatchedFiles {
  readonly #files = new Map<string, Watched>();
  readonly #databases = new Map<string, string>();
  readonly #waitsAtFirst: boolean;

  /** Without `waitsAtFirst`, a file is read the first time however new it is. */
  constructor(waitsAtFirst: boolean) {
    this.#waitsAtFirst = waitsAtFirst;
  }

  /** A SQLite file has transactions, so a change to it counts at once. */
  watchDatabase(file: string): void {
    getOrCreate(this.#databases, file, () => databaseStamp(file));
  }

  /** Whether anything has changed since the last call, in a way that a load would see. */
  poll(): boolean {
    let changed = false;
    for (const [file, stamp] of this.#databases) {
      const now = databaseStamp(file);
      this.#databases.set(file, now);
      changed ||= now !== stamp;
    }
    for (const [file, watched] of this.#files) {
      observe(file, watched);
      if (watched.seen === watched.settled || Date.now() - watched.seenAt < SETTLE_MS) continue;
      changed ||= watched.isRead || (watched.seen === MISSING) !== (watched.settled === MISSING);
      watched.settled = watched.seen;
    }
    return changed;
  }

  /** Whether a file has changed too recently to be read. */
  get isSettling(): boolean {
    return [...this.#files.values()].some(({ isRead, seen, settled }) => isRead && seen !== settled);
  }

  /** Both versions of a file whose latest edit is not in force. */
  refusedEdit(file: string): { readonly accepted: Buffer; readonly latest: Buffer } | undefined {
    const { accepted, latest } = this.#files.get(file) ?? {};
    return accepted && latest && !accepted.equals(latest) ? { accepted, latest } : undefined;
  }

  /** A file for which `isHeld` is true is seen as the config in force saw it. */
  reading(isHeld: (file: string) => boolean): Reading {
    const used = new Map<string, Buffer | undefined>();
    const held = (file: string) => (isHeld(file) ? this.#files.get(file)?.accepted : undefined);
    return {
      isFile: (file) => {
        const { settled, seen } = this.#watch(file);
        used.set(file, used.get(file));
        return held(file) !== undefined || (settled ?? seen) !== MISSING;
      },
      read: (file) => {
        const bytes = held(file) ?? this.#read(file);
        used.set(file, bytes);
        return bytes;
      },
      accept: (complete) => {
        for (const [file, watched] of this.#files) {
          watched.accepted = used.get(file) ?? watched.accepted;
          if (complete && !used.has(file)) this.#files.delete(file);
        }
      },
    };
  }

  #watch(file: string): Watched {
    return getOrCreate(this.#files, file, () => {
      const stats = statOf(file);
      const seen = stampOf(stats);
      const seenAt = Math.min(Date.now(), Number(stats?.ctimeMs ?? 0));
      const isSettled = !this.#waitsAtFirst || Date.now() - seenAt >= SETTLE_MS;
      return { seen, seenAt, settled: isSettled ? seen : undefined, isRead: false };
    });
  }

  #read(file: string): Buffer {
    const watched = this.#watch(file);
    watched.isRead = true;
    const isStill = () => observe(file, watched) === watched.settled;
    // What is no regular file may be a pipe, which can be read only once.
    const isSpent = watched.latest && watched.seen === MISSING && !isGone(file);
    if (isStill() && !isSpent) {
      const bytes = readFromDisk(file);
      if (isStill()) watched.latest = bytes;
    }
    if (watched.latest) return watched.latest;
    throw failure("ERR_SHIRO_INPUT", BEING_WRITTEN, "the file keeps changing", { file }, "Let its writer finish");
  }
}

function observe(file: string, watched: Watched): string {
  const stamp = stampOf(statOf(file));
  // If the clock was set back, the wait starts again instead of lasting until the clock has caught up.
  if (stamp !== watched.seen || watched.seenAt > Date.now()) [watched.seen, watched.seenAt] = [stamp, Date.now()];
  return stamp;
}

function anyStatOf(file: string): BigIntStats | undefined {
  try {
    return statSync(file, { bigint: true, throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

function isGone(file: string): boolean {
  return anyStatOf(file)?.isDirectory() ?? true;
}

function statOf(file: string): BigIntStats | undefined {
  const stats = anyStatOf(file);
  return stats?.isFile() ? stats : undefined;
}

/** The change time tells of a new owner or mode, and of a copy that keeps the modification time. */
function stampOf(stats: BigIntStats | undefined): string {
  return stats ? `${stats.ino} ${stats.size} ${stats.mtimeNs} ${stats.ctimeNs}` : MISSING;
}

/** A reader may create an empty write-ahead log, and set its owner. Neither is a change. */
export function databaseStamp(file: string): string {
  const log = statOf(`${realPathOf(file)}-wal`);
  return `${stampOf(statOf(file))} ${log?.size ? `${log.size} ${log.mtimeNs}` : ""}`;
}

/** Differs once another file has taken the name. */
export function inodeOf(file: string): bigint | undefined {
  return statOf(file)?.ino;
}
