import type { LintRule } from "../rule.js";

export default {
  id: "syntax",
  severity: "error",
  role: "consequence",
  summary: "A line is not a key with a value, or the file has no entries",
  explanation: "Every line that is no comment and no header needs a key and a value. Shiro does not start otherwise.",
  before: "[main]\nauthc.loginUrl =\n",
  after: "[main]\nauthc.loginUrl = /login\n",
  check: (file) => file.reported("missing-value", "empty-file", "bad-definition", "bad-escape"),
} satisfies LintRule;
