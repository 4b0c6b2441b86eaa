import { caseFix } from "../observe.js";
import type { LintRule } from "../rule.js";

export default {
  id: "unknown-class",
  severity: "error",
  summary: "This version of Shiro has no such class",
  explanation: `Only names under \`org.apache.shiro\` are checked: the application's own classes are no fault. It may keep
one there too, so a name that is like none of Shiro's is only info.`,
  before: "[main]\nsessions = org.apache.shiro.web.session.mgt.DefaultWebSessionManger\n",
  after: "[main]\nsessions = org.apache.shiro.web.session.mgt.DefaultWebSessionManager\n",
  check: (file) =>
    file.reported("unknown-class").map((found) => ({
      ...found,
      severity: found.severity === "error" ? "error" : "info",
      fix: caseFix(file, found),
    })),
} satisfies LintRule;
