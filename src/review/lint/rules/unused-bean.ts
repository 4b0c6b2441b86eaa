import { isReferred } from "../observe.js";
import type { LintRule } from "../rule.js";

const PARTS: readonly (readonly [type: string, remedy: string])[] = [
  ["CredentialsMatcher", "Set the realm's credentialsMatcher = $, or remove it"],
  ["PasswordService", "Set the matcher's passwordService = $, or remove it"],
  ["HashService", "Set the password service's hashService = $, or remove it"],
  ["PermissionResolver", "Set the realm's permissionResolver = $, or remove it"],
  ["AuthenticationStrategy", "Set securityManager.authenticator.authenticationStrategy = $, or remove it"],
  ["DefaultWebSessionManager", "Set securityManager.sessionManager = $, or remove it"],
  ["RegExPatternMatcher", "Remove it, and write Ant patterns"],
];

export default {
  id: "unused-bean",
  severity: "warning",
  summary: "A matcher or another part is defined but never used",
  explanation: `Defining a bean does not wire it: something must refer to it. For a matcher that only compares clear
text, as every realm does anyway, it is info.`,
  before: "[main]\nmatcher = org.apache.shiro.authc.credential.PasswordMatcher\n[users]\nann = tr0ub4dor\n",
  after: `[main]
matcher = org.apache.shiro.authc.credential.PasswordMatcher
iniRealm.credentialsMatcher = $matcher
[users]
ann = $shiro2$2y$10$3Th5th6CmceMgAOcLVrS9.Yvp7wPr3sk.cn9Ge0fPVOv3vqWmklOe
`,
  *check(file) {
    for (const entry of file.entries("main")) {
      const bean = entry.key.includes(".") ? undefined : file.beans.get(entry.key);
      const [, remedy] =
        PARTS.find(
          ([type]) => bean?.is(type) || (type === "CredentialsMatcher" && bean?.origin.className.endsWith(type)),
        ) ?? [];
      if (!bean || !remedy || isReferred(file, bean.name)) continue;
      const harmless = bean.stock?.name.endsWith(".SimpleCredentialsMatcher");
      yield {
        at: entry,
        severity: harmless ? "info" : "warning",
        message: `nothing refers to ${bean.name}, so it has no effect`,
        remedy: remedy.replace("$", `$$${bean.name}`),
      };
    }
  },
} satisfies LintRule;
