// Lists of any length. On the screen they grow on request. On paper they end at a limit, and say so.

import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { defineWords, number } from "../../ui/language.js";

const useWords = defineWords(
  {
    more: (count: number) => `Show more (${number(count)} left)`,
    unprinted: (count: number) =>
      `${number(count)} more ${count === 1 ? "is" : "are"} not printed. The HTML file has them.`,
  },
  {
    more: (count) => `显示更多（还有 ${number(count)} 项）`,
    unprinted: (count) => `另有 ${number(count)} 项未打印，请查看 HTML 文件。`,
  },
);

interface FoldedProps<T> {
  readonly items: readonly T[];
  readonly onScreen: number;
  readonly onPaper?: number;
  /** Gets the items that are on the screen or on paper, and the class that each must have. */
  children(shown: readonly T[], classOf: (index: number) => string | undefined): ComponentChildren;
}

export function Folded<T>({ items, onScreen, onPaper = onScreen, children }: FoldedProps<T>) {
  const words = useWords();
  const [most, setMost] = useState(onScreen);
  const printed = Math.max(most, onPaper);
  return (
    <>
      {children(items.slice(0, printed), (index) => (index < most ? undefined : "print-only"))}
      {items.length > most && (
        <p class="no-print">
          <button type="button" onClick={() => setMost(Math.max(25, most * 3))}>
            {words.more(items.length - most)}
          </button>
        </p>
      )}
      {items.length > printed && <p class="print-only left-out">{words.unprinted(items.length - printed)}</p>}
    </>
  );
}

interface TableProps<T> extends Omit<FoldedProps<T>, "children"> {
  readonly headings: readonly string[];
  /** The cells of an item's row. The first is its heading. */
  cells(item: T, index: number): readonly ComponentChildren[];
}

export function Table<T>({ headings, cells, ...folded }: TableProps<T>) {
  if (folded.items.length === 0) return null;
  return (
    <Folded {...folded}>
      {(shown, classOf) => (
        <table class={`of-${headings.length}`}>
          <thead>
            <tr>
              {headings.map((heading) => (
                <th key={heading} scope="col">
                  {heading}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {shown.map((item, index) => {
              const [first, ...others] = cells(item, index);
              return (
                <tr key={index} class={classOf(index)}>
                  <th scope="row">{first}</th>
                  {others.map((cell, i) => (
                    <td key={i} data-heading={headings[i + 1]}>
                      {cell}
                    </td>
                  ))}
                </tr>
              );
            })}
          </tbody>
        </table>
      )}
    </Folded>
  );
}

/** Short statements, one below the other. */
export function Lines<T>({ line, ...folded }: Omit<FoldedProps<T>, "children"> & { line(item: T): ComponentChildren }) {
  return (
    <Folded {...folded}>
      {(shown, classOf) => (
        <ul class="statements">
          {shown.map((item, index) => (
            <li key={index} class={classOf(index)}>
              {line(item)}
            </li>
          ))}
        </ul>
      )}
    </Folded>
  );
}
