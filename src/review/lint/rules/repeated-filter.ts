import { parseChain } from "../../../engine/config/chain-syntax.js";
import type { ChainStep } from "../../../engine/config/model.js";
import { withLeak } from "../observe.js";
import type { LintRule } from "../rule.js";

export default {
  id: "repeated-filter",
  severity: "warning",
  summary: "A chain names one filter twice",
  explanation: `A filter keeps one list of arguments for a pattern: the last. It is an error when that lets in someone
whom the first would refuse.`,
  before: "[urls]\n/** = authc, roles[admin], roles[staff]\n",
  after: "[urls]\n/** = authc, roles[admin, staff]\n",
  *check(file) {
    for (const placed of file.rules()) {
      const { steps, entry } = placed;
      const repeat = steps.findLastIndex((step, i) => steps.findIndex((other) => other.filter === step.filter) < i);
      if (repeat < 0) continue;
      const items = parseChain(entry.value);
      const { filter, text, at } = steps[repeat] as ChainStep;
      const asWritten = steps.map((step, i) => ({ ...step, args: items[i]?.args ?? [] }));
      const all = [...new Set(items.filter(({ name }) => name === filter.name).flatMap(({ args }) => args ?? []))];
      const message = `${filter.name} is in this chain more than once, and Shiro runs it each time as ${text}`;
      const remedy = all.length > 1 ? `Write ${filter.name}[${all.join(", ")}] once to need them all` : "Name it once";
      yield withLeak({ at, message, remedy }, file.leakAgainst(placed, asWritten));
    }
  },
} satisfies LintRule;
