import type { Answer } from "../../base/answer.js";
import { disabledRemark } from "../../engine/subjects/disabled-account.js";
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
    const remarks = [disabledRemark(engine, user) ?? []].flat();
    const answerFor = (name: string): Answer => {
      const answer = explain(access, name);
      return remarks.length > 0 && answer.verdict !== "unknown"
        ? { ...answer, reasons: [...answer.reasons, ...remarks] }
        : answer;
    };
    if (names.length === 1) return answerFor(names[0] as string);
    const checks = names.map((name) => ({ [kind]: name, ...answerFor(name) }));
    const verdict = combine(
      checks.map((check) => check.verdict),
      need,
    );
    return { verdict, reasons: checks.flatMap((check) => (check.verdict === verdict ? check.reasons : [])), checks };
  };
}
