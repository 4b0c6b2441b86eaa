import { statSync } from "node:fs";
import { type FileView, readFromDisk } from "../../../base/files.js";
import { getOrCreate } from "../../../base/lazy.js";
import { databaseStamp } from "../../enforcement/watched-files.js";

/** The files that one reading of a config used or looked for. It sees each in one version, and tells cheaply of a later one. */
export class ReadFiles implements FileView {
  readonly #stamps = new Map<string, string>();
  readonly #bytes = new Map<string, Buffer>();

  isFile(path: string): boolean {
    this.watch(path);
    return statOf(path)?.isFile() ?? false;
  }

  read(file: string): Buffer {
    this.watch(file);
    return getOrCreate(this.#bytes, file, () => readFromDisk(file));
  }

  /** Also for a SQLite file, and for a folder, which changes when a file in it comes or goes. */
  watch(path: string): void {
    getOrCreate(this.#stamps, path, () => stampOf(path));
  }

  get contents(): ReadonlyMap<string, Buffer> {
    return this.#bytes;
  }

  get haveChanged(): boolean {
    return [...this.#stamps].some(([path, stamp]) => stampOf(path) !== stamp);
  }
}

function statOf(path: string) {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

function stampOf(path: string): string {
  const stats = statOf(path);
  if (!stats) return "";
  return stats.isFile() ? databaseStamp(path) : `${stats.isDirectory() && stats.mtimeMs}`;
}
