// What the reader looks up. Links carry it in the address, so the browser's Back button works.

import { useEffect, useState } from "preact/hooks";

export interface Question {
  /** A user, a role or a URL. */
  readonly find?: string;
  /** The number of a group of users. */
  readonly group?: string;
  readonly method?: string;
  /** Whom the answer for a URL is explained for. `visitor` is the index of a column. */
  readonly user?: string;
  readonly visitor?: string;
}

export function linkTo(question: Question): string {
  return `#${new URLSearchParams({ ...question })}`;
}

export function linkToName(find: string): string {
  return linkTo({ find });
}

export function isUrl(text: string): boolean {
  return /^(\/|https?:\/\/)/i.test(text);
}

function linked(): Question | undefined {
  return location.hash.includes("=") ? Object.fromEntries(new URLSearchParams(location.hash.slice(1))) : undefined;
}

/** `onFollow` is called when a link has changed the question. */
export function useQuestion(onFollow: () => void): [Question, (question: Question) => void] {
  const [question, setQuestion] = useState<Question>(() => linked() ?? {});
  useEffect(() => {
    const follow = () => {
      const next = linked();
      if (!next) return;
      setQuestion(next);
      onFollow();
    };
    follow();
    addEventListener("hashchange", follow);
    return () => removeEventListener("hashchange", follow);
  }, []);
  const change = (next: Question) => {
    // Otherwise the link that was followed last would do nothing a second time.
    if (linked()) history.replaceState(null, "", "#look-up");
    setQuestion(next);
  };
  return [question, change];
}
