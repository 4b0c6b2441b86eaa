import type { LintRule } from "../rule.js";

export default {
  id: "space-in-permission",
  severity: "warning",
  role: "consequence",
  summary: "A space inside a permission counts",
  explanation: "`doc:read, write` in quotes grants ` write`, with its space. A space between plain words is only info.",
  before: '[roles]\nstaff = "doc:read, write"\n',
  after: '[roles]\nstaff = "doc:read,write"\n',
  *check(file) {
    for (const { at, text } of file
      .accounts()
      .roleLines()
      .flatMap(({ grants }) => grants)) {
      const besideDivider = /\s[:,]|[:,]\s/.test(text);
      const lacksComma = /:\S*\s+\S*:/.test(text);
      if (!/\s/.test(text)) continue;
      const remedy = besideDivider
        ? `Write ${text.replace(/\s*([:,])\s*/g, "$1")}`
        : "Put a comma between two permissions";
      yield {
        at,
        severity: besideDivider || lacksComma ? "warning" : "info",
        message: `the spaces in "${text}" are part of its names`,
        remedy,
      };
    }
  },
} satisfies LintRule;
