import { createContext } from "preact";
import { useContext, useEffect, useLayoutEffect, useState } from "preact/hooks";
import type { Calls, ConsoleState, Edit } from "../api.js";
import { type CallError, call, type Input, type Output } from "./call.js";

/** A change that someone wants to make. */
export interface Request {
  /** What it does, as a heading, such as "Disable bob". */
  readonly title: string;
  readonly application?: string | undefined;
  readonly edits: readonly Edit[];
  /** The revision that a draft was begun on. A form in a dialog needs none, because the page holds still under it. */
  readonly revision?: string | undefined;
}

export interface Workspace {
  readonly state: ConsoleState;
  /** The revision of each result that `useCall` has on the screen. */
  readonly shownRevisions: Map<object, string>;
  /** Shows who would gain and lose access, and resolves to whether the change was then saved. It is the only way to save. */
  review(request: Request): Promise<boolean>;
  /** Says in passing that something was done. */
  announce(text: string): void;
}

export const WorkspaceContext = createContext<Workspace | undefined>(undefined);

export function useWorkspace(): Workspace {
  return useContext(WorkspaceContext) as Workspace;
}

export interface Loading<T> {
  /** The last result, which stays while the next is on its way. */
  readonly data?: T | undefined;
  readonly error?: CallError | undefined;
  /** The revision at which `data` was asked for. */
  readonly revision?: string | undefined;
  readonly isBusy: boolean;
  reload(): void;
}

/**
 * Makes a call, and again when its input or the config changes. A late answer to an earlier input is dropped.
 * While the input is null, there is no call and no result.
 */
export function useCall<Name extends keyof Calls>(name: Name, input: Input<Name> | null): Loading<Output<Name>> {
  const [round, setRound] = useState(0);
  const { state, shownRevisions } = useWorkspace();
  const { revision } = state;
  const key = JSON.stringify([name, input, revision, round]);
  const [last, setLast] = useState<{ key?: string; revision?: string; data?: Output<Name>; error?: CallError }>({});
  useLayoutEffect(() => {
    if (last.revision !== undefined) shownRevisions.set(last, last.revision);
    return () => void shownRevisions.delete(last);
  }, [last]);
  useEffect(() => {
    if (input === null) return setLast({ key });
    let isWanted = true;
    call(name, input).then(
      (data) => isWanted && setLast({ key, revision, data }),
      (error: CallError) => isWanted && setLast({ key, error }),
    );
    return () => {
      isWanted = false;
    };
  }, [key]);
  return { ...last, isBusy: last.key !== key, reload: () => setRound(round + 1) };
}
