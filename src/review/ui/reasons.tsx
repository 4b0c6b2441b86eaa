import { type Position, where } from "../../base/answer.js";
import { OutcomeBadge } from "./badge.js";

/** A reason, a finding or a change, as the engine words it. */
export interface Statement extends Partial<Position> {
  readonly message: string;
  readonly remedy?: string | undefined;
}

/** Every sentence that comes from the engine is shown through this. */
export function Sentence({ text }: { text: string }) {
  return <span lang="en">{text}</span>;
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
  return (
    <ul class="statements">
      {findings.map((finding, index) => (
        <li key={index}>
          <OutcomeBadge outcome={finding.severity} /> <Sentence text={finding.message} /> <Place at={finding} />{" "}
          <span class="place">{finding.rule}</span>
          <Remedy of={finding} />
        </li>
      ))}
    </ul>
  );
}
