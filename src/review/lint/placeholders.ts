/** What template engines and build tools fill in. */
export const TEMPLATE_MARKER =
  /\{\{.*?\}\}|\{%.*?%\}|<%.*?%>|#\{[\w.]+\}|(?<![\w@])@[a-z][\w.-]{2,}@(?![\w@])|%[A-Z]+_[A-Z_]+%|(?<=^|=\s{0,9})(%[A-Z]+%|@\w+@|\$\(\w+\))(?=\s*(,|$))/;
/** What Shiro fills in, but only in [main], and what a shell would. */
export const VARIABLE = /\$\{[^}]+\}|(?<![\w$])\$[A-Z]+_[A-Z_]+\b(?!\$)/;

export function hasPlaceholder(text: string): boolean {
  return TEMPLATE_MARKER.test(text) || VARIABLE.test(text);
}
