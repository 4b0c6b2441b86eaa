import type { Doubt } from "../../base/answer.js";
import type { ChainStep, FilterConfig, Rule, UrlConfig } from "../config/model.js";
import { match, type Segmented, segment } from "./ant.js";
import { PatternIndex } from "./pattern-index.js";

export type Resolution =
  | { readonly rule: Rule; readonly steps: readonly ChainStep[] }
  /** The rule ends in a slash and matched without it. Shiro looks for a chain of that name, finds none, and throws. */
  | { readonly rule: Rule; readonly steps?: undefined };

/** Finds the filter chain for a path. */
export class ChainResolver {
  readonly caseInsensitive: boolean;
  readonly #rules: readonly Rule[];
  readonly #byPattern: ReadonlyMap<string, Rule>;
  readonly #index: PatternIndex;

  readonly #unordered: Doubt | undefined;

  constructor({ rules, caseInsensitive, unordered }: UrlConfig) {
    this.#unordered = unordered;
    this.caseInsensitive = caseInsensitive;
    this.#rules = rules;
    this.#byPattern = new Map(rules.map((rule) => [rule.pattern, rule]));
    this.#index = new PatternIndex(
      rules.map((rule) => rule.pattern),
      caseInsensitive,
    );
  }

  /** The index of the first rule that matches. */
  firstMatch(path: string): number | undefined {
    return this.#index.first(path)?.place;
  }

  resolve(path: string): Resolution | undefined {
    const found = this.#index.first(path);
    if (!found) return undefined;
    const rule = this.#rules[found.place] as Rule;
    if (this.#unordered && this.#hasRival(rule, path)) {
      const last = rule.steps.at(-1) as ChainStep;
      const step = { ...last, text: rule.chain, args: [], filter: { ...last.filter, kind: this.#unordered } };
      return { rule, steps: [...rule.steps.filter(({ global }) => global), step] };
    }
    if (found.match === "direct" || rule.pattern === "/" || !rule.pattern.endsWith("/"))
      return { rule, steps: rule.steps };
    const namesake = this.#byPattern.get(rule.pattern.slice(0, -1));
    return namesake ? { rule: namesake, steps: this.#withEarlierArguments(namesake, path) } : { rule };
  }

  #hasRival(rule: Rule, path: string): boolean {
    const segmented = segment(path, this.caseInsensitive);
    return this.#rules.some(
      (other, place) => areRivals(rule, other) && match(this.#index.patterns[place] as Segmented, segmented),
    );
  }

  /**
   * Each filter looks the path up again among the rules that name it, and takes the first one's arguments.
   * That is the chain's own rule, unless the chain was reached through an earlier rule's name.
   */
  #withEarlierArguments(rule: Rule, path: string): ChainStep[] {
    const segmented = segment(path, this.caseInsensitive);
    const first = new Map<FilterConfig, ChainStep>();
    for (const [place, { steps }] of this.#rules.entries()) {
      if (!match(this.#index.patterns[place] as Segmented, segmented)) continue;
      for (const step of steps) if (!first.has(step.filter)) first.set(step.filter, step);
    }
    return rule.steps.map((step) => ({ ...step, args: first.get(step.filter)?.args ?? step.args }));
  }
}

/** For rules in an unordered map: whether the order of these two matters. The rule that Shiro adds is always last. */
export function areRivals(rule: Rule, other: Rule): boolean {
  const hasSlash = ({ pattern }: Rule) => /.\/$/.test(pattern);
  return other !== rule && other.at !== undefined && (other.chain !== rule.chain || hasSlash(rule) || hasSlash(other));
}
