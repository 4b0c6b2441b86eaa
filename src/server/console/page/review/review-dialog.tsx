import { useEffect, useRef, useState } from "preact/hooks";
import { defineWords } from "../../../../review/ui/language.js";
import { Reasons } from "../../../../review/ui/reasons.js";
import type { Request } from "../context.js";
import { Dialog } from "../dialog.js";
import { Problem } from "../problem.js";
import { Consequences } from "./consequences.js";
import { useReview } from "./use-review.js";

const useWords = defineWords(
  {
    comparing: "Working out who gains and who loses access…",
    outdated: "The configuration has changed in the meantime",
    outdatedWhy:
      "Your change was made on an earlier version, so it was not saved. What you entered is kept. Review it again to see what it does to the latest version.",
    refused: "This change cannot be saved",
    unsure: "It is not known whether this change was saved",
    notSaved: "Nothing is saved yet.",
    ownLoss: "You may lock yourself out",
    accept: "I understand that I may lose my own access to this console",
    back: "Go back",
    again: "Review again",
    save: "Save",
    saving: "Saving…",
  },
  {
    comparing: "正在计算谁会获得、谁会失去访问权限…",
    outdated: "配置在此期间已被修改",
    outdatedWhy: "你的变更基于较早的版本，因此没有保存。已填写的内容仍然保留，请重新预览，查看它对最新版本的影响。",
    refused: "无法保存此变更",
    unsure: "无法确定此变更是否已保存",
    notSaved: "尚未保存任何内容。",
    ownLoss: "你可能会把自己挡在控制台之外",
    accept: "我明白自己可能会失去此控制台的访问权限",
    back: "返回",
    again: "重新预览",
    save: "保存",
    saving: "正在保存…",
  },
);

interface ReviewProps {
  readonly request: Request;
  readonly revision: string;
  onEnd(isSaved: boolean): void;
}

export function ReviewDialog({ request, revision, onEnd }: ReviewProps) {
  const words = useWords();
  const { compared, error, isSaving, save, compareWithLatest } = useReview(request, revision, () => onEnd(true));
  const preview = compared?.preview;
  // An acceptance holds only for the preview that was on the screen.
  const [accepted, setAccepted] = useState<object>();
  const isAccepted = preview !== undefined && accepted === preview;
  const isOutdated = error?.has("outdated");
  const isServerFault = error && (error.status === 0 || error.status >= 500);
  const isWaiting = isSaving && !error;
  const goBack = () => isWaiting || onEnd(false);

  // The browser's Back takes away the form that the review belongs to.
  useEffect(() => {
    addEventListener("popstate", goBack);
    return () => removeEventListener("popstate", goBack);
  });

  // The result gets the focus, so that it is read out, and so that a second Enter saves nothing unread.
  const result = useRef<HTMLDivElement>(null);
  useEffect(() => result.current?.focus({ preventScroll: true }), [preview, error]);

  return (
    <Dialog title={request.title} isWide onClose={goBack}>
      <div ref={result} class="review stack" tabIndex={-1} aria-busy={!preview && !error}>
        {!preview && !error && <p class="waiting muted">{words.comparing}</p>}
        {preview && <Consequences preview={preview} />}
        {isOutdated && (
          <div class="verdict doubtful" role="alert">
            <h3>{words.outdated}</h3>
            <p>{words.outdatedWhy}</p>
          </div>
        )}
        {error && !isOutdated && (
          <>
            <h3>{isSaving && isServerFault ? words.unsure : words.refused}</h3>
            <Problem error={error} />
          </>
        )}
      </div>
      <div class="decision stack">
        {preview?.ownLoss && (
          <div class="notice bad own-loss">
            <h3>{words.ownLoss}</h3>
            <Reasons reasons={[preview.ownLoss]} />
            <label class="choice">
              <input
                type="checkbox"
                checked={isAccepted}
                onChange={() => setAccepted(isAccepted ? undefined : preview)}
              />
              {words.accept}
            </label>
          </div>
        )}
        <div class="actions">
          {preview && !isSaving && <p class="muted">{words.notSaved}</p>}
          <button type="button" aria-disabled={isWaiting} onClick={goBack}>
            {words.back}
          </button>
          {(isOutdated || isServerFault || error?.has("own-access")) && (
            <button key="again" type="button" class="primary" onClick={compareWithLatest}>
              {words.again}
            </button>
          )}
          {preview && (
            <button
              key="save"
              type="button"
              class="primary"
              disabled={preview.ownLoss !== null && !isAccepted}
              aria-disabled={isSaving}
              // The second half of a double click was meant for the button that opened the review.
              onClick={(event) => event.detail > 1 || save(isAccepted)}
            >
              {isSaving ? words.saving : words.save}
            </button>
          )}
        </div>
      </div>
    </Dialog>
  );
}
