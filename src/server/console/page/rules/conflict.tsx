import { defineWords } from "../../../../review/ui/language.js";
import { Names } from "../../../../review/ui/names.js";
import type { Line } from "./draft.js";

const useWords = defineWords(
  {
    title: "Someone else has changed these rules",
    kept: "Your changes are still here, on the rules as they were. To go on, carry them over to the new rules. Where you both changed a rule, your version is kept, and you can look it over before you save.",
    removed: "Their change took out",
    added: "Their change put in",
    reordered: "The order is different.",
    rebase: "Carry my changes over",
  },
  {
    title: "其他人修改了这些规则",
    kept: "你的变更仍然保留，但基于修改前的规则。请把它们应用到最新的规则上再继续。双方都改过的规则以你的为准，保存前还可以检查。",
    removed: "对方去掉了",
    added: "对方加入了",
    reordered: "规则的顺序有变化。",
    rebase: "应用到最新规则",
  },
);

interface ConflictProps {
  readonly base: readonly Line[];
  readonly saved: readonly Line[];
  onRebase(): void;
}

/** Says what happened to the rules under a draft. */
export function Conflict({ base, saved, onRebase }: ConflictProps) {
  const words = useWords();
  const textsOf = (lines: readonly Line[]) => new Set(lines.map(({ pattern, chain }) => `${pattern} = ${chain}`));
  const [before, after] = [textsOf(base), textsOf(saved)];
  const differences = [
    { label: words.removed, texts: [...before].filter((text) => !after.has(text)) },
    { label: words.added, texts: [...after].filter((text) => !before.has(text)) },
  ];
  const isReordered =
    [...before].filter((text) => after.has(text)).join() !== [...after].filter((text) => before.has(text)).join();
  return (
    <div class="notice doubtful stack conflict" role="alert">
      <div>
        <strong>{words.title}</strong>
        <p>{words.kept}</p>
      </div>
      {differences.map(
        ({ label, texts }) =>
          texts.length > 0 && (
            <div key={label} class="row">
              {label} <Names names={texts} />
            </div>
          ),
      )}
      {isReordered && <p>{words.reordered}</p>}
      <div>
        <button type="button" class="primary" onClick={onRebase}>
          {words.rebase}
        </button>
      </div>
    </div>
  );
}
