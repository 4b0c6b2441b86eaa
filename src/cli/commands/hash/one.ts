import { badArgument } from "../../../base/errors.js";
import { saltColumn } from "../../../engine/credentials/expectation.js";
import type { Formula } from "../../../engine/credentials/formula.js";
import { checkFormulaInputs, hashByFormula } from "../../../engine/credentials/formula-make.js";
import { hashPassword } from "../../../engine/credentials/scheme.js";
import { writeUser } from "../../../engine/ini/write.js";
import { checkName } from "../../../manage/seed/names.js";
import type { Invocation } from "../../command.js";
import { announcePassword, newPassword } from "../../new-password.js";
import { advise, destinationOf, printAdvice, schemeAt } from "./destination.js";
import { chosenFormula, formulaSalt, formulaWarnings, type RecipeOptions } from "./recipe-options.js";

export interface OneOptions extends RecipeOptions {
  readonly user?: string;
  readonly roles?: readonly string[];
  readonly generate?: boolean;
}

/** Hashes one password. */
export async function hashOne(invocation: Invocation<OneOptions>): Promise<number> {
  const { options, print } = invocation;
  const { user, roles = [] } = options;
  const destination = await destinationOf(invocation);
  const formula = chosenFormula(options, destination);
  if (formula) return hashOneByFormula(formula, invocation);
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

/** No [users] line is printed, because none of Shiro's matchers follows a recipe. */
async function hashOneByFormula(formula: Formula, invocation: Invocation<OneOptions>): Promise<number> {
  const { options, print } = invocation;
  const given = { user: options.user, salt: formulaSalt(options, formula) };
  if (options.roles) throw badArgument("a recipe's hash does not go on a [users] line", "Leave --roles out");
  checkFormulaInputs(formula, given);
  const { password, generated } = await newPassword(invocation, given.user);
  const stored = await hashByFormula(formula, { ...given, password });
  const salt = stored.salt && (options.saltBase64 ?? saltColumn(stored));
  print.warnings(formulaWarnings(formula));
  if (salt && !given.salt) print.note(`store this in the salt column: ${salt}`);
  announcePassword(invocation, generated);
  print.result({ hash: stored.password, salt, main: [], generatedPassword: generated }, () => [stored.password]);
  return 0;
}
