import { listed } from "../../../base/answer.js";
import { urlOf } from "../../../engine/urls/container.js";
import { nameRule, withLeak } from "../observe.js";
import type { LintRule } from "../rule.js";

export default {
  id: "unreachable-rule",
  severity: "warning",
  summary: "Earlier rules take every path of a rule",
  explanation: `The first match wins. This is decided exactly, also when it takes several earlier rules. It is an
error when they let in someone whom this rule would refuse.`,
  before: "[urls]\n/** = anon\n/admin/** = authc\n",
  after: "[urls]\n/admin/** = authc\n/** = anon\n",
  *check(file) {
    const space = file.space();
    if (!space || space.unordered) return;
    for (const { place, rule } of file.rules()) {
      if (space.reach(place) !== undefined) continue;
      const takers = space.takers(place);
      const [first] = takers;
      if (!first) continue;
      const earlier = takers
        .map((taken) => taken.place)
        .sort((a, b) => a - b)
        .map((other) => space.rule(other));
      const take = earlier.length === 1 ? "comes first, and takes" : "come first, and between them take";
      const leak = takers.map(({ path }) => file.leakAt(path, rule)).find(Boolean);
      const url = urlOf(first.path);
      const message = `${rule.pattern} is never reached: ${listed(earlier.map(nameRule))} ${take} all its paths${leak ? "" : `, such as ${url}`}`;
      const related = earlier.flatMap(({ at }) => at ?? []);
      yield withLeak({ at: rule.at, message, remedy: "Move it above, or remove it", related, example: { url } }, leak);
    }
  },
} satisfies LintRule;
