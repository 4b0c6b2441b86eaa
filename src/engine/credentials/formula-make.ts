// Makes the value that an application's own code would store.

import { randomBytes } from "node:crypto";
import { badArgument } from "../../base/errors.js";
import { utf8 } from "../../base/java.js";
import type { Credentials } from "./expectation.js";
import { embedsSalt, type Formula, PBE_SALT_BYTES, partsOf, saltEncoding, uses } from "./formula.js";
import { constantPrefix, saltProblem } from "./formula-stored.js";
import { evaluate } from "./formula-value.js";
import {
  checkHashable,
  DEFAULT_COSTS,
  type Hasher,
  type HashInput,
  hashPassword,
  NO_SALT,
  type Scheme,
} from "./scheme.js";

/** Throws if the formula needs a name that is missing, or would not use a salt that is given. */
export function checkFormulaInputs(formula: Formula, { user, salt }: Omit<HashInput, "password">): void {
  if (user === undefined && uses(formula, "username"))
    throw badArgument("the recipe uses the user's name", "Name the user with --user");
  if (salt?.length && !uses(formula, "salt"))
    throw badArgument("the recipe does not use a salt", "Leave the salt out, or add salt to the recipe");
  const problem = salt && saltProblem(formula, salt);
  if (problem) throw badArgument(problem, "Give the salt as its column holds it");
}

/** Makes up a salt if the formula needs one and the input has none. */
export async function hashByFormula(formula: Formula, input: HashInput): Promise<Credentials> {
  checkFormulaInputs(formula, input);
  checkHashable({ costs: DEFAULT_COSTS.digest }, input);
  const salt = uses(formula, "salt") ? (input.salt ?? newSalt(formula)) : undefined;
  const last = partsOf(formula).at(-1);
  const inputs = { password: utf8(input.password), username: utf8(input.user ?? ""), salt: salt ?? NO_SALT };
  const value = (await evaluate(last?.kind === "bcrypt" ? last : formula, inputs))?.toString();
  if (value === undefined)
    throw badArgument("the recipe cannot decode one of its inputs", "Check what it passes to unhex or unbase64");
  const column = embedsSalt(formula) ? {} : { salt, saltAsText: true };
  if (last?.kind !== "bcrypt") return { password: value, ...column };
  const scheme: Scheme = { costs: { kind: "bcrypt", cost: last.cost }, format: "shiro", salt: "random" };
  const { password } = await hashPassword(scheme, { password: value });
  // jBCrypt reads only $2a$. The later letters mark the repair of bugs that Java's libraries never had.
  return { password: constantPrefix(formula) + password.replace("$shiro2$2y$", () => "$2a$"), ...column };
}

/** `salt` is for the inputs that have none of their own. */
export function formulaHasher(formula: Formula, salt: Buffer | undefined): Hasher {
  const salted = (input: HashInput) => ({ ...input, salt: input.salt ?? salt });
  return {
    check(input) {
      checkFormulaInputs(formula, salted(input));
      if (uses(formula, "bcrypt")) checkHashable({ costs: DEFAULT_COSTS.bcrypt }, { password: input.password });
    },
    hash: (input) => hashByFormula(formula, salted(input)),
  };
}

/** Sixteen characters fit the usual salt columns, which hold twenty. */
function newSalt(formula: Formula): Buffer {
  const encoding = saltEncoding(formula);
  if (encoding !== "text") return utf8(randomBytes(encoding === "hex" ? 8 : 12).toString(encoding));
  return utf8(randomBytes(uses(formula, "pbe") ? PBE_SALT_BYTES / 2 : 8).toString("hex"));
}
