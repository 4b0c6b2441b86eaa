import type { LintRule } from "../rule.js";

export default {
  id: "glued-wildcard",
  severity: "warning",
  summary: "** beside other characters is only *",
  explanation: "`**` crosses slashes only as a whole segment.",
  before: "[urls]\n/admin** = authc\n",
  after: "[urls]\n/admin/** = authc\n",
  *check(file) {
    for (const { rule } of file.rules()) {
      const glued = rule.pattern.split("/").find((piece) => piece.includes("**") && piece !== "**");
      if (glued === undefined) continue;
      const meant = glued
        .replace(/\*{3,}/, "**")
        .replace(/^\*\*(?=.)/, "**/*")
        .replace(/(?<=[^*/])\*\*$/, "/**");
      yield {
        at: rule.at,
        message: `${glued} matches within one segment only, and no deeper path`,
        remedy: `Write ${meant === glued ? "** as a segment of its own" : rule.pattern.replace(glued, meant)}, or a single * if one segment is meant`,
      };
    }
  },
} satisfies LintRule;
