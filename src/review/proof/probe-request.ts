import type { SecurityConfig } from "../../engine/config/model.js";
import type { Resolution } from "../../engine/urls/chain-resolver.js";
import { receive, urlOf } from "../../engine/urls/container.js";
import type { Decision } from "../../engine/urls/evaluator.js";
import type { Request, RequestParts } from "../../engine/urls/request.js";
import { makeRequest } from "../../engine/urls/request.js";

import type { HolderIndex } from "./holder-index.js";
import type { Region } from "./regions.js";
import { methodsFor, requestFor, variantsFor } from "./request-variants.js";
import type { RuleSpace } from "./rule-space.js";

/** One request, ready to be put to anyone. */
export interface ProbeRequest {
  readonly parts: RequestParts & { readonly method: string };
  readonly request: Request;
  readonly region: Region;
}

/** What is left open is tried in every way that can matter. */
export interface FixedParts {
  readonly method?: string | undefined;
  readonly origin?: string | undefined;
  readonly ip?: string | undefined;
}

/** The requests that between them show all that can happen in a region. */
export function probesFor(
  region: Region,
  holderIndexes: readonly HolderIndex[],
  pinned: FixedParts = {},
  url = urlOf(region.path),
): ProbeRequest[] {
  const actions = (resource: string) => holderIndexes.flatMap((holderIndex) => holderIndex.actionsOn(resource));
  const methods = pinned.method ? [pinned.method] : methodsFor(region.steps, actions);
  const probes = variantsFor(region.steps, methods).map((probe) => ({
    ...probe,
    origin: pinned.origin ?? probe.origin,
    ip: pinned.ip ?? probe.ip,
  }));
  return [...new Map(probes.map((probe) => [JSON.stringify(probe), probe])).values()].map((probe) =>
    probeOf({ ...requestFor(url, probe), method: probe.method }, region),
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
