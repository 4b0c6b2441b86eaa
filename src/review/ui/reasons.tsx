import { type Position, where } from "../../base/answer.js";
import { OutcomeBadge } from "./badge.js";
import { RULE_SUMMARIES } from "./chinese/rule-summaries.js";
import { inChinese, type Kind } from "./chinese/translate.js";
import { useLanguage } from "./language.js";

/** A reason, a finding or a change, as the engine words it. */
export interface Statement extends Partial<Position> {
  readonly message: string;
  readonly remedy?: string | undefined;
}

interface SentenceProps {
  readonly text: string;
  /** Users' own words that it may hold. */
  readonly names?: readonly string[];
  readonly kind?: Kind;
}

/** Every sentence that comes from the engine is shown through this. */
export function Sentence({ text, names, kind }: SentenceProps) {
  const chinese = useLanguage() === "zh" ? inChinese(text, names, kind) : undefined;
  return chinese === undefined ? <span lang="en">{text}</span> : <span>{chinese}</span>;
}

/** What a rule of `validate` is about. */
export function RuleSummary({ rule, summary = rule }: { rule: string; summary: string | undefined }) {
  const chinese = useLanguage() === "zh" ? (inChinese(summary) ?? RULE_SUMMARIES[rule]) : undefined;
  return chinese === undefined ? <span lang="en">{summary}</span> : <span>{chinese}</span>;
}

export function Place({ at }: { at: Partial<Position> }) {
  return at.file ? <span class="place">{where(at)}</span> : null;
}

function Remedy({ of }: { of: Statement }) {
  if (!of.remedy) return null;
  return (
    <div class="remedy">
      <Sentence text={of.remedy} />
    </div>
  );
}

export function Reasons({ reasons }: { reasons: readonly Statement[] }) {
  return (
    <ul class="statements">
      {reasons.map((item, index) => (
        <li key={index}>
          <Sentence text={item.message} /> <Place at={item} />
          <Remedy of={item} />
        </li>
      ))}
    </ul>
  );
}

export interface ShownFinding extends Statement {
  readonly rule: string;
  readonly severity: "info" | "warning" | "error";
}

export function Findings({ findings }: { findings: readonly ShownFinding[] }) {
  // Not every message has a translation, so Chinese starts with the rule's summary.
  const summaries = useLanguage() === "zh" ? RULE_SUMMARIES : {};
  return (
    <ul class="statements">
      {findings.map((finding, index) => (
        <li key={index}>
          <OutcomeBadge outcome={finding.severity} />{" "}
          {summaries[finding.rule] && <strong>{summaries[finding.rule]}。</strong>}
          <Sentence text={finding.message} /> <Place at={finding} /> <span class="place">{finding.rule}</span>
          <Remedy of={finding} />
        </li>
      ))}
    </ul>
  );
}
