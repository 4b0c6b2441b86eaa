import { Badge, type Tone } from "./badge.js";
import { defineWords } from "./language.js";
import { Place, Sentence, type Statement } from "./reasons.js";

const useWords = defineWords(
  {
    rule: "The first rule that matches",
    global: "runs before every rule",
    remedy: "What to do",
    outcomes: { passed: "Passed", failed: "Refused", unknown: "Unknown", skipped: "Not reached", ignored: "Ignored" },
  },
  {
    rule: "第一条匹配的规则",
    global: "在所有规则之前执行",
    remedy: "解决办法",
    outcomes: { passed: "通过", failed: "拒绝", unknown: "未知", skipped: "未执行", ignored: "未生效" },
  },
);

type Outcome = keyof ReturnType<typeof useWords>["outcomes"];

const TONES: Readonly<Record<Outcome, Tone>> = {
  passed: "good",
  failed: "bad",
  unknown: "doubtful",
  skipped: "plain",
  ignored: "doubtful",
};

/** One of the reasons of `check-url` or `check-perm`. */
interface Step extends Statement {
  readonly code: string;
  readonly filter?: string;
  readonly annotation?: string;
  readonly outcome?: string;
  readonly global?: true | undefined;
}

/** The roles or permissions that a step asks for. */
function argumentsOf({ filter = "" }: Step): string[] {
  return filter
    .split(/[[\],"]/)
    .slice(1)
    .map((name) => name.trim())
    .filter(Boolean);
}

/** How an answer came about, step by step. `asked` has the user and the permission of the question. */
export function Explanation({ reasons, asked }: { reasons: readonly Step[]; asked: readonly string[] }) {
  const words = useWords();
  return (
    <ol class="explanation">
      {reasons.map((step, index) => {
        const outcome = step.outcome as Outcome | undefined;
        const names = [...asked, ...argumentsOf(step)];
        return (
          <li key={index} data-tone={outcome && TONES[outcome]}>
            <div class="row spread">
              <div class="row">
                {step.code === "rule" && <strong>{words.rule}</strong>}
                {outcome && <code>{step.filter ?? step.annotation}</code>}
                {outcome && <Badge tone={TONES[outcome]}>{words.outcomes[outcome]}</Badge>}
                {step.global && <span class="muted">{words.global}</span>}
                {step.code !== "rule" && !outcome && <Sentence text={step.message} names={names} />}
              </div>
              <Place at={step} />
            </div>
            {step.code === "rule" && <code>{step.message}</code>}
            {outcome && <Sentence text={step.message} names={names} />}
            {step.remedy && (
              <p class="notice">
                <strong>{words.remedy}</strong> <Sentence text={step.remedy} />
              </p>
            )}
          </li>
        );
      })}
    </ol>
  );
}
