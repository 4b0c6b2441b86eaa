import { saltColumn } from "../../../engine/credentials/expectation.js";
import { hashPassword } from "../../../engine/credentials/scheme.js";
import { writeUser } from "../../../engine/ini/write.js";
import { checkName } from "../../../manage/edit/accounts.js";
import type { Invocation } from "../../command.js";
import { announcePassword, newPassword } from "../../new-password.js";
import { advise, destinationOf, printAdvice, schemeAt } from "./destination.js";
import type { SchemeOptions } from "./scheme-options.js";

export interface OneOptions extends SchemeOptions {
  readonly user?: string;
  readonly roles?: readonly string[];
  readonly generate?: boolean;
}

/** Hashes one password. */
export async function hashOne(invocation: Invocation<OneOptions>): Promise<number> {
  const { options, print } = invocation;
  const { user, roles = [] } = options;
  const destination = await destinationOf(invocation);
  const scheme = schemeAt(destination, options);
  if (user !== undefined) {
    // Validate the name and roles before prompting for a password.
    checkName(user, "user");
    writeUser(user, "-", roles);
  }
  const { password, generated } = await newPassword(invocation, user);
  const stored = await hashPassword(scheme, { user, password });
  const [hash, salt] = [stored.password, saltColumn(stored)];

  const advice = advise(scheme, destination, user !== undefined && scheme.salt !== "user");
  printAdvice(advice, invocation);
  if (salt && scheme.salt === "random") print.note(`store this in the salt column: ${salt}`);
  announcePassword(invocation, generated);
  const line = user === undefined ? undefined : writeUser(user, hash, roles);
  const result = { hash, salt, line, main: advice.main, generatedPassword: generated };
  print.result(result, () => [line ?? hash]);
  return 0;
}
