import { onceInEffect } from "../observe.js";
import type { LintRule } from "../rule.js";

export default {
  id: "ignored-line",
  severity: "warning",
  summary: "Shiro ignores a line",
  explanation: `It skips the lines before the first header when there is a \`[main]\`, a read-only property, and a
\`shiro.*\` property that no bean so far has.`,
  before: "[main]\nshiro.loginURL = /login\n",
  after: "[main]\nshiro.loginUrl = /login\n",
  check: (file) => file.reported("ignored-lines", "ignored-property").map(onceInEffect),
} satisfies LintRule;
