import { urlOf } from "../../../engine/urls/container.js";
import { findPath } from "../../proof/find-path.js";
import { PathSet } from "../../proof/path-set.js";
import type { LintRule } from "../rule.js";

export default {
  id: "no-catch-all",
  severity: "warning",
  role: "consequence",
  summary: "Paths that no rule matches are left open",
  explanation: `On Shiro 1 and 2 a page that is added later is public until someone writes its rule. It is info on
Shiro 3, where such a path needs a login, and for a file with no \`[urls]\`.`,
  before: "[urls]\n/account/** = authc\n",
  after: "[urls]\n/account/** = authc\n/** = authc\n",
  *check(file) {
    const space = file.space();
    if (
      !space ||
      file.hasComputedRules ||
      file
        .reported("unknown-section", "text-after-header", "dangling-continuation")
        .some(({ at }) => /url|\/\*\*/i.test(file.lineText(at.line)))
    )
      return;
    const last = file.rules().at(-1);
    const path = findPath(
      [new PathSet("/**", false)],
      file.rules().map(({ place }) => space.set(place)),
      file.budget,
    );
    if (path === undefined || (!last && file.faults.length > 0)) return;
    const url = urlOf(path);
    const open = file.decide(url, undefined).verdict === "allow";
    const outcome = open ? "is open to anyone" : "is open to anyone who is logged in";
    yield {
      at: last?.rule.at,
      severity: last && open ? "warning" : "info",
      example: { url },
      message: last
        ? `a path that no rule matches, such as ${url}, ${outcome}`
        : `there are no [urls]: in a web application every path ${outcome}`,
      remedy: "End the rules with /** = authc, or with /** = anon if that is meant",
    };
  },
} satisfies LintRule;
