import { useEffect } from "preact/hooks";
import { defineWords } from "../../../../review/ui/language.js";

const useWords = defineWords({ product: "Shiro Console" }, { product: "Shiro 控制台" });

export function Brand() {
  return (
    <span class="brand">
      <svg viewBox="0 0 28 28" aria-hidden="true">
        <rect width="28" height="28" rx="7" fill="currentColor" />
        <path d="M14 7a4 4 0 0 0-1.8 7.6L11 21h6l-1.2-6.4A4 4 0 0 0 14 7z" fill="#fff" />
      </svg>
      {useWords().product}
    </span>
  );
}

/** Names the browser's tab, with the most specific part first. */
export function useTitle(...parts: (string | undefined)[]): void {
  const title = [...parts, useWords().product].filter(Boolean).join(" · ");
  useEffect(() => {
    document.title = title;
  }, [title]);
}
