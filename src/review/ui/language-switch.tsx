import { useEffect } from "preact/hooks";
import { type Language, useLanguage } from "./language.js";

/** A button that names the other language in that language. It also tells the browser which one the page is in. */
export function LanguageSwitch({ onChange }: { onChange(language: Language): void }) {
  const language = useLanguage();
  const other = language === "en" ? "zh" : "en";
  useEffect(() => {
    document.documentElement.lang = language === "zh" ? "zh-Hans" : "en";
  }, [language]);
  return (
    <button type="button" class="quiet no-print" lang={other} onClick={() => onChange(other)}>
      {other === "zh" ? "中文" : "English"}
    </button>
  );
}
