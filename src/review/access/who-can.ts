import type { Answer, Reason } from "../../base/answer.js";
import type { Access } from "../../engine/subjects/access.js";
import type { Engine } from "../../engine/subjects/engine.js";
import { explainPermission } from "../../engine/subjects/explain.js";
import { unseenAccounts } from "../../engine/subjects/inventory.js";
import type { RequestParts } from "../../engine/urls/request.js";
import type { HolderIndex } from "../proof/holder-index.js";
import type { ProbeRequest } from "../proof/probe-request.js";
import { notUniform } from "../proof/regions.js";
import { unusedName } from "../proof/roster.js";
import type { Survey } from "../proof/survey.js";

/** Someone who can, and why. */
export interface AccessHolder {
  readonly name: string;
  readonly reasons: readonly Reason[];
  /** For a URL: a request of theirs that gets in. */
  readonly request?: RequestParts;
}

export interface WhoCan {
  readonly anonymous: AccessHolder | null;
  readonly users: readonly AccessHolder[];
  /** Those that are enough by themselves. */
  readonly roles: readonly AccessHolder[];
  /** Why there may be others. */
  readonly unknown: readonly Reason[];
}

export function whoHolds({ engine, users, roles }: Survey, permission: string): WhoCan {
  const stranger = explainPermission(engine.access(unusedName(users().roster)), permission);
  const doubts = new Doubts(engine, stranger);
  const able = (holderIndex: HolderIndex) => {
    const candidates = holderIndex
      .irregularSets()
      .reduce((all, userSet) => all | userSet, holderIndex.withPermission(permission));
    return holderIndex.roster.members(candidates).flatMap((name): AccessHolder[] => {
      const answer = doubts.note(explainPermission(holderIndex.access(name), permission));
      return answer.verdict === "allow" ? [{ name, reasons: answer.reasons.filter(({ file }) => file) }] : [];
    });
  };
  return { anonymous: null, users: able(users()), roles: able(roles()), unknown: doubts.all };
}

/** Who gets in with any of the requests. */
export function whoReaches(survey: Survey, probes: readonly ProbeRequest[]): WhoCan {
  const doubts = new Doubts(survey.engine);
  const attempt = (name: string, probe: ProbeRequest, access?: Access): AccessHolder | undefined => {
    const { verdict, reasons } = doubts.note(survey.decide(probe, access && { access, authenticated: true }));
    if (!probe.region.uniform) doubts.note({ verdict: "unknown", reasons: [notUniform(probe.region)] });
    return verdict === "allow"
      ? { name, request: probe.parts, reasons: reasons.filter((item) => !("global" in item && item.global)) }
      : undefined;
  };
  const able = (holderIndex: HolderIndex) => {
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
  return {
    anonymous: anonymous ?? null,
    users: able(survey.users()),
    roles: able(survey.roles()),
    unknown: doubts.all,
  };
}

class Doubts {
  readonly #reasons = new Map<string, Reason>();

  /** With an answer for someone who is in no list, unseen accounts matter only if that is in doubt. */
  constructor(engine: Engine, stranger?: Answer) {
    const unlisted = unseenAccounts(engine).filter(({ code }) => !stranger || code === "unlisted-realm");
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
