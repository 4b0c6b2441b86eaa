import { reason } from "../../base/answer.js";
import { badArgument, failure, ShiroError } from "../../base/errors.js";
import { LIMITS } from "../../base/limits.js";
import type { Environment } from "../../engine/config/context.js";
import type { SecurityConfig } from "../../engine/config/model.js";
import { DEFAULT_VERSION, type ShiroVersion } from "../../engine/config/versions.js";
import type { IniDocument } from "../../engine/ini/document.js";
import { IniEditor } from "../../engine/ini/editor.js";
import { fill } from "../../sources/database/create.js";
import { isPostgres } from "../../sources/database/names.js";
import { withPostgres } from "../../sources/database/postgres.js";
import { Database, IN_MEMORY, isDatabase } from "../../sources/database/sqlite.js";
import { readStoredDocument } from "../../sources/database/stored-document.js";
import type { Tables } from "../../sources/database/tables.js";
import { findShirorc } from "../../sources/shirorc/shirorc.js";
import { databaseSource, isSpringSource, loadConfig, StartFailure } from "../../sources/source.js";
import { DatabaseDraft } from "./database-draft.js";
import type { Draft } from "./draft.js";
import { IniDraft } from "./ini-draft.js";
import { rewriteFile } from "./rewrite.js";

export interface EditTarget {
  readonly file: string;
  readonly env: Environment;
  readonly encoding?: string | undefined;
  readonly application?: string | undefined;
  readonly version?: ShiroVersion | undefined;
  /** Does everything but keep the result. */
  readonly dryRun: boolean;
}

/** It may be run more than once, each time on a fresh draft. */
export type Edit<T> = (draft: Draft) => T | Promise<T>;

/** Runs an edit so that it happens whole or not at all, loses no other edit, and leaves something that loads. */
export async function transact<T>(target: EditTarget, edit: Edit<T>): Promise<{ result: T; config: SecurityConfig }> {
  if (isSpringSource(target.file))
    throw badArgument("only a shiro.ini or a realm database can be edited", "Change this file by hand");
  const checked = async (draft: Draft) => ({ result: await edit(draft), config: mustLoad(draft) });
  if (isPostgres(target.file)) return editPostgres(target, checked);
  return isDatabase(target.file) ? editDatabase(target, checked) : editIni(target, checked);
}

function mustLoad(draft: Draft): SecurityConfig {
  try {
    return draft.config();
  } catch (error) {
    if (!(error instanceof StartFailure)) throw error;
    const refusal = reason("edit-refused", "nothing was changed, because Shiro would not start on the result");
    throw new ShiroError("ERR_SHIRO_CONFIG", [...error.reasons, refusal]);
  }
}

function databaseDraft(database: Database, { file, env, version, application }: EditTarget, tables?: Tables): Draft {
  const rc = findShirorc(file);
  const load = (document: IniDocument) =>
    loadConfig({ ...databaseSource(document, rc, env), tables }, version ?? rc.shiro ?? DEFAULT_VERSION);
  return new DatabaseDraft(database, load, application);
}

async function editDatabase<T>(target: EditTarget, edit: Edit<T>): Promise<T> {
  const database = new Database(target.file, "write");
  try {
    readStoredDocument(database);
    // The old text of a changed password is overwritten. Without spilling, readers are not held up until the commit.
    database.exec("PRAGMA secure_delete = ON; PRAGMA cache_spill = OFF; BEGIN IMMEDIATE");
    const result = await edit(databaseDraft(database, target));
    if (!target.dryRun) database.exec("COMMIT");
    return result;
  } finally {
    database.close();
  }
}

/** The edit is made and checked on a copy in memory, and its statements are then run on the server. */
function editPostgres<T>(target: EditTarget, edit: Edit<T>): Promise<T> {
  const onCopy = async (tables: Tables) => {
    const copy = new Database(tables.label, "write", IN_MEMORY);
    try {
      fill(copy, tables.rows);
      copy.journal = [];
      return { result: await edit(databaseDraft(copy, target, tables)), statements: copy.journal };
    } finally {
      copy.close();
    }
  };
  return withPostgres(target.file, target.env, async (server) =>
    target.dryRun ? (await onCopy(await server.snapshot())).result : server.change(onCopy),
  );
}

function editIni<T>({ file, env, encoding, version, dryRun }: EditTarget, edit: Edit<T>): Promise<T> {
  const rc = findShirorc(file);
  return rewriteFile(file, dryRun, async (before) => {
    const editor = new IniEditor(before, file, encoding);
    const result = await edit(
      new IniDraft(editor, (document) => loadConfig({ document, rc, env }, version ?? rc.shiro ?? DEFAULT_VERSION)),
    );
    const after = editor.bytes();
    if (after.length > LIMITS.fileBytes) {
      const message = "the result would be past the limit on a file's size";
      throw failure("ERR_SHIRO_LIMIT", "file-too-large", message, { file }, "Use export-sqlite");
    }
    return { result, after };
  });
}
