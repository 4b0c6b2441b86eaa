import { SECTIONS } from "../../../engine/config/build.js";
import type { Entry } from "../../../engine/ini/entry.js";
import { editAt, safeFix, withLeak } from "../observe.js";
import type { LintRule } from "../rule.js";

export default {
  id: "repeated-key",
  severity: "warning",
  role: "consequence",
  summary: "A key is set twice, or a pattern is put twice",
  explanation: `Shiro keeps the first place and takes the last value. It is an error when that opens a path which the
earlier rule guards, and info when both values are the same.`,
  before: "[urls]\n/** = authc\n/** = anon\n",
  after: "[urls]\n/** = authc\n",
  *check(file) {
    for (const { name, entries, overridden = [] } of file.document.sections.values()) {
      for (const earlier of SECTIONS.has(name) || name === "" ? overridden : []) {
        const at = entries.get(earlier.key) as Entry;
        const again = `${at.key} is also on line ${earlier.line}`;
        if (earlier.value === at.value) {
          const removal = at.folds ? undefined : editAt({ line: at.line, column: 1 }, Number.POSITIVE_INFINITY, "");
          const fix =
            overridden.filter(({ key }) => key === at.key).length === 1
              ? safeFix("remove the repeat", removal)
              : undefined;
          yield { at, severity: "info", message: `${again}, with the same value`, remedy: "Remove this line", fix };
          continue;
        }
        const message = `${again}: Shiro takes this value, in that line's place`;
        const found = { at, message, remedy: "Keep one of the two lines", related: [earlier] };
        yield withLeak(found, name === "urls" ? file.leakPast(earlier) : undefined);
      }
    }
  },
} satisfies LintRule;
