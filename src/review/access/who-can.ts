import type { Answer, Reason } from "../../base/answer.js";
import type { Access } from "../../engine/subjects/access.js";
import type { Engine } from "../../engine/subjects/engine.js";
import { explainPermission } from "../../engine/subjects/explain.js";
import { unseenAccounts } from "../../engine/subjects/inventory.js";
import type { RequestParts } from "../../engine/urls/request.js";
import type { Population } from "../proof/holders.js";
import type { Trial } from "../proof/probe-request.js";
import { notUniform } from "../proof/regions.js";
import { strangerTo } from "../proof/roster.js";
import type { Survey } from "../proof/survey.js";

/** Someone who can, and why. */
export interface Able {
  readonly name: string;
  readonly reasons: readonly Reason[];
  /** For a URL: a request of theirs that gets in. */
  readonly request?: RequestParts;
}

export interface WhoCan {
  readonly anonymous: Able | null;
  readonly users: readonly Able[];
  /** Those that are enough by themselves. */
  readonly roles: readonly Able[];
  /** Why there may be others. */
  readonly unknown: readonly Reason[];
}

export function whoHolds({ engine, users, roles }: Survey, permission: string): WhoCan {
  const stranger = explainPermission(engine.access(strangerTo(users().roster)), permission);
  const doubts = new Doubts(engine, stranger);
  const able = (population: Population) => {
    const candidates = population.quirks().reduce((all, crowd) => all | crowd, population.withPermission(permission));
    return population.roster.members(candidates).flatMap((name): Able[] => {
      const answer = doubts.note(explainPermission(population.access(name), permission));
      return answer.verdict === "allow" ? [{ name, reasons: answer.reasons.filter(({ file }) => file) }] : [];
    });
  };
  return { anonymous: null, users: able(users()), roles: able(roles()), unknown: doubts.all };
}

/** Who gets in with any of the requests. */
export function whoReaches(survey: Survey, trials: readonly Trial[]): WhoCan {
  const doubts = new Doubts(survey.engine);
  const attempt = (name: string, trial: Trial, access?: Access): Able | undefined => {
    const { verdict, reasons } = doubts.note(survey.decide(trial, access && { access, authenticated: true }));
    if (!trial.region.uniform) doubts.note({ verdict: "unknown", reasons: [notUniform(trial.region)] });
    return verdict === "allow"
      ? { name, request: trial.parts, reasons: reasons.filter((item) => !("global" in item && item.global)) }
      : undefined;
  };
  const able = (population: Population) => {
    const { roster } = population;
    const found = new Map<string, Able | undefined>();
    let left = roster.everyone;
    for (const trial of trials) {
      for (const group of roster.partition(population.dividers(trial), survey.budget, left)) {
        const ask = (name: string) => attempt(name, trial, population.access(name));
        if (!ask(roster.first(group))) continue;
        for (const name of roster.members(group)) found.set(name, ask(name));
        left ^= group;
      }
    }
    return roster.names.flatMap((name) => found.get(name) ?? []);
  };
  const anonymous = trials.reduce<Able | undefined>((found, trial) => found ?? attempt("anonymous", trial), undefined);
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
