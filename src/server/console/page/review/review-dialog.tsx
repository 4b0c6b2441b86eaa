import { Reasons } from "../../../../review/ui/reasons.js";
import type { Request } from "../context.js";
import { Dialog } from "../dialog.js";
import { Problem } from "../problem.js";
import { useReview } from "./use-review.js";

interface ReviewProps {
  readonly request: Request;
  readonly revision: string;
  onEnd(isSaved: boolean): void;
}

export function ReviewDialog({ request, revision, onEnd }: ReviewProps) {
  const { compared, error, save } = useReview(request, revision, () => onEnd(true));
  return (
    <Dialog title={request.title} isWide onClose={() => onEnd(false)}>
      <Problem error={error} />
      {compared && <Reasons reasons={[...compared.preview.gains.items, ...compared.preview.losses.items]} />}
      <div class="actions">
        <button type="button" onClick={() => onEnd(false)}>
          Cancel
        </button>
        {compared && (
          <button type="button" class="primary" onClick={() => save(false)}>
            Save
          </button>
        )}
      </div>
    </Dialog>
  );
}
