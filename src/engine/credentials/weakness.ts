import { type Formula, termsOf, uses } from "./formula.js";
import { slowestStep } from "./formula-stored.js";
import type { Recipe } from "./recipe.js";

/** A fifth of Shiro 1's default. */
const FEW_ITERATIONS = 100_000;
/** OWASP's minimum, as memory times passes: 7 MiB with five passes. */
const LITTLE_ARGON2_WORK = 7168 * 5;

/** What makes a hash quick to crack, as phrases. */
export function weaknesses(recipe: Recipe): string[] {
  switch (recipe.kind) {
    case "bcrypt":
      return recipe.cost < 10 ? [`a bcrypt cost of ${recipe.cost} is low`] : [];
    case "argon2":
      return recipe.memoryKiB * recipe.passes < LITTLE_ARGON2_WORK ? ["its Argon2 memory and passes are low"] : [];
    case "digest":
      return [
        ...(["MD2", "MD5", "SHA-1"].includes(recipe.algorithm.name) ? [`${recipe.algorithm.name} is obsolete`] : []),
        ...(recipe.salt.length === 0 ? ["it has no salt"] : []),
        ...(recipe.iterations < FEW_ITERATIONS
          ? [`it has ${recipe.iterations === 1 ? "one iteration" : `only ${recipe.iterations} iterations`}`]
          : []),
      ];
  }
}

export function hashesPassword(formula: Formula): boolean {
  return (["digest", "bcrypt", "pbe"] as const).some((kind) => uses(formula, kind));
}

export function formulaWeaknesses(formula: Formula): string[] {
  const terms = termsOf(formula);
  const bcrypt = terms.find((term) => term.kind === "bcrypt");
  if (bcrypt) return weaknesses({ kind: "bcrypt", cost: bcrypt.cost, salt: Buffer.alloc(0) });
  const salt = uses(formula, "salt") || uses(formula, "username") ? Buffer.alloc(1) : undefined;
  const slowest = slowestStep({ formula, salt, stored: "", username: undefined });
  return slowest ? weaknesses(slowest) : [uses(formula, "pbe") ? "DES is obsolete" : "it does not hash the password"];
}
