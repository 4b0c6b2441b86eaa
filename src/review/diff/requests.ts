import { Doubt, ifKnown } from "../../base/answer.js";
import { getOrCreate, once } from "../../base/lazy.js";
import type { ChainStep, Rule } from "../../engine/config/model.js";
import { urlOf } from "../../engine/urls/container.js";
import { inputsOf } from "../../engine/urls/filters/registry.js";
import { dependsOnUser } from "../proof/needs.js";
import { probesFor } from "../proof/probe-request.js";
import type { RuleRef } from "../proof/regions.js";
import { notUniform, regionsOf, totalSpace } from "../proof/regions.js";
import type { RuleSpace } from "../proof/rule-space.js";
import type { Change } from "./changes.js";
import type { Comparison } from "./comparison.js";
import { causeOf, pairsToCompare } from "./pairs.js";
import { ResponseComparer } from "./response-changes.js";
import { ResponseGroups } from "./response-groups.js";
import type { Side } from "./side.js";
import { chainKey } from "./unseen.js";
import { credentialChanges, NON_ASCII, preflights, spellingsTreatedDifferently } from "./variants.js";

/** Every request whose answer differs. */
export function compareRequests(comparison: Comparison): void {
  const { before, after } = comparison;
  const unseen = [after, before].map(({ engine }) => engine.config.urls).find((urls) => urls instanceof Doubt);
  const [was, is] = [before, after].map(({ source }) => source.document.spring?.fingerprint);
  const sameSource = was !== undefined && was === is && before.engine.config.traits === after.engine.config.traits;
  if (sameSource) return;
  if (!unseen) new RequestComparison(comparison).run();
  else if (before.engine.config.traits !== after.engine.config.traits || entriesOf(before) !== entriesOf(after))
    comparison.doubt("any request", unseen.reason);
}

function entriesOf({ source: { document } }: Side): string {
  return JSON.stringify(
    [...document.sections.values()].map(({ entries }) => [...entries.values()].map(({ key, value }) => [key, value])),
  );
}

class RequestComparison {
  readonly #comparison: Comparison;
  readonly #old: RuleSpace;
  readonly #now: RuleSpace;
  readonly #comparer: ResponseComparer;
  readonly #groups: ResponseGroups;
  readonly #credentials = new Map<string, Change>();
  readonly #keys = new Map<Rule, string>();
  /** Whether everything outside a chain that affects it is the same, so that equal chains give equal answers. */
  readonly #sameEnvironment: boolean;
  readonly #globalSpellings = once(() => spellingsTreatedDifferently(this.#comparison, "/x"));

  constructor(comparison: Comparison) {
    const [before, after] = [comparison.before.engine.config, comparison.after.engine.config];
    this.#comparison = comparison;
    this.#old = totalSpace(before, comparison.budget);
    this.#now = totalSpace(after, comparison.budget);
    this.#comparer = new ResponseComparer(comparison);
    this.#groups = new ResponseGroups(comparison.roster);
    this.#sameEnvironment =
      !this.#old.unordered &&
      !this.#now.unordered &&
      before.traits === after.traits &&
      this.#old.ignoresCase === this.#now.ignoresCase &&
      ifKnown(before.storesSubjects) === ifKnown(after.storesSubjects);
  }

  run(): void {
    const { changes, unknown, sameUnseenRealms } = this.#comparison;
    const sameHoldings =
      sameUnseenRealms() &&
      unknown.length === 0 &&
      changes.every(({ kind }) => kind !== "role" && kind !== "permission");
    const alike = (was: Rule, is: Rule) => this.#sameChain(was, is) && (sameHoldings || !dependsOnUser(is.steps));
    try {
      for (const pair of pairsToCompare(this.#old, this.#now, alike)) this.#comparePair(pair);
    } finally {
      // The changes that were found before the budget ran out are reported too.
      for (const change of [...this.#groups.changes(), ...this.#credentials.values()]) changes.push(change);
    }
  }

  #sameChain(was: Rule, is: Rule): boolean {
    const { before, after } = this.#comparison;
    // The rule `/a/` hands the path `/a` to the rule `/a`, or fails without one. Equal chains then prove nothing.
    const mayUseOtherChain = ({ pattern }: Rule) =>
      /.\/$/.test(pattern) &&
      (was.pattern !== is.pattern ||
        [this.#old, this.#now].some((space) => space.placeOf(pattern.slice(0, -1)) !== undefined));
    const key = (rule: Rule, { source: { document } }: Side) =>
      getOrCreate(this.#keys, rule, () => chainKey(rule.steps, document));
    return (
      this.#sameEnvironment && !mayUseOtherChain(was) && !mayUseOtherChain(is) && key(was, before) === key(is, after)
    );
  }

  #comparePair(pair: readonly [RuleRef, RuleRef]): void {
    const comparison = this.#comparison;
    const [was, is] = [this.#old.rule(pair[0][1]), this.#now.rule(pair[1][1])];
    const [oldChecks, newChecks] = [spellingChecksOf(was), spellingChecksOf(is)];
    const checksDiffer =
      chainKey(oldChecks, comparison.before.source.document) !== chainKey(newChecks, comparison.after.source.document);
    const asciiDiffers = blocksNonAscii(oldChecks) !== blocksNonAscii(newChecks);
    const allGlobal = [...oldChecks, ...newChecks].every((step) => step.global);

    for (const region of regionsOf(pair, [], asciiDiffers ? [NON_ASCII] : [])) {
      const cause = causeOf(region.rules, this.#old, this.#now);
      const what = `requests for ${cause.text}`;
      const probes = (url?: string) => probesFor(region, comparison.holderIndexes(), {}, url);
      const trySpelling = (name: string, url?: string) => {
        for (const probe of this.#groups.showsSpelling(name) ? [] : probes(url)) {
          for (const change of this.#comparer.changesFor(probe, false, what))
            this.#groups.addSpelling(name, change, probe);
        }
      };
      if (!region.uniform) comparison.doubt(what, notUniform(region));
      if (asciiDiffers && region.special && NON_ASCII.has(region.path)) {
        trySpelling("characters that are not ASCII");
        continue;
      }
      const differing = () =>
        allGlobal ? this.#globalSpellings() : spellingsTreatedDifferently(comparison, region.path);
      const spellings = checksDiffer ? differing() : [];
      for (const [name, respell] of spellings) trySpelling(name, respell(urlOf(region.path)));

      const plain = probes();
      const variesByMethod = plain.some((probe) => probe.parts.method !== "GET");
      let isSame = true;
      for (const probe of [...plain, ...preflights(plain)]) {
        const namedMethod = variesByMethod ? probe.parts.method : undefined;
        const method = probe.parts.headers ? "CORS preflight" : namedMethod;
        for (const change of this.#comparer.changesFor(probe, this.#sameChain(was, is), what)) {
          this.#groups.add(cause, change, probe, method);
          isSame = false;
        }
      }
      for (const message of isSame ? credentialChanges(comparison, plain) : [])
        this.#credentials.set(`${cause.text} ${message}`, {
          direction: "changed",
          kind: "request",
          cause,
          message,
          users: [],
          witness: null,
        });
    }
  }
}

function spellingChecksOf({ steps }: Rule): ChainStep[] {
  return steps.filter((step) => inputsOf(step)?.path === "spelling");
}

function blocksNonAscii(checks: readonly ChainStep[]): boolean {
  return checks.some(({ filter: { settings } }) => settings.enabled && settings.blockNonAscii);
}
