import type { LintRule } from "../rule.js";

export default {
  id: "clear-text-under-matcher",
  severity: "warning",
  summary: "A matcher expects a hash, and finds clear text",
  explanation: "The user can never log in.",
  before: `[main]
matcher = org.apache.shiro.authc.credential.PasswordMatcher
iniRealm.credentialsMatcher = $matcher
[users]
ann = tr0ub4dor
`,
  after: `[main]
matcher = org.apache.shiro.authc.credential.PasswordMatcher
iniRealm.credentialsMatcher = $matcher
[users]
ann = $shiro2$2y$10$3Th5th6CmceMgAOcLVrS9.Yvp7wPr3sk.cn9Ge0fPVOv3vqWmklOe
`,
  check: (file) => file.accounts().lockedOut("clear text"),
} satisfies LintRule;
