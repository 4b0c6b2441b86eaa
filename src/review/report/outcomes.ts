// One outcome serves everyone who fares alike, so it names nobody. The page adds each one's own roles and grants.

import { Doubt } from "../../base/answer.js";
import { type Access, unlessShiroThrows } from "../../engine/subjects/access.js";
import type { Ruling } from "../../engine/urls/evaluator.js";
import { isRefusedByAnnotation, type Reach } from "../proof/reach.js";
import type { Outcome } from "./data.js";

export function outcomeOfReach({ extent, only, refusedAt, decision }: Reach): Outcome {
  if (extent === "unknown") return { extent, reason: decision.reasons.at(-1) };
  const byAnnotation = refusedAt.length > 0 || undefined;
  if (extent !== "deny") return { extent, only: only.length > 0 ? only : undefined, byAnnotation };
  return byAnnotation ? { extent, byAnnotation } : outcomeOfDenial(decision);
}

export function outcomeOfRuling(ruling: Ruling): Outcome {
  const { verdict, reasons } = ruling;
  if (verdict === "allow") return { extent: verdict };
  if (verdict !== "deny") return { extent: "unknown", reason: reasons.at(-1) };
  return isRefusedByAnnotation(ruling) ? { extent: verdict, byAnnotation: true } : outcomeOfDenial(ruling);
}

/** Tells a refusal from the other ways in which a chain can end a request. */
function outcomeOfDenial({ status, location, cause, step, reasons }: Ruling): Outcome {
  const filter = step?.text;
  if (cause === "logout") return { extent: "logout", filter, location };
  if (status === 500) {
    const reason = reasons.find(({ code }) => code === "filter-failed") ?? reasons.at(-1);
    return { extent: "broken", filter, reason };
  }
  // One of the application's own filters may refuse with a redirect, and does not say so.
  const isPassedOn = location !== undefined && cause === undefined && !(step?.filter.kind instanceof Doubt);
  return { extent: isPassedOn ? "redirect" : "deny", filter, location };
}

export function outcomeOfPermission(access: Access | undefined, permission: string): Outcome {
  const grant = unlessShiroThrows(() => access?.grantFor(permission));
  if (grant instanceof Doubt) return { extent: "unknown", reason: grant.reason };
  return { extent: grant ? "allow" : "deny" };
}
