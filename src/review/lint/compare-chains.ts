// What the filters of two chains alone prove about them. Where they prove nothing, the answer is false.

import { Doubt } from "../../base/answer.js";
import type { ChainStep, Rule } from "../../engine/config/model.js";
import { isGlob } from "../../engine/urls/ant.js";

/** Whether it makes no difference which of the two chains the paths of `rule` get. */
export function answersAlike(rule: Rule, other: Rule | undefined): boolean {
  const page = isGlob(rule.pattern) ? undefined : rule.pattern;
  // These filters let everyone through to their own login page.
  const servesPage = ({ filter }: ChainStep) =>
    /^(authc|passThru|user)$/.test(String(filter.kind)) && filter.settings.loginUrl === page;
  // The other way round it does matter: a hidden authc would have handled the form that is posted to the page.
  const [own, others] = [checksOf(rule), checksOf(other).filter((step) => !servesPage(step))];
  return areSame(own, checksOf(other)) || areSame(own, others);
}

/** Whether `rule` refuses every request that `other` refuses, because it runs the same filters, and perhaps more. */
export function isAtLeastAsStrict(rule: Rule, other: Rule): boolean {
  const [own, others] = [checksOf(rule), checksOf(other)];
  // A filter that logs someone in can help them past the filters after it.
  const last = own.findLastIndex((step) => others.some((one) => covers(step, one)));
  const helps = (step: ChainStep, i: number) =>
    (logsInByHeader(step) || step.filter.kind instanceof Doubt) && !(others[i] && covers(step, others[i]));
  return others.every((one) => own.some((step) => covers(step, one))) && !own.slice(0, last + 1).some(helps);
}

export function logsInByHeader({ filter }: ChainStep): boolean {
  return filter.kind === "authcBasic" || filter.kind === "authcBearer";
}

function checksOf(rule: Rule | undefined): ChainStep[] {
  return (rule?.steps ?? []).filter(({ global, filter }) => !global && filter.kind !== "anon");
}

function areSame(a: readonly ChainStep[], b: readonly ChainStep[]): boolean {
  return a.length === b.length && a.every((step, i) => b[i] && covers(step, b[i]) && covers(b[i], step));
}

/** Whether it is the same filter, and asks for at least as much. */
function covers(step: ChainStep, other: ChainStep): boolean {
  if (step.filter !== other.filter) return false;
  const needsAll = step.filter.kind === "roles" || step.filter.kind === "perms";
  return needsAll ? other.args.every((arg) => step.args.includes(arg)) : step.args.join("\n") === other.args.join("\n");
}
