import { listed } from "../../base/answer.js";
import { badArgument } from "../../base/errors.js";
import { missingUser } from "../../engine/subjects/explain.js";
import type { Supposition } from "../../engine/subjects/suppose.js";
import { suppose } from "../../engine/subjects/suppose.js";
import type { Decision } from "../../engine/urls/decision.js";
import { evaluatorOf } from "../../engine/urls/evaluator.js";
import { makeRequest, type RequestParts } from "../../engine/urls/request.js";
import type { Question } from "./policy.js";

export interface RequestAsked extends RequestParts {
  /** Taken as logged in already. */
  readonly user?: string | undefined;
  readonly remembered?: boolean | undefined;
  /** In the place of a user: what a supposed one holds. */
  readonly roles?: readonly string[] | undefined;
  readonly permissions?: readonly string[] | undefined;
}

export function requestQuestion(asked: RequestAsked): Question<Decision> {
  const { user, remembered } = asked;
  const supposed = suppositionOf(asked);
  if (supposed && user !== undefined)
    throw badArgument(
      "a user's roles come from the realm",
      "Name a user, or the roles and permissions of a supposed one",
    );
  if (remembered && user === undefined && !supposed)
    throw badArgument("only a user can be remembered", "Name the user too");
  const request = makeRequest(asked);
  return async (engine) => {
    const access = user === undefined ? supposed && suppose(engine, supposed) : engine.access(user);
    const visitor = access && { access, authenticated: !remembered };
    const decision = await evaluatorOf(engine).decide(request, visitor);
    const missing = visitor && missingUser(visitor.access);
    return missing ? { ...decision, reasons: [...decision.reasons, missing] } : decision;
  };
}

function suppositionOf({ roles, permissions }: RequestAsked): Supposition | undefined {
  return (roles ?? permissions) && { roles: roles ?? [], permissions: permissions ?? [] };
}

/** `bob`, or `a user with staff`. */
export function describeAsker(asked: RequestAsked): string {
  const supposed = suppositionOf(asked);
  const who =
    asked.user ?? (supposed && `a user with ${listed([...supposed.roles, ...supposed.permissions]) || "no role"}`);
  return who === undefined ? "anonymous" : `${asked.remembered ? "remembered " : ""}${who}`;
}
