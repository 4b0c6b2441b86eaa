import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { defineWords, number } from "../../../review/ui/language.js";

const STEP = 100;

const useWords = defineWords(
  { more: (left: number) => (left > STEP ? `Show ${STEP} more of ${number(left)}` : `Show ${left} more`) },
  { more: (left) => (left > STEP ? `再显示 ${STEP} 项（还有 ${number(left)} 项）` : `显示其余 ${left} 项`) },
);

interface FewProps<T> {
  readonly items: readonly T[];
  readonly first?: number;
  children(shown: readonly T[]): ComponentChildren;
}

/** The start of a list that may be very long, with a button for more. */
export function Few<T>({ items, first = 5, children }: FewProps<T>) {
  const words = useWords();
  const [count, setCount] = useState(first);
  const left = items.length - count;
  // The button would take the room of a single item.
  if (left <= 1) return <>{children(items)}</>;
  return (
    <>
      {children(items.slice(0, count))}
      <button type="button" class="link" onClick={() => setCount(count + STEP)}>
        {words.more(left)}
      </button>
    </>
  );
}
