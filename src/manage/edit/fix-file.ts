import { where } from "../../base/answer.js";
import { checkFile } from "../../review/lint/check-file.js";
import { applyFixes } from "../../review/lint/fix.js";
import type { ReviewOptions } from "../../review/questions/options.js";
import { isDatabase } from "../../sources/database/sqlite.js";
import { rewriteFile } from "./rewrite.js";

export async function fixFile(name: string, unsafe: boolean, options: ReviewOptions): Promise<void> {
  const findingsOf = async (bytes: Buffer) => (await checkFile(name, options, bytes)).findings;
  const attempt = async (before: Buffer) => {
    const { after, fixed } = await applyFixes(before, options.encoding, unsafe, findingsOf);
    return { after, result: fixed };
  };
  // A file that needs no repair need not be writable.
  if (isDatabase(name) || (await rewriteFile(name, true, attempt)).length === 0) return;
  for (const { fix, rule, ...at } of await rewriteFile(name, false, attempt)) {
    options.onNote?.(`fixed ${where(at)}: ${fix?.title} [${rule}]${fix?.safe ? "" : ". This can change who gets in"}`);
  }
}
