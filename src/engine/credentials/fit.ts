import { type Credentials, expectationOf } from "./expectation.js";
import { formatHash } from "./formats.js";
import { describeMatcher, type Matcher } from "./matcher.js";
import { describeRecipe, type Recipe } from "./recipe.js";
import type { Scheme } from "./scheme.js";

/** A sample recipe for the scheme, with a placeholder for any salt that varies. */
export function typicalRecipe({ costs, salt }: Scheme): Recipe {
  return { ...costs, salt: typeof salt === "string" ? Buffer.alloc(16) : salt };
}

/** Why a matcher would not accept the scheme's hashes, if it would not. It hashes nothing. */
export function misfit(scheme: Scheme, matcher: Matcher): string | undefined {
  const recipe = typicalRecipe(scheme);
  if (matcher.kind === "formula") return `its recipe is ${describeMatcher(matcher)}`;
  const expectation = expectationOf(matcher, typicalCredentials(scheme, recipe));
  if (expectation.kind === "nothing") return expectation.problem;
  if (expectation.kind === "text") return "the realm has no matcher, and takes a hash for clear text";
  if (expectation.kind !== "hash" || scheme.format === "shiro") return undefined;
  const expected = describeRecipe(expectation.recipe);
  return expected === describeRecipe(recipe) ? undefined : `the matcher expects ${expected}`;
}

function typicalCredentials({ format }: Scheme, recipe: Recipe): Credentials {
  const digest = Buffer.alloc(digestBytes(recipe), 0xfb);
  if (format === "shiro") return { password: formatHash({ recipe, digest }) };
  return { password: digest.toString(format), salt: Buffer.from(recipe.salt) };
}

function digestBytes(recipe: Recipe): number {
  switch (recipe.kind) {
    case "digest":
      return recipe.algorithm.bytes;
    case "argon2":
      return recipe.length;
    case "bcrypt":
      return 23;
  }
}
