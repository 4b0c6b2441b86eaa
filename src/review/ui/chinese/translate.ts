// The engine words its sentences in English only. The pages translate those that a template covers.

import { ANSWERS } from "./answers.js";
import { CHANGES } from "./changes.js";
import { CONSOLE } from "./console.js";
import { CSV } from "./csv.js";
import { EDITS } from "./edits.js";
import { FINDINGS } from "./findings.js";
import { Matcher, type Tables } from "./matcher.js";
import { PASSWORDS } from "./passwords.js";
import { PHRASES } from "./phrases.js";
import { REPORT } from "./report.js";
import { UNKNOWNS } from "./unknowns.js";
import { UPSTREAMS } from "./upstreams.js";

/** Each has whole sentences under `sentence`, and phrases that any of them may use. */
export const TOPICS: readonly Tables[] = [
  PHRASES,
  ANSWERS,
  UNKNOWNS,
  REPORT,
  CHANGES,
  EDITS,
  UPSTREAMS,
  CSV,
  PASSWORDS,
  CONSOLE,
  FINDINGS,
];

/** Who may call a route is said in so few words that other sentences could be mistaken for it. */
export type Kind = "sentence" | "route";

const matcher = new Matcher(TOPICS);

/** Undefined if the English must be shown. `names` are users' own words that are known to be in play. */
export function inChinese(text: string, names: readonly string[] = [], kind: Kind = "sentence"): string | undefined {
  return matcher.translate(kind, text, names);
}
