// Tells the findings that an edit causes from those that were there before, whose lines may have moved.

import { getOrCreate } from "../../base/lazy.js";
import { type Finding, SEVERITIES } from "../../review/lint/finding.js";
import type { LintResult } from "../../review/lint/lint.js";

interface Described {
  readonly finding: Finding;
  /** The message without its line numbers. */
  readonly wording: string;
  /** The entry that the finding is on. A database has no lines, so there it is what the message starts with. */
  readonly subject: string;
}

/** From the surest sign that two findings of one rule are the same, to the least sure. */
const SIGNS: readonly ((one: Described) => string)[] = [
  ({ wording, subject }) => `${subject}\n${wording}`,
  // A finding about the whole file can move to another entry.
  ({ wording }) => wording,
  // The example or the list of users in a message can change.
  ({ subject }) => subject,
];

/** The errors and warnings of `after` that `before` lacks, or has with a lower severity. */
export function newFindings(before: LintResult, after: LintResult): Finding[] {
  const old = new Set(described(before));
  let fresh = described(after);
  for (const sign of SIGNS) {
    const keyOf = (one: Described) => `${one.finding.rule}\n${one.finding.file}\n${sign(one)}`;
    const candidates = new Map<string, Described[]>();
    for (const one of old) getOrCreate(candidates, keyOf(one), () => []).push(one);
    fresh = fresh.filter((one) => {
      const alike = candidates.get(keyOf(one)) ?? [];
      const index = alike.findLastIndex((other) => rank(other) >= rank(one));
      for (const same of index < 0 ? [] : alike.splice(index, 1)) old.delete(same);
      return index < 0;
    });
  }
  return fresh.map(({ finding }) => finding);
}

export function isErrorOrWarning({ severity }: Finding): boolean {
  return severity !== "info";
}

function rank({ finding }: Described): number {
  return SEVERITIES.indexOf(finding.severity);
}

function described({ findings, file }: LintResult): Described[] {
  const subjects = new Map<number, string>();
  for (const { name, entries } of file.document.sections.values()) {
    for (const entry of entries.values())
      for (const { line } of entry.folds ?? [entry]) subjects.set(line, `[${name}] ${entry.key}`);
  }
  return findings.filter(isErrorOrWarning).map((finding) => {
    const wording = finding.message.replace(/\blines? \d+((,| and| to) \d+)*|:\d+(?=\))/g, "");
    const entry = finding.file === file.config.file ? subjects.get(finding.line) : undefined;
    return { finding, wording, subject: entry ?? wording.replace(/[:.] .*/s, "") };
  });
}
