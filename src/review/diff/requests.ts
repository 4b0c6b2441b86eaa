import { Doubt, ifKnown } from "../../base/answer.js";
import { getOrCreate, once } from "../../base/lazy.js";
import type { ChainStep, Rule } from "../../engine/config/model.js";
import { urlOf } from "../../engine/urls/container.js";
import { probesFor } from "../proof/probe-request.js";
import type { RuleRef } from "../proof/regions.js";
import { notUniform, regionsOf, totalSpace } from "../proof/regions.js";
import type { RuleSpace } from "../proof/rule-space.js";
import type { Change, Comparison, Side } from "./changes.js";
import { causeOf, pairsToCompare } from "./pairs.js";
import { ResponseComparer } from "./response-changes.js";
import { ResponseGroups } from "./response-groups.js";
import { chainKey } from "./unseen.js";
import { credentialChanges, NON_ASCII, preflights, spellingsTreatedDifferently } from "./variants.js";

/** Every request whose answer differs. */
export function compareRequests(comparison: Comparison): void {
  const { before, after } = comparison;
  const unseen = [after, before].map(({ engine }) => engine.config.urls).find((urls) => urls instanceof Doubt);
  const [was, is] = [before, after].map(({ document }) => document.spring?.fingerprint);
  const sameSource = was !== undefined && was === is && before.engine.config.traits === after.engine.config.traits;
  if (sameSource) return;
  if (!unseen) new RequestComparison(comparison).run();
  else if (before.engine.config.traits !== after.engine.config.traits || entriesOf(before) !== entriesOf(after))
    comparison.doubt("any request", unseen.reason);
}

function entriesOf({ document }: Side): string {
  return JSON.stringify(
    [...document.sections.values()].map(({ entries }) => [...entries.values()].map(({ key, value }) => [key, value])),
  );
}

class RequestComparison {
  readonly #comparison: Comparison;
  readonly #old: RuleSpace;
  readonly #now: RuleSpace;
  readonly #finder: ResponseComparer;
  readonly #groups: ResponseGroups;
  readonly #credentials = new Map<string, Change>();
  readonly #keys = new Map<Rule, string>();
  /** Whether a chain does the same on both sides. */
  readonly #sameGround: boolean;
  readonly #globalDisguises = once(() => spellingsTreatedDifferently(this.#comparison, "/x"));

  constructor(comparison: Comparison) {
    const [before, after] = [comparison.before.engine.config, comparison.after.engine.config];
    this.#comparison = comparison;
    this.#old = totalSpace(before, comparison.budget);
    this.#now = totalSpace(after, comparison.budget);
    this.#finder = new ResponseComparer(comparison);
    this.#groups = new ResponseGroups(comparison.roster);
    this.#sameGround =
      !this.#old.unordered &&
      !this.#now.unordered &&
      before.traits === after.traits &&
      this.#old.ignoresCase === this.#now.ignoresCase &&
      ifKnown(before.storesSubjects) === ifKnown(after.storesSubjects);
  }

  run(): void {
    const { changes, unknown, sameUnseenRealms } = this.#comparison;
    const samePeople =
      sameUnseenRealms() &&
      unknown.length === 0 &&
      changes.every(({ kind }) => kind !== "role" && kind !== "permission");
    const alike = (was: Rule, is: Rule) => this.#sameChain(was, is) && (samePeople || !asksOfVisitor(is.steps));
    try {
      for (const pair of pairsToCompare(this.#old, this.#now, alike)) this.#comparePair(pair);
    } finally {
      // What was found before the budget ran out is still so.
      for (const change of [...this.#groups.changes(), ...this.#credentials.values()]) changes.push(change);
    }
  }

  #sameChain(was: Rule, is: Rule): boolean {
    const { before, after } = this.#comparison;
    // A final slash can hand a request to another rule, so there the two rules' own chains are not the whole story.
    const handsOn = ({ pattern }: Rule) =>
      /.\/$/.test(pattern) &&
      (was.pattern !== is.pattern ||
        [this.#old, this.#now].some((space) => space.placeOf(pattern.slice(0, -1)) !== undefined));
    const key = (rule: Rule, { document }: Side) => getOrCreate(this.#keys, rule, () => chainKey(rule.steps, document));
    return this.#sameGround && !handsOn(was) && !handsOn(is) && key(was, before) === key(is, after);
  }

  #comparePair(pair: readonly [RuleRef, RuleRef]): void {
    const comparison = this.#comparison;
    const [was, is] = [this.#old.rule(pair[0][1]), this.#now.rule(pair[1][1])];
    const [oldGuards, newGuards] = [guardsOf(was), guardsOf(is)];
    const guardsDiffer =
      chainKey(oldGuards, comparison.before.document) !== chainKey(newGuards, comparison.after.document);
    const asciiDiffers = blocksNonAscii(oldGuards) !== blocksNonAscii(newGuards);
    const allGlobal = [...oldGuards, ...newGuards].every((step) => step.global);

    for (const region of regionsOf(pair, [], asciiDiffers ? [NON_ASCII] : [])) {
      const cause = causeOf(region.rules, this.#old, this.#now);
      const what = `requests for ${cause.text}`;
      const probes = (url?: string) => probesFor(region, comparison.holderIndexes(), {}, url);
      const trySpelling = (name: string, url?: string) => {
        for (const probe of this.#groups.showsSpelling(name) ? [] : probes(url)) {
          for (const flip of this.#finder.changesFor(probe, false, what)) this.#groups.addSpelling(name, flip, probe);
        }
      };
      if (!region.uniform) comparison.doubt(what, notUniform(region));
      if (asciiDiffers && region.special && NON_ASCII.has(region.path)) {
        trySpelling("characters that are not ASCII");
        continue;
      }
      const disguises = !guardsDiffer
        ? []
        : allGlobal
          ? this.#globalDisguises()
          : spellingsTreatedDifferently(comparison, region.path);
      for (const [name, disguise] of disguises) trySpelling(name, disguise(urlOf(region.path)));

      const plain = probes();
      const variesByMethod = plain.some((probe) => probe.parts.method !== "GET");
      let isSame = true;
      for (const probe of [...plain, ...preflights(plain)]) {
        const method = probe.parts.headers ? "CORS preflight" : variesByMethod ? probe.parts.method : undefined;
        for (const flip of this.#finder.changesFor(probe, this.#sameChain(was, is), what)) {
          this.#groups.add(cause, flip, probe, method);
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

function guardsOf({ steps }: Rule): ChainStep[] {
  return steps.filter(({ filter }) => filter.kind === "invalidRequest");
}

function blocksNonAscii(guards: readonly ChainStep[]): boolean {
  return guards.some(({ filter: { settings } }) => settings.enabled && settings.blockNonAscii);
}

function asksOfVisitor(steps: readonly ChainStep[]): boolean {
  return steps.some(({ filter: { kind } }) => kind instanceof Doubt || /^(roles|perms|rest|any|urlPerm)/.test(kind));
}
