import { badArgument, unanswered } from "../../../base/errors.js";
import { refuseUnknownUser } from "../../../review/access/check-url.js";
import { holdingQuestion } from "../../../review/questions/holding.js";
import { requestQuestion } from "../../../review/questions/request.js";
import type { Trial, TrialAnswer } from "../api.js";
import type { OpenedConfig } from "./opened-config.js";

/** What `check-url` or `check-perm` would answer. */
export async function runTrial(config: OpenedConfig, trial: Trial): Promise<TrialAnswer> {
  const { user, application } = trial;
  const obstacles = config.obstacles(application);
  if (obstacles.length > 0) throw unanswered(obstacles);
  const { engine } = config.side(application);
  if ("permission" in trial) {
    if (user === undefined) throw badArgument("a permission is checked for a user", "Choose one");
    return holdingQuestion(user, "permission", [trial.permission], "all")(engine);
  }
  const { url, method, supposed } = trial;
  const decision = await requestQuestion({ url, user, ...supposed, method: method.toUpperCase(), headers: [] })(engine);
  if (user !== undefined) refuseUnknownUser(engine, user);
  return decision;
}
