import { getOrCreate } from "../../base/lazy.js";
import type { ChainStep } from "../../engine/config/model.js";
import { urlOf } from "../../engine/urls/container.js";
import type { Decision } from "../../engine/urls/decision.js";
import type { Visitor } from "../../engine/urls/filters/filter.js";
import type { LintedFile, PlacedRule } from "./linted-file.js";
import { writtenRule } from "./observe.js";

/** More than any sound configuration needs. */
const HOPS = 6;

export interface Hop {
  readonly url: string;
  readonly decision: Decision;
  /** The rule and step that redirect. */
  readonly placed: PlacedRule | undefined;
  readonly step: ChainStep | undefined;
}

/** Follows redirects within the application as a browser would. `loop` is the part that repeats, if any does. */
export function follow(file: LintedFile, start: string, visitor: Visitor | undefined): { hops: Hop[]; loop: Hop[] } {
  const hops: Hop[] = [];
  for (let url: string | undefined = start; url !== undefined && hops.length < HOPS; ) {
    const repeated = hops.findIndex((hop) => hop.url === url);
    if (repeated >= 0) return { hops, loop: hops.slice(repeated) };
    const decision = file.decide(url, visitor);
    const placed = decision.location === undefined ? undefined : writtenRule(file, decision.pattern);
    const failed = decision.reasons.find((item) => "outcome" in item && item.outcome === "failed");
    const step = placed?.steps.find(({ text }) => failed && "filter" in failed && text === failed.filter);
    hops.push({ url, decision, placed, step });
    // After a logout the visitor is someone else.
    url = step?.filter.kind === "logout" && visitor ? undefined : nextUrl(url, decision.location);
  }
  return { hops, loop: [] };
}

function nextUrl(from: string, location: string | undefined): string | undefined {
  if (location === undefined || /^https?:\/\/localhost\b/.test(location)) return location;
  return /^\/(?!\/)/.test(location)
    ? (/^https?:\/\/[^/]*/.exec(from)?.[0] ?? "") + location.replace(/#.*/, "")
    : undefined;
}

const journeys = new WeakMap<LintedFile, ReturnType<typeof follow>[]>();

/** Where an anonymous visitor ends up from each different chain. */
export function anonymousJourneys(file: LintedFile): ReturnType<typeof follow>[] {
  return getOrCreate(journeys, file, () => {
    if (file.document.spring?.urlsElsewhere || file.hasFaultAbout(/url|^\w+$/i)) return [];
    const kindsOf = ({ steps }: PlacedRule) =>
      steps.map(({ filter, args }) => `${filter.name} ${args.length > 0}`).join();
    // The rule for the login page itself says nothing about where others are sent.
    const chains = new Map(
      file.reachedRules().map((placed) => [`${kindsOf(placed)} ${placed.path.includes("ogin")}`, placed.path]),
    );
    return [...chains.values()].map((path) => follow(file, urlOf(path), undefined));
  });
}
