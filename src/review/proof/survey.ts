import type { Budget } from "../../base/budget.js";
import { once } from "../../base/lazy.js";
import type { Rule } from "../../engine/config/model.js";
import type { Engine } from "../../engine/subjects/engine.js";
import { evaluatorOf, type Ruling } from "../../engine/urls/evaluator.js";
import type { Visitor } from "../../engine/urls/filters/filter.js";
import { budgetFor } from "./budget.js";
import { HolderIndex } from "./holder-index.js";
import { needsOfConfig } from "./needs.js";
import type { FixedParts, ProbeRequest } from "./probe-request.js";
import { probesFor } from "./probe-request.js";
import type { Region } from "./regions.js";
import { regionsOf, totalSpace } from "./regions.js";
import { methodUsesOf } from "./request-variants.js";
import { routeProbes } from "./route-probes.js";
import { RouteSpace } from "./route-space.js";

export interface SurveyedRule {
  readonly rule: Rule;
  readonly probes: readonly ProbeRequest[];
}

/** One config, ready for questions about all its paths and people. */
export class Survey {
  readonly engine: Engine;
  readonly budget: Budget;

  constructor(engine: Engine) {
    this.engine = engine;
    this.budget = budgetFor([engine]);
  }

  readonly users = once(() => HolderIndex.ofUsers(this.engine));
  readonly roles = once(() => HolderIndex.ofRoles(this.engine));
  readonly space = once(() => totalSpace(this.engine.config, this.budget));
  readonly #routes = once(() => {
    const { application } = this.engine.config;
    return application && new RouteSpace([application], this.budget);
  });

  /** Every permission that a role is granted or that a chain or annotation asks for, in lower case. */
  readonly permissionsNamed = once(() => {
    const granted = this.roles()
      .grants()
      .map(({ text }) => text);
    return new Set([...granted, ...needsOfConfig(this.engine.config).permissions].map((text) => text.toLowerCase()));
  });

  readonly #regions = once(() => {
    const space = this.space();
    return [...space.rules.keys()].flatMap((place) => regionsOf([[space, place]]));
  });

  /** The rules that some request reaches, in order. */
  readonly rules = once((): SurveyedRule[] => {
    const regions = new Map(this.space().rules.map((rule): [Rule, Region[]] => [rule, []]));
    for (const region of this.#regions()) regions.get(region.rules[0] as Rule)?.push(region);
    return [...regions].flatMap(([rule, own]) =>
      own.length > 0 ? [{ rule, probes: own.flatMap((region) => this.probes(region)) }] : [],
    );
  });

  /** The requests that get to no rule, because the host keeps them from Shiro's filter. */
  readonly outside = once((): ProbeRequest[] => {
    const rules = new Set(this.space().rules);
    return this.#regions().flatMap((region) => (rules.has(region.rules[0] as Rule) ? [] : this.probes(region)));
  });

  probes(region: Region, pinned?: FixedParts, url?: string): ProbeRequest[] {
    const asksActions = methodUsesOf(region.steps).some(({ kind }) => kind === "action");
    const grants = asksActions ? [this.roles()] : [];
    const routes = this.#routes();
    return routes ? routeProbes(routes, region, grants, pinned, { url }) : probesFor(region, grants, pinned, url);
  }

  decide({ request }: ProbeRequest, visitor: Visitor | undefined): Ruling {
    this.budget.spend(DECISION_STEPS);
    return evaluatorOf(this.engine).decideNow(request, visitor);
  }
}

/** What one run of the evaluator costs of the work budget. */
export const DECISION_STEPS = 20;
