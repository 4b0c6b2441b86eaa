import { useEffect, useRef, useState } from "preact/hooks";
import type { ConsoleState } from "../../api.js";
import { type CallError, call, hasToken, keepToken } from "../call.js";

const POLL_MS = 3000;
/** Each poll keeps the session alive, so a page that nobody uses stops polling, and lets it time out. */
const UNATTENDED_MS = 5 * 60_000;
const SIGNS_OF_USE = ["pointermove", "pointerdown", "keydown", "visibilitychange"];

interface Status {
  readonly state?: ConsoleState | undefined;
  /** Why the last look at the server failed. */
  readonly error?: CallError | undefined;
  /** Set while someone has to log in, with the reason. */
  readonly login?: "needed" | "ended";
}

export interface Connection extends Status {
  refresh(): Promise<void>;
  logOut(): Promise<void>;
}

/** Follows the server's state, so that other people's changes show up. */
export function useConnection(): Connection {
  const [status, setStatus] = useState<Status>({});
  const latest = useRef(0);
  const waiting = useRef(0);

  async function look(isPoll: boolean): Promise<void> {
    const turn = ++latest.current;
    waiting.current++;
    try {
      const state = await call("state", {});
      if (turn !== latest.current) return;
      // An open form keeps the version that it was filled in from, so that its save is refused if that is outdated.
      const isHeld = isPoll && document.querySelector("dialog[open]") !== null;
      setStatus((last) => ({ state: isHeld ? last.state : state }));
    } catch (caught) {
      const error = caught as CallError;
      if (turn === latest.current) setStatus((last) => ({ ...last, error }));
    } finally {
      waiting.current--;
    }
  }

  function leave(login: "needed" | "ended"): void {
    latest.current++;
    keepToken(undefined);
    setStatus((last) => ({ login: last.login ?? login }));
  }

  useEffect(() => {
    if (status.login) return;
    let lastUse = Date.now();
    const poll = () => {
      if (!document.hidden && waiting.current === 0 && Date.now() - lastUse < UNATTENDED_MS) void look(true);
    };
    const noteUse = () => {
      lastUse = Date.now();
    };
    const listening = new AbortController();
    const { signal } = listening;
    const end = () => leave(hasToken() ? "ended" : "needed");
    const timer = setInterval(poll, POLL_MS);
    addEventListener("logged-out", end, { signal });
    for (const sign of SIGNS_OF_USE) document.addEventListener(sign, noteUse, { signal });
    document.addEventListener("visibilitychange", poll, { signal });
    if (!status.state) void look(false);
    return () => {
      clearInterval(timer);
      listening.abort();
    };
  }, [status.login]);

  return {
    ...status,
    refresh: () => look(false),
    // The page forgets the token even if the server cannot be told.
    logOut: () =>
      call("logout", {})
        .catch(() => {})
        .then(() => leave("needed")),
  };
}
