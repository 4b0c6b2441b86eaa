import { reason } from "../../base/answer.js";
import { badArgument, failure, ShiroError } from "../../base/errors.js";
import { isFolder } from "../../base/files.js";
import { LIMITS } from "../../base/limits.js";
import type { SecurityConfig } from "../../engine/config/model.js";
import { DEFAULT_VERSION } from "../../engine/config/versions.js";
import { decode } from "../../engine/ini/decode.js";
import type { IniDocument } from "../../engine/ini/document.js";
import { IniEditor } from "../../engine/ini/editor.js";
import { fill } from "../../sources/database/create.js";
import { isDatabaseUrl } from "../../sources/database/names.js";
import { withRemote } from "../../sources/database/open-remote.js";
import { DEFAULT_APPLICATION } from "../../sources/database/schema.js";
import { Database, IN_MEMORY, isDatabase } from "../../sources/database/sqlite.js";
import { readStoredDocument } from "../../sources/database/stored-document.js";
import { readTables, type Tables } from "../../sources/database/tables.js";
import { type Editable, editableIn } from "../../sources/embedded/edit.js";
import { splitKey } from "../../sources/embedded/names.js";
import { findShirorc } from "../../sources/shirorc/shirorc.js";
import { databaseSource, isSpringSource, loadConfig, StartFailure } from "../../sources/source.js";
import { readTemplate, refuseTemplate } from "../../sources/templates/template.js";
import { withProduct } from "../../sources/with-product.js";
import { DatabaseDraft } from "./database-draft.js";
import { DatabaseUpstreams } from "./database-upstreams.js";
import type { Draft } from "./draft.js";
import { IniDraft } from "./ini-draft.js";
import { rewriteFile } from "./rewrite.js";
import { ShirorcUpstreams } from "./shirorc-upstreams.js";
import { databaseState, iniState, type State } from "./state.js";
import type { EditTarget } from "./target.js";
import { commandsOn } from "./target.js";

/** It may be run more than once, each time on a fresh draft. */
type Edit<T> = (draft: Draft) => T | Promise<T>;

export interface Edited<T> {
  readonly result: T;
  /** The config after the edit. */
  readonly config: SecurityConfig;
  /** What was there before and after the edit. It may be called when the lock has been released. */
  readonly states: () => readonly [before: State, after: State];
}

/** Runs an edit so that it happens whole or not at all, loses no other edit, and leaves something that loads. */
export async function transact<T>(target: EditTarget, edit: Edit<T>): Promise<Edited<T>> {
  return { server: editRemote, sqlite: editDatabase, text: editIni }[kindOf(target)](target, edit);
}

/** Throws for a config of a kind that cannot be edited. */
export function kindOf(target: EditTarget): "server" | "sqlite" | "text" {
  if (isFolder(target.file))
    throw badArgument(
      "this is a directory, and only a shiro.ini or a realm database can be edited",
      "Name one with -c",
    );
  const { file, key } = splitKey(target.file);
  if (isSpringSource(file))
    throw badArgument("only a shiro.ini or a realm database can be edited", "Change this file by hand");
  if (isDatabaseUrl(target.file)) return "server";
  return key === undefined && isDatabase(file) ? "sqlite" : "text";
}

/** The shiro.ini in the bytes of the target's file. Throws if an edit could damage it. */
export function editableText(whole: Buffer, target: EditTarget): Editable {
  const { file, key } = splitKey(target.file);
  const editable = editableIn(whole, file, { env: target.env, encoding: target.encoding, key });
  refuseTemplate(readTemplate(decode(editable.bytes, editable.encoding).text, file), "edit");
  return editable;
}

/** Such a file could not be edited again, even to undo the edit, and a gateway would not start on it. */
function refuseNewTemplate(text: string, file: string): void {
  const template = readTemplate(text, file);
  if (!template) return;
  const message = "nothing was changed, because the result would be taken for a template";
  throw failure("ERR_SHIRO_INPUT", "edit-refused", message, template.at, "Leave out {{, {%, {# and <%");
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

/** `tables` are those of a server, when the database is a copy of them. */
async function editTables<T>(
  database: Database,
  target: EditTarget,
  edit: Edit<T>,
  tables?: Tables,
): Promise<Edited<T>> {
  const { file, env, version, application } = target;
  const { rc } = withProduct(databaseSource(readStoredDocument(database), findShirorc(file), env), target);
  const load = (document: IniDocument) =>
    loadConfig({ ...databaseSource(document, rc, env), tables }, version ?? rc.shiro ?? DEFAULT_VERSION);
  const upstreams = new DatabaseUpstreams(database, application ?? DEFAULT_APPLICATION, rc);
  const draft = new DatabaseDraft(database, load, commandsOn(target), upstreams, application);
  // Reading the rows takes far longer than copying the bytes, so it waits until the lock is released.
  const before = tables ?? database.image();
  target.checkOriginal?.(before);
  const [result, config] = [await edit(draft), mustLoad(draft)];
  upstreams.requireApplication();
  const after = database.image();
  const stateOf = (copy: Tables | Buffer) =>
    databaseState(Buffer.isBuffer(copy) ? tablesOfImage(copy, database.file) : copy, rc, env);
  return { result, config, states: () => [stateOf(before), stateOf(after)] };
}

function tablesOfImage(image: Buffer, name: string): Tables {
  const database = new Database(name, "read", image);
  try {
    return readTables(database);
  } finally {
    database.close();
  }
}

async function editDatabase<T>(target: EditTarget, edit: Edit<T>): Promise<Edited<T>> {
  const database = new Database(target.file, "write");
  try {
    readStoredDocument(database);
    // The old text of a changed password is overwritten. Without spilling, readers are not held up until the commit.
    database.exec("PRAGMA secure_delete = ON; PRAGMA cache_spill = OFF; BEGIN IMMEDIATE");
    const edited = await editTables(database, target, edit);
    if (!target.dryRun) database.exec("COMMIT");
    return edited;
  } finally {
    database.close();
  }
}

/** The edit is made and checked on a copy in memory, and its statements are then run on the server. */
function editRemote<T>(target: EditTarget, edit: Edit<T>): Promise<Edited<T>> {
  const onCopy = async (tables: Tables) => {
    const copy = new Database(tables.label, "write", IN_MEMORY);
    try {
      fill(copy, tables.rows);
      copy.journal = [];
      const result = await editTables(copy, target, edit, tables);
      return { result, statements: copy.journal };
    } finally {
      copy.close();
    }
  };
  return withRemote(target.file, target.env, async (server) =>
    target.dryRun ? (await onCopy(await server.snapshot())).result : server.change(onCopy),
  );
}

function editIni<T>(target: EditTarget, edit: Edit<T>): Promise<Edited<T>> {
  const { env, version, dryRun } = target;
  const { file } = splitKey(target.file);
  return rewriteFile(file, dryRun, async (whole) => {
    const { bytes: before, encoding, put } = editableText(whole, target);
    const editor = new IniEditor(before, file, encoding);
    const original = editor.document;
    const upstreams = new ShirorcUpstreams(file);
    target.checkOriginal?.(whole);
    const { rc } = withProduct({ document: original, rc: upstreams.rc(), env }, target);
    const draft = new IniDraft(
      editor,
      (document) => loadConfig({ document, rc, env }, version ?? rc.shiro ?? DEFAULT_VERSION),
      commandsOn(target),
      upstreams,
    );
    const [result, config] = [await edit(draft), mustLoad(draft)];
    const after = editor.bytes();
    if (after.length > LIMITS.fileBytes) {
      const message = "the result would be past the limit on a file's size";
      throw failure(
        "ERR_SHIRO_LIMIT",
        "file-too-large",
        message,
        { file },
        `Move to a database: ${commandsOn(target)("export-sqlite", "realm.db")}`,
      );
    }
    refuseNewTemplate(decode(after, encoding).text, file);
    const stateOf = (document: IniDocument, bytes: Buffer, lines = rc.upstreams) =>
      iniState(document, decode(bytes, encoding).text, { ...rc, upstreams: lines }, env);
    const states = () =>
      [stateOf(original, before), stateOf(editor.document, after, upstreams.rc().upstreams)] as const;
    return { result: { result, config, states }, after: put(after), companion: upstreams.change() };
  });
}
