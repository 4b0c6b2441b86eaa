import { stepsOf } from "../observe.js";
import type { LintRule } from "../rule.js";

export default {
  id: "permissions-lookup-off",
  severity: "warning",
  summary: "A JdbcRealm reads no permissions, though they are asked for",
  explanation: "Until `permissionsLookupEnabled` is set it gives roles only.",
  before: "[main]\ndb = org.apache.shiro.realm.jdbc.JdbcRealm\n[urls]\n/** = authc, perms[doc:read]\n",
  after: `[main]
db = org.apache.shiro.realm.jdbc.JdbcRealm
db.permissionsLookupEnabled = true
[urls]
/** = authc, perms[doc:read]
`,
  *check(file) {
    const [asking] = stepsOf(file, "perms", "rest", "anyPerm", "urlPerm");
    for (const { name, at } of file.engine().activeRealms) {
      const bean = file.beans.get(name);
      const query = bean?.get("permissionsQuery").at;
      if (!bean?.is("JdbcRealm") || bean.flag("permissionsLookupEnabled") !== false || !(asking || query)) continue;
      yield {
        at: bean.get("permissionsLookupEnabled").at ?? at,
        message: `${name} reads no permissions, so ${asking ? `none of its users passes ${asking.step.text}` : "its permissionsQuery is never run"}`,
        remedy: `Set ${name}.permissionsLookupEnabled = true`,
      };
    }
  },
} satisfies LintRule;
