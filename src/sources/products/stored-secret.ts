import { doubt, type OrUnknown, type Position } from "../../base/answer.js";
import type { LoadContext } from "../../engine/config/context.js";

/** A password that a product reads from its credential store. We cannot open those, so the environment stands in. */
export function storedSecret(alias: string, at: Position | undefined, { env }: LoadContext): OrUnknown<string> {
  const variable = `SHIRO_SECRET_${alias.toUpperCase().replace(/[^A-Z0-9]/g, "_")}`;
  const message = `the service account's password is ${alias} in a credential store, which we cannot open`;
  return env[variable] || doubt("unknown-value", message, at, `Put it in the environment variable ${variable}`);
}
