import type { Answer } from "../../base/answer.js";
import { combine, explainPermission, explainRole } from "../../engine/subjects/explain.js";
import type { Question } from "./policy.js";

export type Holdable = "permission" | "role";

export interface HoldingAnswer extends Answer {
  /** When several were asked about: the answer for each, in order. */
  readonly checks?: readonly (Answer & Partial<Record<Holdable, string>>)[];
}

/** Whether a user holds all of some permissions or roles, or any of them. */
export function holdingQuestion(
  user: string,
  kind: Holdable,
  names: readonly string[],
  need: "all" | "any",
): Question<HoldingAnswer> {
  const explain = kind === "permission" ? explainPermission : explainRole;
  return async (engine) => {
    await engine.fetchAccess(user);
    const access = engine.access(user);
    if (names.length === 1) return explain(access, names[0] as string);
    const checks = names.map((name) => ({ [kind]: name, ...explain(access, name) }));
    const verdict = combine(
      checks.map((check) => check.verdict),
      need,
    );
    return { verdict, reasons: checks.flatMap((check) => (check.verdict === verdict ? check.reasons : [])), checks };
  };
}
