import { parseChain } from "../../../engine/config/chain-syntax.js";
import { withLeak } from "../observe.js";
import type { LintRule } from "../rule.js";

export default {
  id: "misplaced-line",
  severity: "warning",
  role: "cause",
  summary: "A URL rule is under [users] or [roles]",
  explanation: `Without its \`[urls]\` header a rule becomes a user or a role. It is an error when a path is left open
that it would guard.`,
  before: "[roles]\nadmin = *\n/** = authc\n",
  after: "[roles]\nadmin = *\n[urls]\n/** = authc\n",
  *check(file) {
    const lost = file.reported("text-after-header").map(({ at }) => at.line ?? 0);
    for (const section of ["users", "roles"] as const) {
      for (const entry of file.entries(section)) {
        if (!entry.key.startsWith("/") || !file.config.filterBeans.has(parseChain(entry.value)[0]?.name ?? ""))
          continue;
        if (lost.some((line) => line < entry.line)) continue;
        const message = `Shiro takes this rule for one of the ${section}`;
        yield withLeak({ at: entry, message, remedy: "Put it under [urls]" }, file.leakPast(entry));
      }
    }
  },
} satisfies LintRule;
