import { apparentHash } from "../../../engine/credentials/formats.js";
import type { LintRule } from "../rule.js";

export default {
  id: "clear-text-password",
  severity: "warning",
  summary: "A password is stored as clear text",
  explanation: "Whoever can read the file can log in.",
  before: "[users]\nann = tr0ub4dor\n",
  after: `[main]
matcher = org.apache.shiro.authc.credential.PasswordMatcher
iniRealm.credentialsMatcher = $matcher
[users]
ann = $shiro2$2y$10$3Th5th6CmceMgAOcLVrS9.Yvp7wPr3sk.cn9Ge0fPVOv3vqWmklOe
`,
  *check(file) {
    for (const { account, expectation, at } of file.accounts().passwords()) {
      if (expectation.kind !== "text" || apparentHash(expectation.text)) continue;
      yield {
        at,
        message: `${account.name}'s password is stored as clear text`,
        remedy: "Run shiro-cli hash --in-place",
      };
    }
  },
} satisfies LintRule;
