import type { ComponentChildren } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { defineWords } from "../../../review/ui/language.js";
import type { ConsoleState } from "../api.js";
import { type Request, type Workspace, WorkspaceContext } from "./context.js";
import { ReviewDialog } from "./review/review-dialog.js";

const ANNOUNCEMENT_MS = 6000;

const useWords = defineWords({ saved: (title: string) => `Saved: ${title}` }, { saved: (title) => `已保存：${title}` });

interface Review {
  readonly request: Request;
  readonly revision: string;
  resolve(isSaved: boolean): void;
}

interface ProviderProps {
  readonly state: ConsoleState;
  readonly children: ComponentChildren;
  refresh(): Promise<void>;
}

export function WorkspaceProvider({ state, refresh, children }: ProviderProps) {
  const words = useWords();
  const [review, setReview] = useState<Review>();
  const [announcement, setAnnouncement] = useState<{ text: string }>();
  const shownRevisions = useRef(new Map<object, string>()).current;
  const isReviewing = useRef(false);

  useEffect(() => {
    const timer = setTimeout(() => setAnnouncement(undefined), ANNOUNCEMENT_MS);
    return () => clearTimeout(timer);
  }, [announcement]);

  const workspace: Workspace = {
    state,
    shownRevisions,
    announce: (text) => setAnnouncement({ text }),
    async review(request) {
      if (isReviewing.current) return false;
      isReviewing.current = true;
      // The edits may have been made from anything on the screen, also from what has not been reloaded yet.
      const older = [...shownRevisions.values()].find((shown) => shown !== state.revision);
      const revision = request.revision ?? older ?? state.revision;
      return new Promise((resolve) => setReview({ request, revision, resolve }));
    },
  };

  async function finish({ request, resolve }: Review, isSaved: boolean): Promise<void> {
    if (isSaved) await refresh();
    isReviewing.current = false;
    setReview(undefined);
    // The review must close before the form under it, so that each gives the focus back to where it came from.
    setTimeout(() => {
      resolve(isSaved);
      // A screen reader would not hear of it while the form is still open.
      if (isSaved) setTimeout(() => workspace.announce(words.saved(request.title)));
    });
  }

  return (
    <WorkspaceContext.Provider value={workspace}>
      {children}
      {review && (
        <ReviewDialog request={review.request} revision={review.revision} onEnd={(saved) => finish(review, saved)} />
      )}
      <div class="announcer" role="status">
        {announcement && <p>{announcement.text}</p>}
      </div>
    </WorkspaceContext.Provider>
  );
}
