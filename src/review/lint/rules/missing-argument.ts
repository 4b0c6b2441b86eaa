import { stepsOf, withLeak } from "../observe.js";
import type { LintRule } from "../rule.js";

export default {
  id: "missing-argument",
  severity: "warning",
  summary: "roles, perms or rest has no argument",
  explanation: `With nothing to ask for, it lets in everyone, anonymous included. It is an error when nothing else in
the chain needs a login.`,
  before: "[urls]\n/admin/** = authc, roles\n",
  after: "[urls]\n/admin/** = authc, roles[admin]\n",
  *check(file) {
    for (const { placed, step } of stepsOf(file, "roles", "perms", "rest")) {
      const { name } = step.filter;
      if (step.args.length > 0 || file.config.filterBeans.get(name)) continue;
      const found = {
        at: step.at,
        message: `${name} with no argument checks nothing`,
        remedy: `Write ${name}[…] with what is needed`,
      };
      const leak = file.leakAgainst(placed, [...placed.steps, ...file.chainOf(placed.entry, "user")]);
      yield withLeak(found, leak);
    }
  },
} satisfies LintRule;
