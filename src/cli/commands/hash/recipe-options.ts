// What `hash` and `verify` share for a password recipe.

import { ifKnown, type Reason, reason } from "../../../base/answer.js";
import { utf8 } from "../../../base/java.js";
import { type Formula, saltEncoding } from "../../../engine/credentials/formula.js";
import { parseFormula } from "../../../engine/credentials/formula-parser.js";
import { formulaWeaknesses } from "../../../engine/credentials/weakness.js";
import type { Destination } from "./destination.js";
import { choosesScheme, chosenSalt, type DigestOptions, type SchemeOptions } from "./scheme-options.js";

export interface RecipeOptions extends SchemeOptions {
  readonly recipe?: string;
}

/** The recipe of `--recipe`, or else that of the named config, unless other options say how to hash. */
export function chosenFormula(options: RecipeOptions, destination: Destination | undefined): Formula | undefined {
  if (options.recipe !== undefined) return parseFormula(options.recipe);
  const matcher = destination?.named ? ifKnown(destination.realm?.matcher) : undefined;
  const { salt, saltBase64, ...others } = options;
  return matcher?.kind === "formula" && !choosesScheme(others) ? matcher.formula : undefined;
}

/** The salt as its column would hold it. `--salt-base64` gives the bytes that are hashed. */
export function formulaSalt(options: DigestOptions, formula: Formula): Buffer | undefined {
  const [salt, encoding] = [chosenSalt(options), saltEncoding(formula)];
  return salt && options.saltBase64 !== undefined && encoding !== "text" ? utf8(salt.toString(encoding)) : salt;
}

export function formulaWarnings(formula: Formula): Reason[] {
  const weak = formulaWeaknesses(formula);
  return weak.length > 0 ? [reason("weak-hash", `this recipe is weak: ${weak.join(", ")}`)] : [];
}
