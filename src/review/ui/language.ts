// The pages are in English and Chinese. Each screen keeps its own words, in both.

import { createContext } from "preact";
import { useContext } from "preact/hooks";

export type Language = "en" | "zh";

export const LanguageContext = createContext<Language>("en");

export function browserLanguage(): Language {
  return navigator.language.toLowerCase().startsWith("zh") ? "zh" : "en";
}

export function useLanguage(): Language {
  return useContext(LanguageContext);
}

/** Makes a hook that returns the words in the reader's language. It does not compile if the Chinese lacks one. */
export function defineWords<Words>(en: Words, zh: NoInfer<Words>): () => Words {
  return function useWords() {
    return useLanguage() === "zh" ? zh : en;
  };
}

/** `12,345`, which both languages write alike. */
export function number(count: number): string {
  return count.toLocaleString("en");
}

/** `1 user` or `12,345 users`. */
export function counted(count: number, noun: string, several = `${noun}s`): string {
  return `${number(count)} ${count === 1 ? noun : several}`;
}
