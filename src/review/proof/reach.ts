// Works out which requests of a rule or route a visitor gets through.

import type { Verdict } from "../../base/answer.js";
import { listed } from "../../base/answer.js";
import { urlOf } from "../../engine/urls/container.js";
import type { Decision } from "../../engine/urls/decision.js";
import type { Ruling } from "../../engine/urls/evaluator.js";
import type { Visitor } from "../../engine/urls/filters/filter.js";
import { endpointsOf, type ProbeRequest, withoutOtherMethods } from "./probe-request.js";
import { notUniform, standsForAll } from "./regions.js";
import { methodUsesOf, OTHER_METHOD } from "./request-variants.js";
import { routeName } from "./route-probes.js";
import type { Survey } from "./survey.js";

interface Result {
  readonly probe: ProbeRequest;
  readonly decision: Ruling;
}

/** How much of a rule someone gets through. Its probe gets in, or else shows why none does. */
export interface Reach extends Result {
  readonly extent: "allow" | "partly" | "deny" | "unknown";
  /** The chain's conditions for getting in, as phrases such as `GET, HEAD` or `over https`. */
  readonly only: readonly string[];
  /** The routes at which the chain lets them through, but an annotation refuses them. */
  readonly refusedAt: readonly string[];
}

export function reachOf(survey: Survey, probes: readonly ProbeRequest[], visitor: Visitor | undefined): Reach {
  const all = withoutOtherMethods(probes).map((probe) => ({ probe, decision: survey.decide(probe, visitor) }));
  const results = withoutOtherSpellings(all);
  const having = (verdict: Verdict) => results.filter(({ decision }) => decision.verdict === verdict);
  const allowed = having("allow");
  const refused = results.filter(({ decision }) => isRefusedByAnnotation(decision));
  const refusedAt = [...new Set(refused.flatMap(({ probe }) => endpointsOf(probe).map(routeName)))];
  const varying = results.find(({ probe }) => !standsForAll(probe.region, visitor));
  const doubtful =
    having("unknown")[0] ??
    (varying && {
      ...varying,
      decision: { verdict: "unknown" as const, reasons: [notUniform(varying.probe.region)] },
    });
  if (doubtful) return { ...doubtful, extent: "unknown", only: [], refusedAt };
  const [first] = allowed;
  if (!first) return { ...mostTelling(results), extent: "deny", only: [], refusedAt };
  const { only, isPartial } = limitsOf([...allowed, ...refused], results);
  return { ...first, extent: isPartial || refused.length > 0 ? "partly" : "allow", only, refusedAt };
}

/** A logout is what its rule is for. A crash may be the exception, and a redirect to https only delays the real answer. */
function mostTelling(denials: readonly Result[]): Result {
  const answers = denials.filter(({ decision }) => decision.location === undefined || decision.cause);
  const refusal = answers.find(({ decision }) => decision.status !== 500);
  return (answers.find(({ decision }) => decision.cause === "logout") ?? refusal ?? answers[0] ?? denials[0]) as Result;
}

/**
 * Without Spring's version, we cannot tell whether `/a/` has a handler. If its annotation refuses `/a`, it runs for neither
 * spelling, so that doubt changes nothing.
 */
function withoutOtherSpellings(results: readonly Result[]): Result[] {
  const refused = results.filter(({ decision }) => isRefusedByAnnotation(decision));
  const refusing = new Set(refused.flatMap(({ probe }) => endpointsOf(probe)));
  return results.filter(({ probe, decision: { verdict, reasons } }) => {
    const isSpelling = verdict === "unknown" && reasons.at(-1)?.code === "spring-version";
    const endpoints = isSpelling ? endpointsOf(probe) : [];
    return endpoints.length === 0 || !endpoints.every((endpoint) => refusing.has(endpoint));
  });
}

export function isRefusedByAnnotation({ verdict, reasons }: Decision): boolean {
  return verdict === "deny" && reasons.some(({ code }) => code === "annotation-failed");
}

/** What the requests that pass the chain have in common. */
function limitsOf(passed: readonly Result[], all: readonly Result[]): { only: string[]; isPartial: boolean } {
  const valuesOf = (list: readonly Result[], read: (probe: ProbeRequest) => string) => [
    ...new Set(list.map(({ probe }) => read(probe))),
  ];
  const limit = (read: (probe: ProbeRequest) => string) => {
    const some = valuesOf(passed, read);
    return some.length < valuesOf(all, read).length ? some : undefined;
  };
  const pathOf = ({ region }: ProbeRequest) => urlOf(region.path).replace(/(?<=.)\/$/, "");
  const paths = passed.every(({ probe }) => probe.region.special) && limit(pathOf);
  // A method that only some route has says nothing about the chain.
  const readsMethod = all.some(({ probe }) => methodUsesOf(probe.region.steps).length > 0);
  const methods = readsMethod && limit((probe) => probe.parts.method);
  const origins = limit(({ request }) => (request.secure ? "https" : `port ${request.port}`));
  const addresses = limit((probe) => probe.parts.ip ?? "127.0.0.1");
  const only = [
    ...(paths ? [listed(paths)] : []),
    ...(methods ? [listed(methods.map((method) => (method === OTHER_METHOD ? "unusual methods" : method)))] : []),
    ...(origins ? [`over ${origins.join(" or ")}`] : []),
    ...(addresses ? [`from addresses such as ${addresses[0]}`] : []),
  ];
  return { only, isPartial: Boolean(paths || methods || addresses) };
}
