import type { ComponentChildren } from "preact";
import { defineWords } from "../../../review/ui/language.js";
import { Dialog } from "./dialog.js";

const useWords = defineWords({ cancel: "Cancel", review: "Review…" }, { cancel: "取消", review: "预览变更…" });

interface FormDialogProps {
  readonly title: string;
  /** False while there is nothing to review. */
  readonly isReady?: boolean;
  readonly children: ComponentChildren;
  onSubmit(): void;
  onClose(): void;
}

/** A form that leads to a review. It stays open under the review, so that going back loses no input. */
export function FormDialog({ title, isReady = true, children, onSubmit, onClose }: FormDialogProps) {
  const words = useWords();
  return (
    <Dialog title={title} onClose={onClose}>
      <form
        class="stack"
        onSubmit={(event) => {
          event.preventDefault();
          onSubmit();
        }}
      >
        {children}
        <div class="actions">
          <button type="button" onClick={onClose}>
            {words.cancel}
          </button>
          <button type="submit" class="primary" disabled={!isReady}>
            {words.review}
          </button>
        </div>
      </form>
    </Dialog>
  );
}
