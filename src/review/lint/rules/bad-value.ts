import { caseFix } from "../observe.js";
import type { LintRule } from "../rule.js";

export default {
  id: "bad-value",
  severity: "error",
  role: "consequence",
  summary: "A value does not suit its property",
  explanation:
    "A key without a dot makes a bean, and takes a class name. Any other takes what the type of the property allows.",
  before: "[main]\nsecurityManager.sessionMode = cookie\n",
  after: "[main]\nsecurityManager.sessionMode = native\n",
  check: (file) =>
    file
      .reported("bad-value", "wrong-type", "not-a-class", "missing-resource", "variable-loop")
      .map((found) => ({ ...found, fix: caseFix(file, found) })),
} satisfies LintRule;
