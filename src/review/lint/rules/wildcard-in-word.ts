import type { LintRule } from "../rule.js";

export default {
  id: "wildcard-in-word",
  severity: "warning",
  role: "consequence",
  summary: "* inside a word of a permission is no wildcard",
  explanation: "It works only as a whole part, or a whole item of a list.",
  before: "[roles]\nstaff = doc:read*\n",
  after: "[roles]\nstaff = doc:*\n",
  *check(file) {
    for (const { at, text } of file
      .accounts()
      .roleLines()
      .flatMap(({ grants }) => grants)) {
      const word = text.split(/[:,]/).find((name) => name.includes("*") && name.trim() !== "*");
      if (word !== undefined)
        yield {
          at,
          message: `${word} matches only that very text, star and all`,
          remedy: "Use * alone as a part, or list the names",
        };
    }
  },
} satisfies LintRule;
