import { useLayoutEffect, useState } from "preact/hooks";
import { counted, defineWords, number } from "../../../../review/ui/language.js";
import { type Loading, useWorkspace } from "../context.js";
import { Dialog } from "../dialog.js";
import { Problem } from "../problem.js";
import { type Draft, editsOf } from "./draft.js";

const useWords = defineWords(
  {
    unsaved: "Unsaved changes",
    changes: (count: number) => counted(count, "change"),
    notSaved: "not saved yet",
    checking: "checking…",
    outdated: "made to rules that have changed since",
    review: "Review and save",
    title: (application?: string) => `Change the rules${application ? ` of ${application}` : ""}`,
    discard: "Discard",
    sure: (count: number) => `Discard ${counted(count, "change")}?`,
    aboutDiscarding: "The list goes back to the saved rules.",
    keep: "Keep editing",
  },
  {
    unsaved: "未保存的变更",
    changes: (count) => `${number(count)} 项变更`,
    notSaved: "尚未保存",
    checking: "正在检查…",
    outdated: "所基于的规则已被修改",
    review: "预览并保存",
    title: (application) => (application ? `修改 ${application} 的规则` : "修改规则"),
    discard: "放弃",
    sure: (count) => `放弃 ${number(count)} 项变更？`,
    aboutDiscarding: "列表将恢复为已保存的规则。",
    keep: "继续编辑",
  },
);

interface DraftBarProps {
  readonly application: string | undefined;
  readonly draft: Draft;
  /** A revision whose rules are the draft's base. Without one, the draft cannot be saved. */
  readonly revision: string | undefined;
  /** The call that validates the draft. */
  readonly check: Loading<unknown>;
  onEnd(): void;
}

export function DraftBar({ application, draft, revision, check, onEnd }: DraftBarProps) {
  const words = useWords();
  const { state, review } = useWorkspace();
  const [isAsking, setAsking] = useState(false);
  const edits = editsOf(draft);
  const progress = check.isBusy ? words.checking : words.notSaved;

  function end(): void {
    onEnd();
    // The button that has the focus is about to go.
    setTimeout(() => document.querySelector<HTMLElement>(".rule-list")?.focus({ preventScroll: true }));
  }

  async function save(): Promise<void> {
    const title = words.title(state.applications.some((other) => other !== application) ? application : undefined);
    if (await review({ title, application, edits, revision })) end();
  }

  // Without this, the way from a rule to the bar leads through the buttons of every rule below it.
  useLayoutEffect(() => {
    const onKey = (event: KeyboardEvent) => {
      if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      if (revision !== undefined && !document.querySelector("dialog[open]")) void save();
    };
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  });

  return (
    <section class="draft-bar stack" aria-label={words.unsaved}>
      <Problem error={check.error} />
      <div class="row spread">
        <p>
          <strong>{words.changes(edits.length)}</strong>{" "}
          <span class="muted">{revision === undefined ? words.outdated : progress}</span>
        </p>
        <div class="row">
          <button type="button" onClick={() => setAsking(true)}>
            {words.discard}
          </button>
          {revision !== undefined && (
            <button type="button" class="primary" onClick={save}>
              {words.review}
            </button>
          )}
        </div>
      </div>
      {isAsking && (
        <Dialog title={words.sure(edits.length)} onClose={() => setAsking(false)}>
          <p>{words.aboutDiscarding}</p>
          <div class="actions">
            <button type="button" onClick={() => setAsking(false)}>
              {words.keep}
            </button>
            <button type="button" class="danger" onClick={end}>
              {words.discard}
            </button>
          </div>
        </Dialog>
      )}
    </section>
  );
}
