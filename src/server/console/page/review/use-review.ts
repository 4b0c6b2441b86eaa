import { useEffect, useRef, useState } from "preact/hooks";
import type { Preview } from "../../api.js";
import { type CallError, call } from "../call.js";
import type { Request } from "../context.js";

interface Progress {
  /** A preview, and the revision that it was computed on. Only that revision may be saved. */
  readonly compared?: { readonly preview: Preview; readonly revision: string } | undefined;
  readonly error?: CallError;
  /** With an `error`, it was the save that failed. */
  readonly isSaving?: boolean | undefined;
}

/** The steps of one review: compare, perhaps compare again with a newer version, and save. */
export function useReview({ application, edits }: Request, firstRevision: string, onSaved: () => void) {
  const [progress, setProgress] = useState<Progress>({});
  const isWaiting = useRef(false);

  async function step(meanwhile: Progress, work: () => Promise<void>): Promise<void> {
    if (isWaiting.current) return;
    isWaiting.current = true;
    setProgress(meanwhile);
    try {
      await work();
    } catch (error) {
      isWaiting.current = false;
      setProgress({ error: error as CallError, isSaving: meanwhile.isSaving });
    }
  }

  const compare = (chooseRevision: () => Promise<string>) =>
    step({}, async () => {
      const revision = await chooseRevision();
      const preview = await call("preview", { application, edits, revision });
      isWaiting.current = false;
      setProgress({ compared: { preview, revision } });
    });

  useEffect(() => void compare(async () => firstRevision), []);

  return {
    ...progress,
    compareWithLatest: () => compare(async () => (await call("state", {})).revision),
    async save(acceptsOwnLoss: boolean) {
      const { compared } = progress;
      if (!compared) return;
      await step({ compared, isSaving: true }, async () => {
        await call("save", { application, edits, revision: compared.revision, acceptsOwnLoss });
        onSaved();
      });
    },
  };
}
