import { useEffect, useState } from "preact/hooks";
import type { Rules } from "../../api.js";
import { type Loading, useCall, useWorkspace } from "../context.js";
import { type Draft, editsOf } from "./draft.js";

const NO_RULES: Rules = { rules: [], findings: [], upstreams: [], unknown: [] };
const MOVING_PAUSE_MS = 200;

/** The server knows of an application only once it has a rule. */
export function useSavedRules(application: string | undefined): Loading<Rules> & { readonly isNew: boolean } {
  const { applications, takesApplications, revision } = useWorkspace().state;
  const isNew = takesApplications && application !== undefined && !applications.includes(application);
  const saved = useCall("rules", isNew ? null : { application });
  return isNew ? { ...saved, data: NO_RULES, revision, isNew } : { ...saved, isNew };
}

/** The rules as a draft would leave them. It waits for a pause, since a key that is held down makes many drafts. */
export function useStagedRules(application: string | undefined, draft: Draft | undefined): Loading<Rules> {
  const [settled, setSettled] = useState(draft);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(draft), MOVING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [draft]);
  const staged = useCall("rules", draft && settled ? { application, edits: editsOf(settled) } : null);
  return { ...staged, isBusy: staged.isBusy || settled !== draft };
}
