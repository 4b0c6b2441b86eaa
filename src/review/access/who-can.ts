import { type Answer, listed, type Reason } from "../../base/answer.js";
import { badArgument } from "../../base/errors.js";
import { didYouMean } from "../../base/suggest.js";
import type { Access } from "../../engine/subjects/access.js";
import { unlessShiroThrows } from "../../engine/subjects/access.js";
import { disabledRemark } from "../../engine/subjects/disabled-account.js";
import type { Engine } from "../../engine/subjects/engine.js";
import { explainPermission, explainRole } from "../../engine/subjects/explain.js";
import { unseenAccounts, whyUnlisted } from "../../engine/subjects/inventory.js";
import type { RequestParts } from "../../engine/urls/request.js";
import { fetchEveryone } from "../proof/fetch-everyone.js";
import type { HolderIndex } from "../proof/holder-index.js";
import { pathSetOfUrl } from "../proof/path-set.js";
import type { FixedParts, ProbeRequest } from "../proof/probe-request.js";
import { regionAt } from "../proof/probe-request.js";
import { notUniform, regionsIn } from "../proof/regions.js";
import { unusedName } from "../proof/roster.js";
import { routeName } from "../proof/route-probes.js";
import { Survey } from "../proof/survey.js";
import { waysIn } from "../proof/ways-in.js";
import { asJson, checkCall } from "../questions/call.js";
import { pathInApplication, toAskAgain } from "../questions/context-path.js";
import type { ReviewOptions } from "../questions/options.js";
import { withPolicy } from "../questions/policy.js";

/** A user or role that has the access, with the lines that give it. */
export interface AccessHolder {
  readonly name: string;
  readonly reasons: readonly Reason[];
  /** For a URL: a request of theirs that gets in. */
  readonly request?: RequestParts;
  /** Set for a user whose account is disabled. They keep the access for as long as Java Shiro keeps an earlier login. */
  readonly disabled?: true;
}

export interface WhoCanOptions extends ReviewOptions {
  /** For a URL. Default: GET. */
  readonly method?: string | undefined;
  /** The target is the name of a role. */
  readonly role?: boolean | undefined;
}

/** What `who-can --json` prints. */
export interface WhoCanResult {
  readonly anonymous: AccessHolder | null;
  readonly users: readonly AccessHolder[];
  /** The roles that are enough by themselves. */
  readonly roles: readonly AccessHolder[];
  /** For a URL of a project: each set of roles and permissions that is enough for a user who is logged in. */
  readonly needs?:
    | readonly (Record<"roles" | "permissions", readonly string[]> & Omit<AccessHolder, "name">)[]
    | undefined;
  /** Why there may be others. */
  readonly unknown: readonly Reason[];
}

/** The users and roles that hold a permission or reach a URL, or the members of a role. With `*` in a URL, any URL that it matches counts. */
export async function whoCan(config: string, target: string, options: WhoCanOptions = {}): Promise<WhoCanResult> {
  checkCall({ config, target }, options, ["method", "role"]);
  return withPolicy(config, options, async (policy, version) => {
    await fetchEveryone(policy.engine(version));
    const survey = new Survey(policy.engine(version));
    const request = options.role ? undefined : parseRequestTarget(target);
    if (!request && options.method) throw badArgument("--method goes only with a URL", "Leave it out");
    const marked = (found: WhoCanResult): WhoCanResult => {
      const mark = (user: AccessHolder) =>
        disabledRemark(survey.engine, user.name) ? { ...user, disabled: true as const } : user;
      return asJson({ ...found, users: found.users.map(mark) });
    };
    if (options.role) return marked(whoHasRole(survey, target, options));
    if (!request && isOnlyRoleName(survey, target))
      options.onNote?.(`${target} was read as a permission. For the members of the role of that name, pass --role`);
    if (!request && /[\s/;'"]/.test(target) && !survey.permissionsNamed().has(target.toLowerCase()))
      options.onNote?.(
        `${target} was read as one permission. A URL starts with /, and each permission needs a run of its own`,
      );
    if (!request) return marked(whoHolds(survey, target));
    if (request.method && options.method && request.method.toUpperCase() !== options.method.toUpperCase())
      throw badArgument("two different methods are named", "Leave out --method");
    const fixed = { origin: request.origin, method: (request.method ?? options.method ?? "GET").toUpperCase() };
    const url = request.url || "/";
    const probes = probesAt(
      survey,
      fixed.origin ? pathInApplication(fixed.origin, url, survey.engine.config) : url,
      fixed,
    );
    const unhandled = request.url.includes("*") ? undefined : noHandlerNote(probes);
    if (unhandled) options.onNote?.(unhandled);
    return marked(whoReaches(survey, probes));
  });
}

/** Reads `/a`, `PUT /a` or `https://host/a`. Undefined for anything else, which is a permission. */
export function parseRequestTarget(target: string): { method?: string; origin?: string; url: string } | undefined {
  const [, method, origin, url] = /^(?:([a-z]+)\s+)?(https?:\/\/[^/]+)?(\/.*|(?<=\/\/[^/]+))$/i.exec(target) ?? [];
  return url === undefined ? undefined : { method, origin, url };
}

function probesAt(survey: Survey, url: string, fixed: FixedParts): ProbeRequest[] {
  const space = survey.space();
  const path = url.replace(/\?[^/]*=.*/s, "");
  if (!path.includes("*")) return survey.probes(regionAt(space, survey.engine.config, url), fixed, url);
  return regionsIn(space, pathSetOfUrl(path, space.ignoresCase)).flatMap((region) => survey.probes(region, fixed));
}

/** The answer for a request that no handler takes is the chain's alone, and is easily mistaken for the handler's. */
function noHandlerNote(probes: readonly ProbeRequest[]): string | undefined {
  const [handling] = probes[0]?.handling ?? [];
  if (!handling || handling.endpoints.length > 0) return undefined;
  if (!handling.isOtherMethod) return "no handler that we found takes this path, so only the filter chain decides";
  const mapped = listed([...new Set(handling.unfit.map(routeName))]);
  return `no handler takes ${probes[0]?.parts.method} here, so only the filter chain decides. To ask about ${mapped}, pass --method`;
}

function isOnlyRoleName(survey: Survey, name: string): boolean {
  return survey.roles().roster.names.includes(name) && !survey.permissionsNamed().has(name.toLowerCase());
}

function whoHasRole({ engine, users, roles }: Survey, role: string, { onNote }: ReviewOptions): WhoCanResult {
  const doubts = new Doubts(engine, explainRole(engine.access(unusedName(users().roster)), role));
  const names = new Set([...roles().roster.names, ...users().roles()]);
  if (!names.has(role) && doubts.all.length === 0)
    onNote?.(`there is no role named ${role}. ${didYouMean(role, new Set(roles().roster.names), "Check the name")}`);
  const members = users()
    .roster.members(users().withRole(role))
    .flatMap((name) => {
      const { verdict, reasons } = doubts.note(explainRole(users().access(name), role));
      return verdict === "allow" ? { name, reasons } : [];
    });
  return { anonymous: null, users: members, roles: [], unknown: doubts.all };
}

function whoHolds({ engine, users, roles }: Survey, permission: string): WhoCanResult {
  const stranger = explainPermission(engine.access(unusedName(users().roster)), permission);
  const doubts = new Doubts(engine, stranger);
  const holdersIn = (index: HolderIndex) => {
    const candidates = index.irregularSets().reduce((all, userSet) => all | userSet, index.withPermission(permission));
    return index.roster.members(candidates).flatMap((name): AccessHolder[] => {
      const answer = unlessShiroThrows(() => doubts.note(explainPermission(index.access(name), permission)));
      return answer?.verdict === "allow" ? [{ name, reasons: answer.reasons.filter(({ file }) => file) }] : [];
    });
  };
  return { anonymous: null, users: holdersIn(users()), roles: holdersIn(roles()), unknown: doubts.all };
}

/** Who gets in with any of the requests. */
function whoReaches(survey: Survey, probes: readonly ProbeRequest[]): WhoCanResult {
  const doubts = new Doubts(survey.engine);
  const attempt = (name: string, probe: ProbeRequest, access?: Access): AccessHolder | undefined => {
    const { verdict, reasons } = doubts.note(survey.decide(probe, access && { access, authenticated: true }));
    if (!probe.region.uniform) doubts.note({ verdict: "unknown", reasons: [notUniform(probe.region)] });
    return verdict === "allow"
      ? { name, request: toAskAgain(probe.parts, survey.engine.config), reasons: withoutGlobal(reasons) }
      : undefined;
  };
  const holdersIn = (holderIndex: HolderIndex) => {
    const { roster } = holderIndex;
    const found = new Map<string, AccessHolder | undefined>();
    let left = roster.everyone;
    for (const probe of probes) {
      for (const group of roster.partition(holderIndex.relevantSets(probe), survey.budget, left)) {
        const ask = (name: string) => attempt(name, probe, holderIndex.access(name));
        if (!ask(roster.first(group))) continue;
        for (const name of roster.members(group)) found.set(name, ask(name));
        left ^= group;
      }
    }
    return roster.names.flatMap((name) => found.get(name) ?? []);
  };
  const anonymous = probes.reduce<AccessHolder | undefined>(
    (found, probe) => found ?? attempt("anonymous", probe),
    undefined,
  );
  const ways = survey.engine.config.application && waysIn(probes, (probe, visitor) => survey.decide(probe, visitor));
  for (const cause of ways?.unknown ?? []) doubts.note({ verdict: "unknown", reasons: [cause] });
  return {
    anonymous: anonymous ?? null,
    users: holdersIn(survey.users()),
    roles: holdersIn(survey.roles()),
    needs: ways?.ways.map(({ held, probe, decision }) => ({
      ...held,
      request: toAskAgain(probe.parts, survey.engine.config),
      reasons: withoutGlobal(decision.reasons),
    })),
    unknown: doubts.all,
  };
}

function withoutGlobal(reasons: readonly Reason[]): Reason[] {
  return reasons.filter((item) => !("global" in item && item.global));
}

class Doubts {
  readonly #reasons = new Map<string, Reason>();

  /** `stranger` is the answer for a name that no realm lists. If that is a certain no, an opaque realm grants nothing. */
  constructor(engine: Engine, stranger?: Answer) {
    const unlisted = unseenAccounts(engine).filter(({ code }) => !stranger || code === "unlisted-realm");
    for (const realm of engine.serverRealms) {
      const why = realm.givesNoRoles ? undefined : whyUnlisted(engine.store(realm));
      if (why) unlisted.push(why.reason);
    }
    for (const item of unlisted) this.#reasons.set(item.message, item);
    if (stranger) this.note(stranger);
  }

  note<T extends Answer>(answer: T): T {
    const cause = answer.verdict === "unknown" ? answer.reasons.at(-1) : undefined;
    if (cause) this.#reasons.set(cause.message, cause);
    return answer;
  }

  get all(): Reason[] {
    return [...this.#reasons.values()];
  }
}
