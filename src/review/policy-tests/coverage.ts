import { positionOf } from "../../base/answer.js";
import type { Survey } from "../proof/survey.js";
import type { Checker } from "./check.js";
import { grantKey } from "./check.js";
import type { Coverage } from "./results.js";

export function coverageOf(survey: Survey, { usedRules, usedGrants }: Checker): Coverage {
  const allRules = survey.rules().flatMap(({ rule }) => (rule.at ? [rule] : []));
  const allGrants = survey.roles().grants();
  const rules = allRules
    .filter((rule) => !usedRules.has(rule))
    .map(({ pattern, at }) => ({ pattern, ...positionOf(at) }));
  const grants = allGrants
    .filter(({ role, text }) => !usedGrants.has(grantKey(role, text)))
    .map(({ role, text, at }) => ({ role, permission: text, ...positionOf(at) }));
  const total = allRules.length + allGrants.length;
  return {
    percent: total === 0 ? 100 : Math.floor((100 * (total - rules.length - grants.length)) / total),
    rules,
    grants,
  };
}
