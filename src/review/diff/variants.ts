// Requests that differ between two configs only when the filter for malformed paths, or the version, does.

import type { ChainStep } from "../../engine/config/model.js";
import { urlOf } from "../../engine/urls/container.js";
import { evaluatorOf } from "../../engine/urls/evaluator.js";
import { inputsOf } from "../../engine/urls/filters/registry.js";
import { makeRequest } from "../../engine/urls/request.js";
import { PathSet } from "../proof/path-set.js";
import type { ProbeRequest } from "../proof/probe-request.js";
import { probeOf } from "../proof/probe-request.js";
import type { Comparison } from "./comparison.js";

/** Other ways to write a URL. Shiro matches the same path for each, but `invalidRequest` may refuse it. */
const SPELLINGS: readonly (readonly [what: string, respell: (url: string) => string])[] = [
  ["a semicolon", (url) => `${url};x`],
  ["a dot segment", (url) => `/.${url}`],
  ["an encoded full stop", (url) => `/%2E${url}`],
  ["a dot segment with a parameter", (url) => `/x/..;${url}`],
  ["an encoded backslash", (url) => `${url};%5C`],
  ["an encoded slash", (url) => `${url};%2F`],
];

export const NON_ASCII = new PathSet("/**/*é*/**", false);

/** The spellings of a path that just one of the two sides refuses. */
export function spellingsTreatedDifferently({ before, after }: Comparison, path: string): typeof SPELLINGS {
  return SPELLINGS.filter(([, respell]) => {
    const request = makeRequest({ url: respell(urlOf(path)) });
    const [old, now] = [before, after].map(
      ({ engine }) => evaluatorOf(engine).decideNow(request, undefined).status === 400,
    );
    return old !== now;
  });
}

/** A CORS preflight, where a filter may let that through. */
export function preflights(probes: readonly ProbeRequest[]): ProbeRequest[] {
  const headers = Object.entries({ Origin: "https://example.org", "Access-Control-Request-Method": "GET" });
  return probes
    .filter(({ parts, region }) => parts.method === "GET" && readsAuthorizationHeader(region.steps))
    .map(({ parts, region }) => probeOf({ ...parts, method: "OPTIONS", headers }, region));
}

/** The kinds of `Authorization` header that just one side would log a refused request in with, in words. */
export function credentialChanges({ before, after }: Comparison, probes: readonly ProbeRequest[]): string[] {
  const evaluators = [before, after].map(({ engine }) => evaluatorOf(engine));
  const refused = probes.filter(
    ({ request, region }) =>
      readsAuthorizationHeader(region.steps) &&
      evaluators.every((one) => one.decideNow(request, undefined).verdict === "deny"),
  );
  return ["Basic", "Bearer"].flatMap((scheme) =>
    refused.flatMap(({ parts }) => {
      const request = makeRequest({ ...parts, headers: [["Authorization", `${scheme} eDp5`]] });
      const [old, now] = evaluators.map((one) => one.triesLogin(request));
      return old === now ? [] : `${scheme} credentials ${now ? "now" : "no longer"} log in`;
    }),
  );
}

function readsAuthorizationHeader(steps: readonly ChainStep[]): boolean {
  return steps.some((step) => inputsOf(step)?.credentials === "header");
}
