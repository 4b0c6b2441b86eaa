import {
  accessSync,
  closeSync,
  constants,
  fchmodSync,
  fchownSync,
  fsyncSync,
  linkSync,
  lstatSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { failure, type ShiroError, systemCode } from "./errors.js";
import { fileError } from "./files.js";

export interface WriteOptions {
  /** Whether a file that is already there may be replaced. */
  readonly replace: boolean;
  /** The mode and owner to keep. Without it only the owner can read the file, as it holds passwords or hashes. */
  readonly like?: { readonly mode: number; readonly uid: number; readonly gid: number };
  /** Called just before the file is replaced. If it returns false, nothing is written and the result is false. */
  readonly onlyIf?: () => boolean;
}

const PRIVATE = 0o600;
const DRAFT = ".shiro-cli-draft-";

/** The file appears whole or not at all. `content` is its bytes, or a function that fills the empty temporary file. */
export function writeAtomically(
  file: string,
  content: string | Buffer | ((draft: string) => void),
  options: WriteOptions,
): boolean {
  const draft = join(dirname(file), `.${basename(file)}${DRAFT}${process.pid}-${Math.random().toString(36).slice(2)}`);
  let descriptor: number | undefined;
  try {
    descriptor = openSync(draft, "wx", PRIVATE);
    if (typeof content === "function") content(draft);
    else writeFileSync(descriptor, content);
    if (options.like) keepOwner(descriptor, options.like);
    fchmodSync(descriptor, (options.like?.mode ?? PRIVATE) & 0o7777);
    fsyncSync(descriptor);
    closeSync(descriptor);
    descriptor = undefined;
    if (options.onlyIf?.() === false) return false;
    if (options.replace) renameSync(draft, file);
    else claim(draft, file);
    syncFolder(dirname(file));
    return true;
  } catch (error) {
    throw fileError(error, file, "write");
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
    discard(draft);
  }
}

/** Fails early, before slow work, where {@link writeAtomically} would fail at the end. */
export function checkWritable(file: string, replace: boolean): void {
  try {
    accessSync(dirname(file), constants.W_OK);
    const existing = lstatSync(file, { throwIfNoEntry: false });
    if (existing?.isDirectory()) throw Object.assign(new Error(), { code: "EISDIR" });
    if (existing && !replace) throw alreadyExists(file);
    // Renaming over a device or pipe would destroy it.
    if (existing && !existing.isFile() && !existing.isSymbolicLink()) {
      throw failure("ERR_SHIRO_INPUT", "unwritable-file", "this is not a regular file", { file }, "Name a file");
    }
  } catch (error) {
    throw fileError(error, file, "write");
  }
}

/** Removes the temporary files that a killed process left behind. The caller must hold the file's lock. */
export function removeDrafts(file: string): void {
  const prefix = `.${basename(file)}${DRAFT}`;
  for (const name of readdirSync(dirname(file))) if (name.startsWith(prefix)) discard(join(dirname(file), name));
}

function alreadyExists(file: string): ShiroError {
  return failure("ERR_SHIRO_INPUT", "file-exists", "the file exists already", { file }, "Pass --force to replace it");
}

/** Uses a hard link because, unlike a rename, it fails when the name is already taken. */
function claim(draft: string, file: string): void {
  try {
    linkSync(draft, file);
  } catch (error) {
    if (systemCode(error) === "EEXIST" || lstatSync(file, { throwIfNoEntry: false })) throw alreadyExists(file);
    // Some file systems have no links.
    renameSync(draft, file);
  }
}

/** Only root can change a file's owner, so other users fall back to keeping just its group. */
function keepOwner(descriptor: number, { uid, gid }: { uid: number; gid: number }): void {
  for (const owner of [uid, -1]) {
    try {
      fchownSync(descriptor, owner, gid);
      return;
    } catch (error) {
      if (!["EPERM", "EINVAL", "ENOTSUP"].includes(systemCode(error) ?? "")) throw error;
    }
  }
}

/** Makes the new name last through a power cut, where the system allows it. */
function syncFolder(folder: string): void {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(folder, "r");
    fsyncSync(descriptor);
  } catch {
    // The file is in place either way.
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

function discard(path: string): void {
  try {
    rmSync(path, { force: true });
  } catch {
    // The folder is missing or not accessible, and the caller has already reported that.
  }
}
