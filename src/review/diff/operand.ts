import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative, sep } from "node:path";
import type { Reason } from "../../base/answer.js";
import { reason } from "../../base/answer.js";
import { failure } from "../../base/errors.js";
import { LIMITS } from "../../base/limits.js";
import type { Engine } from "../../engine/subjects/engine.js";
import { isPostgres } from "../../sources/database/names.js";
import { Database } from "../../sources/database/sqlite.js";
import type { Tables } from "../../sources/database/tables.js";
import { readTables } from "../../sources/database/tables.js";
import { tablesSource } from "../../sources/open.js";
import { findShirorc } from "../../sources/shirorc/shirorc.js";
import type { Source } from "../../sources/source.js";
import { sourceOfBytes } from "../../sources/source.js";
import type { ReviewOptions } from "../questions/options.js";
import { sourceNamed } from "../questions/policy.js";

export interface Operand {
  readonly source: Source;
  /** Where it was read from git. */
  readonly revision?: string;
}

/** A file, a realm database, or `REV:path`. For a revision, `.shirorc` is still the working tree's. */
export async function readOperand(name: string, options: ReviewOptions): Promise<Operand> {
  const { env = process.env } = options;
  const [, revision, path] = /^([^:]*):(.+)$/.exec(name) ?? [];
  if (
    revision === undefined ||
    path === undefined ||
    existsSync(name) ||
    isPostgres(name) ||
    /^[a-z]:[\\/]/i.test(name)
  ) {
    return { source: await sourceNamed(name, options) };
  }
  const bytes = readFromGit(revision, path, name);
  const rc = findShirorc(
    existsSync(path) ? path : join(git(["rev-parse", "--show-toplevel"]).stdout.toString().trim(), path),
  );
  if (!bytes.toString("latin1", 0, 15).startsWith("SQLite format 3")) {
    return { source: { ...sourceOfBytes(bytes, name, env, options.encoding), rc }, revision };
  }
  return { source: tablesSource(tablesInBytes(bytes, name), env, options.application, rc) };
}

function tablesInBytes(bytes: Buffer, name: string): Tables {
  const folder = mkdtempSync(join(tmpdir(), "shiro-cli-"));
  let database: Database | undefined;
  try {
    const copy = join(folder, "realm.db");
    writeFileSync(copy, bytes, { mode: 0o600 });
    database = new Database(name, "read", copy);
    return readTables(database);
  } finally {
    database?.close();
    rmSync(folder, { recursive: true, force: true });
  }
}

function git(args: readonly string[]) {
  return spawnSync("git", args, { maxBuffer: LIMITS.fileBytes });
}

/** To git a path starts at the top of the repository. One from the working directory is tried first, as people expect. */
function readFromGit(revision: string, path: string, name: string): Buffer {
  let complaint = "";
  for (const spelling of /^\.\.?\//.test(path) ? [path] : [`./${path}`, path]) {
    const { status, stdout, stderr, error } = git(["cat-file", "blob", "--end-of-options", `${revision}:${spelling}`]);
    if (status === 0) return stdout;
    complaint =
      error?.message ??
      stderr
        .toString()
        .split("\n")[0]
        ?.replace(/^fatal: /, "") ??
      "";
  }
  const remedy = "Check the path, and that the revision has been fetched";
  throw failure(
    "ERR_SHIRO_INPUT",
    "unreadable-file",
    `this is no file, and git cannot read it: ${complaint}`,
    { file: name },
    remedy,
  );
}

/** A realm's own files are read from the working tree, which proves something only where the revision has the same. */
export function outsideRevision({ source, revision }: Operand, { activeRealms }: Engine): Reason[] {
  const { document, rc } = source;
  const elsewhere = (revision === undefined || source.realm ? [] : activeRealms).filter((realm) => {
    if (realm.kind === "opaque") return false;
    const files =
      realm.kind === "database"
        ? [realm.database]
        : [...realm.users.values(), ...realm.roles.values()].map(({ file }) => file);
    const standsIn = rc.realms.has(realm.name) || rc.realms.has(realm.className);
    return [...new Set(files)].some((file) => {
      if (file === document.file) return false;
      const { status, stdout } = git([
        "cat-file",
        "blob",
        "--end-of-options",
        `${revision}:./${relative(".", file).replaceAll(sep, "/")}`,
      ]);
      // A stand-in that git does not keep stands in on both sides alike.
      return status === 0 ? !stdout.equals(readFileSync(file)) : !standsIn;
    });
  });
  return elsewhere.map(({ name, at }) =>
    reason(
      "outside-revision",
      `cannot compare the accounts of ${name}: its file is not the same in ${revision}`,
      at,
      "Check the revision out, and compare the two files",
    ),
  );
}
