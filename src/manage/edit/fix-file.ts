import { where } from "../../base/answer.js";
import type { Invocation } from "../../cli/command.js";
import { checkFile } from "../../review/lint/check-file.js";
import { applyFixes } from "../../review/lint/fix.js";
import { isDatabase } from "../../sources/database/sqlite.js";
import { rewriteFile } from "./rewrite.js";

export async function fixFile(name: string, unsafe: boolean, invocation: Invocation): Promise<void> {
  const findingsOf = async (bytes: Buffer) => (await checkFile(name, invocation, bytes)).findings;
  const attempt = async (before: Buffer) => {
    const { after, fixed } = await applyFixes(before, invocation.options.encoding, unsafe, findingsOf);
    return { after, result: fixed };
  };
  // A file that needs no repair need not be writable.
  if (isDatabase(name) || (await rewriteFile(name, true, attempt)).length === 0) return;
  for (const { fix, rule, ...at } of await rewriteFile(name, false, attempt)) {
    invocation.print.note(
      `fixed ${where(at)}: ${fix?.title} [${rule}]${fix?.safe ? "" : ". This can change who gets in"}`,
    );
  }
}
