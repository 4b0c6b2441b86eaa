import { urlOf } from "../../../engine/urls/container.js";
import type { LintRule } from "../rule.js";

export default {
  id: "final-slash",
  severity: "warning",
  summary: "A pattern ends in a slash",
  explanation: "It covers nothing below the folder, and Shiro answers 500 to the same path without the slash.",
  before: "[urls]\n/docs/ = authc\n",
  after: "[urls]\n/docs/** = authc\n",
  *check(file) {
    for (const { rule, path } of file.reachedRules()) {
      if (rule.pattern === "/" || !rule.pattern.endsWith("/")) continue;
      const url = urlOf(path.replace(/(?<=.)\/$/, ""));
      if (!file.decide(url, undefined).reasons.some(({ code }) => code === "final-slash")) continue;
      yield {
        at: rule.at,
        message: `Shiro answers 500 to ${url}, and this rule covers nothing below it`,
        remedy: `Write ${rule.pattern}** for the folder, or remove the slash for the one page`,
        example: { url },
      };
    }
  },
} satisfies LintRule;
