import { defineWords, number } from "./language.js";

const useWords = defineWords(
  {
    previous: "Previous",
    next: "Next",
    range: (from: string, to: string, total: string) => `${from}–${to} of ${total}`,
  },
  { previous: "上一页", next: "下一页", range: (from, to, total) => `第 ${from}–${to} 项，共 ${total} 项` },
);

interface PagerProps {
  readonly offset: number;
  readonly size: number;
  readonly total: number;
  onChange(offset: number): void;
}

export function Pager({ offset, size, total, onChange }: PagerProps) {
  const words = useWords();
  if (total <= size) return null;
  return (
    <div class="pager no-print">
      <span class="muted">
        {words.range(number(offset + 1), number(Math.min(offset + size, total)), number(total))}
      </span>
      <button type="button" disabled={offset === 0} onClick={() => onChange(Math.max(0, offset - size))}>
        {words.previous}
      </button>
      <button type="button" disabled={offset + size >= total} onClick={() => onChange(offset + size)}>
        {words.next}
      </button>
    </div>
  );
}
