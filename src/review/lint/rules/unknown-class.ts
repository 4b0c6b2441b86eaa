import { caseFix } from "../observe.js";
import type { LintRule } from "../rule.js";

export default {
  id: "unknown-class",
  severity: "error",
  summary: "This version of Shiro has no such class",
  explanation: "Only names under `org.apache.shiro` are checked: the application's own classes are no fault.",
  before: "[main]\nsessions = org.apache.shiro.web.session.mgt.DefaultWebSessionManger\n",
  after: "[main]\nsessions = org.apache.shiro.web.session.mgt.DefaultWebSessionManager\n",
  check: (file) => file.reported("unknown-class").map((found) => ({ ...found, fix: caseFix(file, found) })),
} satisfies LintRule;
