import { ifKnown } from "../../../base/answer.js";
import { typicalRecipe } from "../../../engine/credentials/fit.js";
import { schemeFor } from "../../../engine/credentials/scheme.js";
import { weaknesses } from "../../../engine/credentials/weakness.js";
import type { LintRule } from "../rule.js";

export default {
  id: "weak-hash",
  severity: "warning",
  summary: "A hash is quick to crack",
  explanation: `MD5, SHA-1, no salt, under 100,000 iterations, or a low bcrypt or Argon2 cost. Shiro 1's default,
salted SHA-256 × 500,000, is only info.`,
  before: `[main]
matcher = org.apache.shiro.authc.credential.HashedCredentialsMatcher
matcher.hashAlgorithmName = MD5
iniRealm.credentialsMatcher = $matcher
[users]
ann = 8e1843033a0f6ee52e2f618aa8ebbef4
`,
  after: `[main]
matcher = org.apache.shiro.authc.credential.PasswordMatcher
iniRealm.credentialsMatcher = $matcher
[users]
ann = $shiro2$2y$10$3Th5th6CmceMgAOcLVrS9.Yvp7wPr3sk.cn9Ge0fPVOv3vqWmklOe
`,
  *check(file) {
    const remedy = "Use PasswordMatcher, and set new passwords with shiro-cli user passwd";
    for (const { account, expectation, at } of file.accounts().passwords()) {
      if (expectation.kind !== "hash") continue;
      const weak = weaknesses(expectation.recipe);
      if (weak.length > 0) yield { at, message: `${account.name}'s hash is weak: ${weak.join(", ")}`, remedy };
      else if (expectation.recipe.kind === "digest") {
        yield {
          at,
          severity: "info",
          message: `${account.name}'s hash is an iterated digest, which graphics cards crack faster than Argon2`,
          remedy: "On Shiro 2 or later, set the password again",
        };
      }
    }
    // For accounts that we cannot see, the matcher says how they are hashed, though not whether with a salt.
    for (const realm of file.engine().activeRealms) {
      const matcher = realm.kind === "opaque" ? ifKnown(realm.matcher) : undefined;
      const scheme = matcher?.kind === "digest" ? schemeFor(matcher, "random") : undefined;
      const weak = scheme ? weaknesses(typicalRecipe(scheme)) : [];
      if (weak.length > 0)
        yield {
          at: matcher?.at,
          message: `${realm.name}'s hashes are weak: ${weak.join(", ")}`,
          remedy: "Move to PasswordMatcher",
        };
    }
  },
} satisfies LintRule;
