import { useEffect, useState } from "preact/hooks";
import { useWorkspace } from "../context.js";
import { type Draft, editsOf } from "./draft.js";

const PREFIX = "rules ";

function warnOfLoss(event: Event): void {
  if (Object.keys(sessionStorage).some((key) => key.startsWith(PREFIX))) event.preventDefault();
}

/**
 * An application's draft, if it changes anything. The browser's tab keeps it, so it lasts through a visit to another
 * screen, a reload and a new login.
 */
export function useDraft(application: string | undefined): [Draft | undefined, (draft?: Draft) => void] {
  const { config, viewer } = useWorkspace().state;
  const key = PREFIX + JSON.stringify([config, viewer, application]);
  const [draft, setDraft] = useState<Draft | undefined>(
    () => JSON.parse(sessionStorage.getItem(key) ?? "null") ?? undefined,
  );
  // The listener stays when the screen goes, as the draft does.
  useEffect(() => addEventListener("beforeunload", warnOfLoss), []);

  function keep(next?: Draft): void {
    const kept = next && editsOf(next).length > 0 ? next : undefined;
    setDraft(kept);
    if (kept) sessionStorage.setItem(key, JSON.stringify(kept));
    else sessionStorage.removeItem(key);
  }

  return [draft, keep];
}
