import { defineWords } from "../../../../review/ui/language.js";
import { Findings } from "../../../../review/ui/reasons.js";
import type { FindingRow } from "../../api.js";
import { Few } from "../few.js";

const useWords = defineWords(
  { title: "Other findings", about: "These are about the rest of the configuration, and not about one rule." },
  { title: "其他检查结果", about: "这些结果针对配置的其余部分，与单条规则无关。" },
);

/** Findings of one kind are folded together, so that one for each user does not bury the rest. */
export function OtherFindings({ findings }: { findings: readonly FindingRow[] }) {
  const words = useWords();
  const kindOf = ({ severity, rule }: FindingRow) => `${severity} ${rule}`;
  return (
    <section class="card stack">
      <div>
        <h2>{words.title}</h2>
        <p class="muted">{words.about}</p>
      </div>
      {[...new Set(findings.map(kindOf))].map((kind) => (
        <div key={kind}>
          <Few items={findings.filter((finding) => kindOf(finding) === kind)} first={1}>
            {(shown) => <Findings findings={shown} />}
          </Few>
        </div>
      ))}
    </section>
  );
}
