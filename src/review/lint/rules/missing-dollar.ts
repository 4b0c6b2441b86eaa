import { splitList } from "../../../engine/ini/list.js";
import { editValue, entryAt, safeFix } from "../observe.js";
import type { LintRule } from "../rule.js";

export default {
  id: "missing-dollar",
  severity: "error",
  role: "consequence",
  summary: "A reference lacks its $",
  explanation: "Without the `$` the name is only text, which Shiro cannot turn into a bean.",
  before: `[main]
cache = org.apache.shiro.cache.MemoryConstrainedCacheManager
securityManager.cacheManager = cache
`,
  after: `[main]
cache = org.apache.shiro.cache.MemoryConstrainedCacheManager
securityManager.cacheManager = $cache
`,
  *check(file) {
    for (const found of file.reported("missing-dollar")) {
      const entry = entryAt(file, "main", found.at);
      const bare = splitList(entry?.value ?? "").filter(({ text }) => !text.startsWith("$"));
      const certain = entry && bare.length > 0 && bare.every(({ text }) => file.beans.has(text));
      const edits = certain ? bare.map(({ offset }) => editValue(entry, offset, offset, "$")) : [undefined];
      yield { ...found, fix: safeFix("add the $", ...edits) };
    }
  },
} satisfies LintRule;
