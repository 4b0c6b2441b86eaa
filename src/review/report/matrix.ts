import { positionOf, where } from "../../base/answer.js";
import { getOrCreate } from "../../base/lazy.js";
import { mayGrantSecret, showGrant, showRole } from "../../base/secrets.js";
import type { Endpoint } from "../../engine/config/application.js";
import { isPermission } from "../../engine/permissions/wildcard.js";
import { NOTHING, type Supposition } from "../../engine/subjects/suppose.js";
import { urlOf } from "../../engine/urls/container.js";
import { needsOf, needsOfEndpoint, needsOfProbe, union } from "../proof/needs.js";
import { endpointsOf, type ProbeRequest } from "../proof/probe-request.js";
import { routeName } from "../proof/route-probes.js";
import type { RuleSpace } from "../proof/rule-space.js";
import type { Survey } from "../proof/survey.js";
import { describeRoute } from "../routes/describe.js";
import { ordinaryRequests } from "../routes/route-requests.js";
import { Cells } from "./cells.js";
import type { Row, Unused } from "./data.js";
import type { People } from "./people.js";

/** The rules, routes and permissions, each with the outcome for every column. */
export function rowsOf(survey: Survey, people: People): Row[] {
  const cells = new Cells(survey, people);
  return [
    ...outsideRows(survey, cells),
    ...ruleRows(survey, cells),
    ...routeRows(survey, cells),
    ...permissionRows(survey, cells),
  ];
}

function asking(survey: Survey, asks: Supposition): Pick<Row, "asks" | "grants"> {
  const grants = new Set(asks.permissions.flatMap((permission) => survey.roles().grantsOf(permission)));
  return { asks, grants: [...grants].map(({ role, text }) => [showRole(role), showGrant(role, text)]) };
}

function outsideRows(survey: Survey, cells: Cells): Row[] {
  const byCause = new Map<string, ProbeRequest[]>();
  for (const probe of survey.outside()) {
    const [rule] = probe.region.rules;
    getOrCreate(byCause, `${rule?.pattern} ${where(rule?.at)}`, () => []).push(probe);
  }
  return [...byCause.values()].map((probes) => {
    const { path, rules } = (probes[0] as ProbeRequest).region;
    return {
      kind: "outside",
      name: urlOf(path),
      detail: rules[0]?.detour?.why ?? "",
      at: positionOf(rules[0]?.at),
      ...asking(survey, NOTHING),
      cells: cells.ofRequests(probes),
    };
  });
}

function ruleRows(survey: Survey, cells: Cells): Row[] {
  const space = survey.space();
  const reached = new Map(survey.rules().map(({ rule, probes }) => [rule, probes]));
  return space.rules.flatMap((rule, place): Row | [] => {
    const probes = reached.get(rule);
    if (!probes && !rule.at) return [];
    return {
      kind: "rule",
      name: rule.pattern,
      detail: rule.chain,
      at: positionOf(rule.at),
      ...asking(survey, union((probes ?? []).map(({ parts }) => needsOf(rule.steps, parts.method)))),
      unused: probes ? undefined : whyUnused(space, place),
      cells: probes ? cells.ofRequests(probes) : [],
    };
  });
}

function whyUnused(space: RuleSpace, place: number): Unused {
  if (space.isOutsideProduct(place)) return { why: "not-filtered" };
  const takers = space.takers(place).map((taken) => taken.place);
  if (takers.length === 0) return { why: "no-path" };
  if (takers.includes(place)) return { why: "not-filtered" };
  return { why: "taken", takers: takers.map((other) => space.rule(other).pattern) };
}

function routeRows(survey: Survey, cells: Cells): Row[] {
  const { engine } = survey;
  const found = new Map<Endpoint, ProbeRequest[]>();
  for (const probe of [...survey.rules().flatMap(({ probes }) => probes), ...survey.outside()])
    for (const endpoint of endpointsOf(probe)) getOrCreate(found, endpoint, () => []).push(probe);
  for (const endpoint of engine.config.application?.endpoints ?? []) getOrCreate(found, endpoint, () => []);
  return [...found]
    .sort(([a], [b]) => (a.path < b.path ? -1 : Number(a.path > b.path)))
    .map(([endpoint, probes]) => ({
      kind: "route",
      name: routeName(endpoint),
      detail: describeRoute(engine, endpoint).access,
      at: positionOf(endpoint.at),
      handler: [endpoint.handler, ...endpoint.guards.map(({ text }) => text)],
      ...asking(survey, union([needsOfEndpoint(endpoint), ...probes.map(needsOfProbe)])),
      unused: probes.length > 0 ? undefined : { why: "no-request" },
      cells: probes.length > 0 ? cells.ofRoute(probes, usualPattern(survey, endpoint)) : [],
    }));
}

function usualPattern(survey: Survey, endpoint: Endpoint): string | undefined {
  const [usual] = ordinaryRequests(survey.engine, endpoint);
  return usual && survey.space().resolve(usual.path)?.rule.pattern;
}

function permissionRows(survey: Survey, cells: Cells): Row[] {
  const granted = survey
    .roles()
    .grants()
    .flatMap(({ role, text }) => (mayGrantSecret(role, text) ? [] : text));
  const asked = survey
    .rules()
    .flatMap(({ rule }) => rule.steps.flatMap(({ filter, args }) => (filter.kind === "perms" ? args : [])));
  const annotated = (survey.engine.config.application?.endpoints ?? []).flatMap(
    (one) => needsOfEndpoint(one).permissions,
  );
  return [...new Set([...granted, ...asked, ...annotated])]
    .filter(isPermission)
    .sort()
    .map((name) => ({
      kind: "permission",
      name,
      detail: "",
      at: {},
      ...asking(survey, { roles: [], permissions: [name] }),
      cells: cells.ofPermission(name),
    }));
}
