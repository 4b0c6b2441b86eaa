import { nameRule, withLeak } from "../observe.js";
import type { LintRule } from "../rule.js";

export default {
  id: "shallow-wildcard",
  severity: "warning",
  summary: "A final * leaves deeper paths to a looser rule",
  explanation: "`*` stops at a slash.",
  before: "[urls]\n/admin/* = authc\n/** = anon\n",
  after: "[urls]\n/admin/** = authc\n/** = anon\n",
  *check(file) {
    const space = file.space();
    for (const { rule, path } of file.reachedRules()) {
      if (!space || !rule.pattern.endsWith("/*")) continue;
      const deeper = `${path.replace(/\/$/, "/x")}/x`;
      const taker = space.rules[space.firstMatch(deeper) ?? -1];
      // A separate rule for the deeper paths shows that the author considered them.
      if (taker?.at && rule.pattern !== "/*" && taker.pattern.startsWith(rule.pattern.slice(0, -1))) continue;
      const leak = file.leakAt(deeper, rule);
      if (!leak) continue;
      const message = `${rule.pattern} stops at the next slash, and deeper paths fall to ${taker ? nameRule(taker) : "no rule"}`;
      yield { ...withLeak({ at: rule.at, message, remedy: `Write ${rule.pattern}*` }, leak), severity: "warning" };
    }
  },
} satisfies LintRule;
