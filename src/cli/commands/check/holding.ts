import { plural } from "../../../base/answer.js";
import { type Holdable, holdingQuestion } from "../../../review/questions/holding.js";
import type { Invocation } from "../../command.js";
import { EXIT } from "../../io.js";
import { answerText, headline } from "../../output/answer-text.js";
import { type OpenPolicy, openPolicy } from "../../policy.js";

export interface HoldingOptions {
  readonly any?: boolean;
}

/** `check-perm` and `check-role`, which differ only in what is held. */
export async function runHoldingCheck(kind: Holdable, invocation: Invocation<HoldingOptions>): Promise<number> {
  const [user = "", ...names] = invocation.args;
  return askHolding(
    await openPolicy(invocation),
    invocation,
    user,
    kind,
    names,
    invocation.options.any ? "any" : "all",
  );
}

export async function askHolding(
  { policy, version }: OpenPolicy,
  invocation: Invocation,
  user: string,
  kind: Holdable,
  names: readonly string[],
  need: "all" | "any",
): Promise<number> {
  const answer = await policy.ask(holdingQuestion(user, kind, names, need), version);
  const title = (name = "") => `${kind === "role" ? "role " : ""}${name} for ${user}`;
  invocation.print.result(answer, (paint) => {
    if (!answer.checks) return answerText(answer, title(names[0]), paint);
    const each = answer.checks.flatMap((check) => answerText(check, title(check[kind]), paint));
    const overall = headline(answer.verdict, `${need} of ${plural(names.length, kind)} for ${user}`, paint);
    return [overall, ...each.map((line) => `  ${line}`)];
  });
  return EXIT[answer.verdict];
}
