import { caseFix } from "../observe.js";
import type { LintRule } from "../rule.js";

export default {
  id: "unknown-property",
  severity: "error",
  role: "consequence",
  summary: "A bean of Shiro has no such property",
  explanation: "Names are case-sensitive, and a nested property must exist on the class that is there at that point.",
  before: "[main]\nauthc.loginURL = /login\n",
  after: "[main]\nauthc.loginUrl = /login\n",
  check: (file) => file.reported("unknown-property").map((found) => ({ ...found, fix: caseFix(file, found) })),
} satisfies LintRule;
