import type { Reason } from "../../base/answer.js";
import { Doubt, reason } from "../../base/answer.js";
import type { LintedFile } from "./linted-file.js";

/** Why none of the file's URL rules could be checked, if it has some and that is so. */
export function whyNoRuleIsChecked(file: LintedFile): Reason | undefined {
  const entries = file.entries("urls");
  const { urls } = file.config;
  if (entries.length === 0) return undefined;
  const cause = urls instanceof Doubt ? urls : entries.every(({ doubt }) => doubt) && entries[0]?.doubt;
  if (!cause) return undefined;
  const { message, remedy, file: name = file.config.file, line, column } = cause.reason;
  return reason("no-rule-checked", `no URL rule could be checked: ${message}`, { file: name, line, column }, remedy);
}
