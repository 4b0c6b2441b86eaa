import { accessSync, constants } from "node:fs";
import { dirname } from "node:path";
import type { Reason } from "../../base/answer.js";
import { ShiroError } from "../../base/errors.js";
import { fileError, readBytes } from "../../base/files.js";
import { withRemote } from "../../sources/database/open-remote.js";
import { splitKey } from "../../sources/embedded/names.js";
import { writablePath } from "./rewrite.js";
import type { EditTarget } from "./target.js";
import { editableText, kindOf } from "./transaction.js";

/** The reason for which every edit of the target would be refused, if there is one. It writes nothing. */
export async function whyNotEditable(target: EditTarget): Promise<Reason | undefined> {
  try {
    const kind = kindOf(target);
    if (kind === "server") await withRemote(target.file, target.env, (server) => server.checkWritable());
    else {
      const { file } = splitKey(target.file);
      if (kind === "text") editableText(readBytes(file), target);
      checkFolder(dirname(writablePath(file)), file);
    }
    return undefined;
  } catch (error) {
    if (!(error instanceof ShiroError)) throw error;
    return error.reasons[0];
  }
}

/** A new version of a file, and SQLite's journal, are made beside it. */
function checkFolder(folder: string, file: string): void {
  try {
    accessSync(folder, constants.W_OK);
  } catch (error) {
    throw fileError(error, file, "write");
  }
}
