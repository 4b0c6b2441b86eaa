import { showRole } from "../../../base/secrets.js";
import { didYouMean, probablyMeant } from "../../../base/suggest.js";
import { stepsOf } from "../observe.js";
import type { LintRule } from "../rule.js";

export default {
  id: "undefined-role",
  severity: "warning",
  role: "consequence",
  summary: "A role is neither defined nor held",
  explanation: `In a chain nobody can pass it. On a user's line it grants nothing: that is a warning when it is close
to another role's name, and otherwise info. The rule is quiet when there are accounts that we cannot see.`,
  before: "[users]\nbob = pw, staff\n[urls]\n/** = authc, roles[staf]\n",
  after: "[users]\nbob = pw, staff\n[urls]\n/** = authc, roles[staff]\n",
  *check(file) {
    const { complete, members, definedRoles, namedInRules } = file.accounts();
    if (!complete) return;
    const roles = new Set([...definedRoles(), ...members().keys()]);
    for (const { step } of stepsOf(file, "roles", "anyRole")) {
      for (const role of step.args.filter((arg) => !roles.has(arg))) {
        yield {
          at: step.at,
          message: `role ${role} is not defined, and nobody has it`,
          remedy: didYouMean(role, roles, "Give it to a user, or correct the name"),
        };
      }
    }
    for (const [role, [first]] of members()) {
      if (definedRoles().has(role) || namedInRules().has(role) || role === "" || /^[mtp]=\d/.test(role)) continue;
      // Names such as role1 and role2 are close on purpose.
      const meant = [probablyMeant(role, definedRoles())].find(
        (name) => name?.replace(/\d/g, "") !== role.replace(/\d/g, ""),
      );
      yield {
        at: first?.at,
        severity: meant ? "warning" : "info",
        message: `role ${showRole(role)} is not defined, so it grants no permission`,
        remedy: meant
          ? `Did you mean ${meant}?`
          : "Define it under [roles], unless the application only asks for the role",
      };
    }
  },
} satisfies LintRule;
