import { type Answer, Doubt, listed } from "../../base/answer.js";
import { showRole } from "../../base/secrets.js";
import type { LoginStep, StepListener } from "../../engine/config/account-server.js";
import { Password } from "../../engine/credentials/password.js";
import { explainLogin } from "../../engine/subjects/authenticate.js";
import type { Engine } from "../../engine/subjects/engine.js";
import type { Question } from "./policy.js";

export interface LoginAnswer extends Answer {
  /** The name that the realm gives the user, if it is not the one that was typed. */
  readonly principal?: string | undefined;
  /** Present when a realm is on a server: what the login did, and then the look-up of the roles. */
  readonly steps?: readonly LoginStep[];
  /** After such a login has succeeded, the roles that the user certainly has. */
  readonly roles?: readonly string[];
}

export function loginQuestion(user: string, password: string): Question<LoginAnswer> {
  const token = { kind: "password", user, password: new Password(password) } as const;
  return async (engine) => {
    if (engine.serverRealms.length === 0) return explainLogin(engine, token);
    // The look-up of the roles may repeat steps of the login, such as connecting.
    const steps = new Map<string, LoginStep>();
    const onStep: StepListener = (step) => steps.set(`${step.realm} ${step.message}`, step);
    const attempt = await explainLogin(engine, { ...token, onStep });
    if (attempt.verdict !== "allow") return { ...attempt, steps: [...steps.values()] };
    // A realm that refused does not matter once another has accepted.
    for (const [key, step] of steps) if (step.outcome === "failed") steps.set(key, { ...step, outcome: "note" });
    const roles = await rolesOf(engine, attempt.principal ?? user, onStep);
    return { ...attempt, steps: [...steps.values()], roles };
  };
}

async function rolesOf(engine: Engine, user: string, onStep: StepListener): Promise<string[]> {
  const told: LoginStep[] = [];
  await engine.fetchAccess(user, (step) => told.push(step));
  const { realms, authorizations, doubt } = engine.access(user);
  const held = new Set<string>();
  let isCutShort = false;
  for (const [index, { roles, mayThrow }] of authorizations.entries()) {
    const realm = realms[index]?.name;
    const own = told.filter((step) => step.realm === realm);
    // A realm that has no account for the user may still give roles, so only a look-up without a result has failed.
    for (const step of own) onStep(step.outcome === "failed" && !mayThrow ? { ...step, outcome: "note" } : step);
    if (roles instanceof Doubt) {
      const isTold = own.some(({ message }) => message === roles.reason.message);
      if (!isTold) onStep({ ...roles.reason, realm, outcome: mayThrow ? "failed" : "note" });
      isCutShort ||= mayThrow === true;
    } else if (!isCutShort) for (const role of roles.keys()) held.add(showRole(role));
  }
  if (doubt) onStep({ ...doubt.reason, outcome: "note" });
  const isWhole = !doubt && authorizations.every(({ roles }) => !(roles instanceof Doubt));
  const names = held.size > 0 ? `${held.size === 1 ? "role" : "roles"} ${listed([...held], held.size)}` : "no role";
  const message = `${user} has ${names}${isWhole ? "" : ", as far as we can see"}`;
  onStep({ code: "roles", message, outcome: isWhole && held.size > 0 ? "ok" : "note" });
  return [...held];
}
