// How an application's own code turns a password into what it stores, such as `md5(username + password + salt)`.
// Users call this a recipe. Here it is a formula, because a `Recipe` holds the parameters of one hash.

import type { DigestAlgorithm } from "./recipe.js";

export type Variable = "password" | "username" | "salt";
export type Conversion = "upper" | "lower" | "hex" | "base64" | "unhex" | "unbase64";

export type Formula =
  | { readonly kind: Variable }
  | { readonly kind: "constant"; readonly text: string }
  | { readonly kind: "join"; readonly parts: readonly Formula[] }
  | { readonly kind: Conversion; readonly of: Formula }
  /** Gives lower-case hex. Each further iteration hashes the bytes of the last digest, as Shiro's SimpleHash does. */
  | { readonly kind: "digest"; readonly of: Formula; readonly algorithm: DigestAlgorithm; readonly iterations: number }
  /** Java's PBEWithMD5AndDES, which encrypts `of` with a key made from `key` and `salt`. Gives lower-case hex. */
  | {
      readonly kind: "pbe";
      readonly of: Formula;
      readonly key: Formula;
      readonly salt: Formula;
      readonly iterations: number;
    }
  /** Always the last step. `cost` is for new hashes only, because a stored one names its own. */
  | { readonly kind: "bcrypt"; readonly of: Formula; readonly cost: number };

export const PBE_NAME = "pbeWithMd5AndDes";
export const PBE_ITERATIONS = 1000;
export const PBE_SALT_BYTES = 8;
export const BCRYPT_COST = 10;

/** The formula itself and everything inside it. */
export function termsOf(formula: Formula): Formula[] {
  return [formula, ...argumentsOf(formula).flatMap(termsOf)];
}

function argumentsOf(formula: Formula): readonly Formula[] {
  if (formula.kind === "join") return formula.parts;
  if (formula.kind === "pbe") return [formula.of, formula.key, formula.salt];
  return "of" in formula ? [formula.of] : [];
}

export function uses(formula: Formula, kind: Formula["kind"]): boolean {
  return termsOf(formula).some((term) => term.kind === kind);
}

/** What is joined to make the stored value. */
export function partsOf(formula: Formula): readonly Formula[] {
  return formula.kind === "join" ? formula.parts : [formula];
}

/** Whether the stored value holds its own salt, as under `salt + sha1(salt + password)`. */
export function embedsSalt(formula: Formula): boolean {
  return partsOf(formula).some(({ kind }) => kind === "salt");
}

/** How the formula expects the salt to be written. */
export function saltEncoding(formula: Formula): "hex" | "base64" | "text" {
  const decoder = termsOf(formula).find(
    (term) => (term.kind === "unhex" || term.kind === "unbase64") && term.of.kind === "salt",
  );
  if (!decoder) return "text";
  return decoder.kind === "unhex" ? "hex" : "base64";
}

/** The formula as a user writes it. A constant may be the application's secret, so it is hidden. */
export function showFormula(formula: Formula): string {
  const call = (name: string, count: number, usual: number) =>
    `${name}(${[...argumentsOf(formula).map(showFormula), ...(count === usual ? [] : [count])].join(", ")})`;
  switch (formula.kind) {
    case "constant":
      return '"…"';
    case "join":
      return formula.parts.map(showFormula).join(" + ");
    case "digest":
      return call(formula.algorithm.openssl, formula.iterations, 1);
    case "pbe":
      return call(PBE_NAME, formula.iterations, PBE_ITERATIONS);
    case "bcrypt":
      return call("bcrypt", formula.cost, BCRYPT_COST);
    default:
      return "of" in formula ? `${formula.kind}(${showFormula(formula.of)})` : formula.kind;
  }
}
