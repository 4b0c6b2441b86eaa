import { commentEdits, isOnlyHeader, onceInEffect, unsafeFix, withLeak } from "../observe.js";
import type { LintRule } from "../rule.js";

export default {
  id: "text-after-header",
  severity: "warning",
  role: "cause",
  summary: "A header with text after it is no header",
  explanation:
    "The lines below it stay in the section above. It is an error when a path is left open that they would guard.",
  before: "[roles]\nadmin = *\n[urls] # rules\n/** = authc\n",
  after: "[roles]\nadmin = *\n# rules\n[urls]\n/** = authc\n",
  *check(file) {
    for (const found of file.reported("text-after-header")) {
      const { line = 0 } = found.at;
      const [header, name = ""] = /^\s*\[\s*(\w+)\s*\](?=\s*[#;])/.exec(file.lineText(line)) ?? [];
      const alone = header === undefined || isOnlyHeader(file, name);
      const remedy = alone
        ? found.remedy
        : `Move the lines below it into the other [${name}], as a second one would replace the first`;
      const fix =
        header && alone
          ? unsafeFix("move the comment above", ...commentEdits(file, line, header.length + 1))
          : undefined;
      yield withLeak(onceInEffect({ ...found, remedy, fix }), file.leakUnder(line));
    }
  },
} satisfies LintRule;
