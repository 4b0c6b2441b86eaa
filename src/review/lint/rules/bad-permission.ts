import { finalCommaFix } from "../observe.js";
import type { LintRule } from "../rule.js";

export default {
  id: "bad-permission",
  severity: "error",
  role: "consequence",
  summary: "A permission is empty, or has a part of only dividers",
  explanation: "Shiro parses every grant when it starts.",
  before: "[roles]\nstaff = doc:read,\n",
  after: "[roles]\nstaff = doc:read\n",
  *check(file) {
    for (const found of file.reported("bad-permission"))
      yield { ...found, fix: finalCommaFix(file, "roles", found.at) };
  },
} satisfies LintRule;
