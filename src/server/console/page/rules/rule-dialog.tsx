import { useState } from "preact/hooks";
import { defineWords, number } from "../../../../review/ui/language.js";
import type { Edit } from "../../api.js";
import { type CallError, call } from "../call.js";
import { Dialog } from "../dialog.js";
import { Field } from "../field.js";
import { Problem } from "../problem.js";
import { ChainField } from "./chain-field.js";
import { type ComparedLine, type Draft, editsOf, withChange, withLineAt } from "./draft.js";

const useWords = defineWords(
  {
    add: "Add rule",
    edit: (pattern: string) => `Edit the rule for ${pattern}`,
    pattern: "Paths",
    aboutPattern: "/admin/** is /admin and everything under it. A single * stays within one segment.",
    taken: "There is a rule for these paths already. Edit that one instead.",
    position: "Position",
    aboutPosition: "Leave it empty, and the rule goes above the first rule that would hide it, or else last.",
    range: (last: string) => `A number from 1 to ${last}.`,
    cancel: "Cancel",
    checking: "Checking…",
    apply: "Add to the changes",
  },
  {
    add: "添加规则",
    edit: (pattern) => `编辑 ${pattern} 的规则`,
    pattern: "路径",
    aboutPattern: "/admin/** 表示 /admin 及其下的所有路径；单个 * 只匹配一级。",
    taken: "这些路径已有规则，请直接编辑那一条。",
    position: "位置",
    aboutPosition: "留空时，新规则会排在第一条会遮住它的规则之前；没有这样的规则则排在最后。",
    range: (last) => `请输入 1 到 ${last} 之间的数字。`,
    cancel: "取消",
    checking: "正在检查…",
    apply: "加入待保存的变更",
  },
);

interface RuleDialogProps {
  readonly application: string | undefined;
  readonly draft: Draft;
  /** Absent for a new rule. */
  readonly line: ComparedLine | undefined;
  onDone(draft: Draft, pattern: string): void;
  onClose(): void;
}

/** Adds a rule to the draft, or changes one, once the server has found that it could be saved. */
export function RuleDialog({ application, draft, line, onDone, onClose }: RuleDialogProps) {
  const words = useWords();
  const [typedPattern, setPattern] = useState("");
  const [typedChain, setChain] = useState(line?.chain ?? "");
  const [position, setPosition] = useState(line ? String(line.position) : "");
  const [{ isBusy, error }, setProgress] = useState<{ isBusy?: boolean; error?: CallError }>({});
  const [pattern, chain] = [line?.pattern ?? typedPattern.trim(), typedChain.trim()];
  const others = draft.lines.filter((other) => !other.isRemoved && other.pattern !== line?.pattern);
  const range = words.range(number(others.length + 1));
  const isInRange = /^[1-9]\d*$/.test(position) && Number(position) <= others.length + 1;

  async function changed(): Promise<Draft> {
    if (position === "") {
      const edits: Edit[] = [...editsOf(draft), { do: "url add", pattern, chain }];
      const index = (await call("order", { application, edits })).patterns.indexOf(pattern);
      return withLineAt(draft, { pattern, chain }, (index < 0 ? others.length : index) + 1);
    }
    const next =
      Number(position) === line?.position
        ? withChange(draft, pattern, { chain })
        : withLineAt(draft, { pattern, chain }, Number(position));
    if (chain !== line?.chain) await call("order", { application, edits: editsOf(next) });
    return next;
  }

  function submit(event: Event): void {
    event.preventDefault();
    if (isBusy) return;
    const form = event.currentTarget as Element;
    setProgress({ isBusy: true });
    changed().then(
      (next) => form.isConnected && onDone(next, pattern),
      (caught: CallError) => setProgress({ error: caught }),
    );
  }

  return (
    <Dialog title={line ? words.edit(pattern) : words.add} onClose={onClose}>
      <form class="stack" onSubmit={submit}>
        {!line && (
          <Field
            label={words.pattern}
            hint={words.aboutPattern}
            value={typedPattern}
            fault={others.some((other) => other.pattern === pattern) ? words.taken : undefined}
            onChange={setPattern}
            required
          />
        )}
        <ChainField value={typedChain} onChange={setChain} />
        <Field
          label={words.position}
          hint={line ? range : words.aboutPosition}
          value={position}
          fault={position === "" || isInRange ? undefined : range}
          onChange={setPosition}
          required={line !== undefined}
        />
        <Problem error={error} />
        <div class="actions">
          <button type="button" onClick={onClose}>
            {words.cancel}
          </button>
          <button type="submit" class="primary" aria-disabled={isBusy}>
            {isBusy ? words.checking : words.apply}
          </button>
        </div>
      </form>
    </Dialog>
  );
}
