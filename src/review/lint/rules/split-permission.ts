import { looksLikeAction, stepsOf } from "../observe.js";
import type { LintRule } from "../rule.js";

export default {
  id: "split-permission",
  severity: "warning",
  role: "cause",
  summary: "perms splits a permission at its comma",
  explanation: "Quotes around a lone argument do not keep it whole. They do beside a second quoted one.",
  before: '[urls]\n/** = authc, perms["doc:read,edit"]\n',
  after: "[urls]\n/** = authc, perms[doc:read, doc:edit]\n",
  *check(file) {
    for (const { step } of stepsOf(file, "perms")) {
      const index = step.args.findIndex(
        (arg, i) =>
          step.args[i - 1]?.includes(":") &&
          (looksLikeAction(arg) || (!arg.includes(":") && step.text.includes(`,${arg}`))),
      );
      const [before, piece] = [step.args[index - 1], step.args[index]];
      if (before === undefined || piece === undefined) continue;
      yield {
        at: step.at,
        message: `Shiro asks for two permissions here: ${before}, and ${piece} by itself`,
        remedy: `Write each one in full, such as ${before}, ${before.replace(/[^:]*$/, piece)}`,
      };
    }
  },
} satisfies LintRule;
