import { ifKnown } from "../../../base/answer.js";
import { NOTHING, supposeExactly } from "../../../engine/subjects/suppose.js";
import { follow } from "../redirects.js";
import type { LintRule } from "../rule.js";

export default {
  id: "unauthorized-loop",
  severity: "warning",
  summary: "The page for those who are refused refuses them too",
  explanation: "They are redirected to it without end.",
  before: "[main]\nroles.unauthorizedUrl = /denied\n[urls]\n/login.jsp = authc\n/** = authc, roles[admin]\n",
  after: `[main]
roles.unauthorizedUrl = /denied
[urls]
/login.jsp = authc
/denied = anon
/** = authc, roles[admin]
`,
  *check(file) {
    const pages = new Set(
      file
        .reachedRules()
        .flatMap(({ steps }) => steps.flatMap(({ filter }) => ifKnown(filter.settings.unauthorizedUrl) ?? [])),
    );
    const visitor = { access: supposeExactly(NOTHING), authenticated: true };
    for (const url of [...pages].filter((page) => page.startsWith("/"))) {
      const step = follow(file, url, visitor).loop[0]?.step;
      if (!step) continue;
      yield {
        at: step.at,
        example: { url },
        message: `${step.text} sends those whom it refuses to ${url}, where it refuses them again, without end`,
        remedy: `Put ${url.replace(/\?.*/, "")} = anon above this rule`,
      };
    }
  },
} satisfies LintRule;
