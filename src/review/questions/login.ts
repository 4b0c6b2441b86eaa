import { Password } from "../../engine/credentials/password.js";
import { explainLogin } from "../../engine/subjects/authenticate.js";
import type { Question } from "./policy.js";

export function loginQuestion(user: string, password: string): Question {
  const token = { kind: "password", user, password: new Password(password) } as const;
  return (engine) => explainLogin(engine, token);
}
