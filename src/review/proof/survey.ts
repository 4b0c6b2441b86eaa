// Works out which requests of a rule a visitor gets through.

import type { Verdict } from "../../base/answer.js";
import { ifKnown, listed } from "../../base/answer.js";
import { Budget } from "../../base/budget.js";
import { once } from "../../base/lazy.js";
import type { Rule } from "../../engine/config/model.js";
import type { Engine } from "../../engine/subjects/engine.js";
import { urlOf } from "../../engine/urls/container.js";
import type { Decision } from "../../engine/urls/decision.js";
import { evaluatorOf } from "../../engine/urls/evaluator.js";
import type { Visitor } from "../../engine/urls/filters/filter.js";
import { HolderIndex } from "./holder-index.js";
import { needsOf } from "./needs.js";
import type { FixedParts, ProbeRequest } from "./probe-request.js";
import { probesFor } from "./probe-request.js";
import type { Region } from "./regions.js";
import { notUniform, regionsOf, totalSpace } from "./regions.js";
import { methodUsesOf, OTHER_METHOD } from "./request-variants.js";

export type Extent = "allow" | "partly" | "deny" | "unknown";

/** How much of a rule someone gets through. */
export interface Reach {
  readonly extent: Extent;
  /** The conditions for getting in, as phrases such as `GET, HEAD` or `over https`. */
  readonly only: readonly string[];
  /** A request that gets in, or else one that shows why none does. */
  readonly probe: ProbeRequest;
  readonly decision: Decision;
}

export interface SurveyedRule {
  readonly rule: Rule;
  readonly probes: readonly ProbeRequest[];
}

/** One config, ready for questions about all its paths and people. */
export class Survey {
  readonly engine: Engine;
  readonly budget = new Budget();

  constructor(engine: Engine) {
    this.engine = engine;
  }

  readonly users = once(() => HolderIndex.ofUsers(this.engine));
  readonly roles = once(() => HolderIndex.ofRoles(this.engine));
  readonly space = once(() => totalSpace(this.engine.config, this.budget));

  /** Every permission that a role is granted or a chain asks for, in lower case. */
  readonly permissionsNamed = once(() => {
    const asked = (ifKnown(this.engine.config.urls)?.rules ?? []).flatMap(
      ({ steps }) => needsOf(steps, "GET").permissions,
    );
    return new Set(
      [
        ...this.roles()
          .grants()
          .map(({ text }) => text),
        ...asked,
      ].map((text) => text.toLowerCase()),
    );
  });

  /** The rules that some request reaches, in order. */
  readonly rules = once((): SurveyedRule[] => {
    const space = this.space();
    const regions = new Map(space.rules.map((rule): [Rule, Region[]] => [rule, []]));
    for (const place of space.rules.keys())
      for (const region of regionsOf([[space, place]])) regions.get(region.rules[0] as Rule)?.push(region);
    return [...regions].flatMap(([rule, own]) =>
      own.length > 0 ? [{ rule, probes: own.flatMap((region) => this.probes(region)) }] : [],
    );
  });

  probes(region: Region, pinned?: FixedParts, url?: string): ProbeRequest[] {
    const asksActions = methodUsesOf(region.steps).some(({ kind }) => kind === "action");
    return probesFor(region, asksActions ? [this.roles()] : [], pinned, url);
  }

  decide({ request }: ProbeRequest, visitor: Visitor | undefined): Decision {
    this.budget.spend(DECISION_STEPS);
    return evaluatorOf(this.engine).decideNow(request, visitor);
  }

  reach(probes: readonly ProbeRequest[], visitor: Visitor | undefined): Reach {
    const results = probes.map((probe) => ({ probe, decision: this.decide(probe, visitor) }));
    const having = (verdict: Verdict) => results.filter(({ decision }) => decision.verdict === verdict);
    const allowed = having("allow");
    const varying = results.find(({ probe }) => !probe.region.uniform && visitor);
    const doubtful =
      having("unknown")[0] ??
      (varying && {
        ...varying,
        decision: { verdict: "unknown" as const, reasons: [notUniform(varying.probe.region)] },
      });
    if (doubtful) return { ...doubtful, extent: "unknown", only: [] };
    // To explain a refusal, prefer any other response to a redirect to https, which only delays the real answer.
    const telling = results.find(({ decision }) => !/^https?:/.test(decision.location ?? "")) ?? results[0];
    const [first] = allowed;
    if (!first) return { ...(telling as (typeof results)[number]), extent: "deny", only: [] };

    const valuesOf = (list: typeof results, read: (probe: ProbeRequest) => string) => [
      ...new Set(list.map(({ probe }) => read(probe))),
    ];
    const limit = (read: (probe: ProbeRequest) => string) => {
      const some = valuesOf(allowed, read);
      return some.length < valuesOf(results, read).length ? some : undefined;
    };
    const paths =
      allowed.every(({ probe }) => probe.region.special) &&
      limit((probe) => urlOf(probe.region.path).replace(/(?<=.)\/$/, ""));
    const methods = limit((probe) => probe.parts.method);
    const origins = limit(({ request }) => (request.secure ? "https" : `port ${request.port}`));
    const addresses = limit((probe) => probe.parts.ip ?? "127.0.0.1");
    const only = [
      ...(paths ? [listed(paths)] : []),
      ...(methods ? [listed(methods.map((method) => (method === OTHER_METHOD ? "unusual methods" : method)))] : []),
      ...(origins ? [`over ${origins.join(" or ")}`] : []),
      ...(addresses ? [`from addresses such as ${addresses[0]}`] : []),
    ];
    return { ...first, extent: paths || methods || addresses ? "partly" : "allow", only };
  }
}

/** What one run of the evaluator costs of the work budget. */
export const DECISION_STEPS = 20;
