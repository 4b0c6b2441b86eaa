import type { LintRule } from "../rule.js";

export default {
  id: "undefined-reference",
  severity: "error",
  role: "consequence",
  summary: "A bean is used that does not exist at that point",
  explanation: `Lines run in order. Where the application has classes of its own it may supply a bean that no line defines, and
then this is only info; \`[beans]\` in \`.shirorc\` declares such a bean.`,
  before: `[main]
securityManager.cacheManager = $cache
cache = org.apache.shiro.cache.MemoryConstrainedCacheManager
`,
  after: `[main]
cache = org.apache.shiro.cache.MemoryConstrainedCacheManager
securityManager.cacheManager = $cache
`,
  check: (file) =>
    file
      .reported("undefined-reference", "undefined-bean")
      .map((found) => ({ ...found, severity: found.severity === "error" ? "error" : "info" })),
} satisfies LintRule;
