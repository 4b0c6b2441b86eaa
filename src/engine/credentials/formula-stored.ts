// Reads a stored password the way a formula wrote it. It hashes nothing.

import { utf8 } from "../../base/java.js";
import { apparentHash, parseBcrypt, type StoredHash, type Unreadable } from "./formats.js";
import {
  embedsSalt,
  type Formula,
  PBE_NAME,
  PBE_SALT_BYTES,
  partsOf,
  saltEncoding,
  showFormula,
  termsOf,
  uses,
} from "./formula.js";
import { convert } from "./formula-value.js";
import type { Recipe } from "./recipe.js";

/** A stored password, with everything but the password that went into it. */
export interface FormulaHash {
  readonly formula: Formula;
  readonly stored: string;
  /** Undefined if the formula has no use for it, or if the account has none. */
  readonly username: string | undefined;
  readonly salt: Buffer | undefined;
  /** Set if the last step is bcrypt. Then `formula` gives what bcrypt was applied to. */
  readonly bcrypt?: StoredHash;
}

/** The characters that a part of the stored value is made of, and how many. */
interface Shape {
  readonly alphabet: "lower-case hex" | "upper-case hex" | "Base64";
  readonly length: number;
}

const ALPHABETS = {
  "lower-case hex": /^[0-9a-f]*$/,
  "upper-case hex": /^[0-9A-F]*$/,
  Base64: /^[A-Za-z0-9+/]*={0,2}$/,
};
const FIND_RECIPE = "Check the recipe. With a known password, verify --guess may find the right one";

export function readByFormula(
  formula: Formula,
  stored: string,
  name: string | undefined,
  givenSalt: Buffer | undefined,
): FormulaHash | Unreadable {
  const salt = uses(formula, "salt") ? (saltWithin(formula, stored) ?? givenSalt) : undefined;
  const hash = { formula, stored, username: uses(formula, "username") ? name : undefined, salt };
  const problem = salt && saltProblem(formula, salt);
  if (problem) return { problem, remedy: FIND_RECIPE };
  const last = partsOf(formula).at(-1);
  if (last?.kind === "bcrypt") {
    const prefix = constantPrefix(formula);
    const [, cost, data] =
      (stored.startsWith(prefix) && /^\$2[aby]?\$(\d\d)\$(.*)$/.exec(stored.slice(prefix.length))) || [];
    if (!cost || !data) return unlike(`a bcrypt hash${prefix ? " after a constant" : ""}`, stored);
    const bcrypt = parseBcrypt([cost, data]);
    return "problem" in bcrypt ? bcrypt : { ...hash, formula: last, bcrypt };
  }
  const shape = shapeOf(formula);
  if (!shape || (stored.length === shape.length && ALPHABETS[shape.alphabet].test(stored))) return hash;
  if (shape.alphabet === "lower-case hex" && stored.length === shape.length && ALPHABETS["upper-case hex"].test(stored))
    return {
      problem: "the recipe gives lower-case hex, and this is in upper case",
      remedy: "Put the recipe in upper()",
    };
  return unlike(`${shape.length} characters of ${shape.alphabet}`, stored);
}

/** The constants that stand before a bcrypt hash, such as Spring Security's `{bcrypt}`. */
export function constantPrefix(formula: Formula): string {
  return partsOf(formula)
    .map((part) => (part.kind === "constant" ? part.text : ""))
    .join("");
}

export function saltProblem(formula: Formula, salt: Buffer): string | undefined {
  const encoding = saltEncoding(formula);
  if (
    salt.length !== PBE_SALT_BYTES &&
    termsOf(formula).some((term) => term.kind === "pbe" && term.salt.kind === "salt")
  )
    return `${PBE_NAME} takes a salt of exactly ${PBE_SALT_BYTES} bytes`;
  if (encoding === "text" || convert(`un${encoding}`, salt)) return undefined;
  return `the recipe reads the salt as ${encoding === "hex" ? "hex" : "Base64"}, which it is not`;
}

export function describeFormulaHash({ formula, bcrypt }: FormulaHash): string {
  const cost = bcrypt?.recipe.kind === "bcrypt" ? bcrypt.recipe.cost : undefined;
  return showFormula(formula.kind === "bcrypt" && cost ? { ...formula, cost } : formula);
}

/** The step that takes most of the time, if anything is hashed. */
export function slowestStep({ formula, bcrypt, salt, username }: FormulaHash): Recipe | undefined {
  if (bcrypt) return bcrypt.recipe;
  const digests = termsOf(formula).filter((term) => term.kind === "digest");
  const [slowest] = digests.sort((a, b) => b.iterations - a.iterations);
  if (!slowest) return undefined;
  const { algorithm, iterations } = slowest;
  return { kind: "digest", algorithm, iterations, salt: salt ?? utf8(username ?? "") };
}

function unlike(expected: string, stored: string): Unreadable {
  const form = apparentHash(stored);
  const found = `${stored.length} characters${form && form !== "shiro" ? ` of ${form}` : ""}`;
  return { problem: `the recipe gives ${expected}, and the stored value has ${found}`, remedy: FIND_RECIPE };
}

function shapeOf(formula: Formula): Shape | undefined {
  if (formula.kind === "digest") return { alphabet: "lower-case hex", length: 2 * formula.algorithm.bytes };
  if (!("of" in formula) || formula.of.kind !== "digest") return undefined;
  const { bytes } = formula.of.algorithm;
  if (formula.kind === "base64") return { alphabet: "Base64", length: 4 * Math.ceil(bytes / 3) };
  if (formula.kind === "upper") return { alphabet: "upper-case hex", length: 2 * bytes };
  return formula.kind === "lower" || formula.kind === "hex" ? shapeOf(formula.of) : undefined;
}

/** The salt is what is left of the stored value, if every other part has a fixed length. */
function saltWithin(formula: Formula, stored: string): Buffer | undefined {
  if (!embedsSalt(formula)) return undefined;
  const parts = partsOf(formula);
  const place = parts.findIndex(({ kind }) => kind === "salt");
  const lengthOf = (part: Formula) => (part.kind === "constant" ? part.text.length : (shapeOf(part)?.length ?? NaN));
  const total = (some: readonly Formula[]) => some.reduce((sum, part) => sum + lengthOf(part), 0);
  const [before, after] = [total(parts.slice(0, place)), total(parts.slice(place + 1))];
  return Number.isNaN(before + after) ? undefined : utf8(stored.slice(before, Math.max(0, stored.length - after)));
}
