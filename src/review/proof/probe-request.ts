import type { SecurityConfig } from "../../engine/config/model.js";
import type { Resolution } from "../../engine/urls/chain-resolver.js";
import { receive, urlOf } from "../../engine/urls/container.js";
import type { Decision } from "../../engine/urls/decision.js";
import type { Request, RequestParts } from "../../engine/urls/request.js";
import { makeRequest } from "../../engine/urls/request.js";

import type { Region } from "./regions.js";
import { methodsFor, requestFor, variantsFor } from "./request-variants.js";
import type { RuleSpace } from "./rule-space.js";

/** One request that stands for all those of its region and variant. It can be decided for any visitor. */
export interface ProbeRequest {
  readonly parts: RequestParts & { readonly method: string };
  readonly request: Request;
  readonly region: Region;
}

/** The parts of a request that the question fixes. Each other part is tried with every value that the chain tells apart. */
export interface FixedParts {
  readonly method?: string | undefined;
  readonly origin?: string | undefined;
  readonly ip?: string | undefined;
}

/** The requests that between them show all that can happen in a region. */
export function probesFor(
  region: Region,
  grants: readonly { actionsOn(resource: string): string[] }[],
  fixed: FixedParts = {},
  url = urlOf(region.path),
): ProbeRequest[] {
  const actions = (resource: string) => grants.flatMap((source) => source.actionsOn(resource));
  const methods = fixed.method ? [fixed.method] : methodsFor(region.steps, actions);
  const variants = variantsFor(region.steps, methods).map((variant) => ({
    ...variant,
    origin: fixed.origin ?? variant.origin,
    ip: fixed.ip ?? variant.ip,
  }));
  return [...new Map(variants.map((variant) => [JSON.stringify(variant), variant])).values()].map((variant) =>
    probeOf({ ...requestFor(url, variant), method: variant.method }, region),
  );
}

export function probeOf(parts: ProbeRequest["parts"], region: Region): ProbeRequest {
  return { parts, region, request: makeRequest(parts) };
}

/** The region of just one URL, as it is sent. */
export function regionAt(space: RuleSpace, config: SecurityConfig, url: string): Region {
  const received = receive(makeRequest({ url }), config.traits.container);
  const path = "path" in received ? received.path : "/";
  const found = space.resolve(path) as Resolution;
  return { path, rules: [found.rule], steps: found.steps ?? [], uniform: true, special: false };
}

export function isMalformed({ status, reasons }: Decision): boolean {
  return status === 400 || reasons[0]?.code === "container-refuses";
}
