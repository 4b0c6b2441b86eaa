import type { Position } from "../../base/answer.js";
import { failure, type ShiroError } from "../../base/errors.js";
import { LIMITS } from "../../base/limits.js";
import {
  BCRYPT_COST,
  type Conversion,
  type Formula,
  PBE_ITERATIONS,
  PBE_NAME,
  partsOf,
  termsOf,
  uses,
  type Variable,
} from "./formula.js";
import type { Matcher } from "./matcher.js";
import { digestAlgorithm } from "./recipe.js";

const VARIABLES: readonly Variable[] = ["password", "username", "salt"];
const CONVERSIONS: readonly Conversion[] = ["upper", "lower", "hex", "base64", "unhex", "unbase64"];
const EXAMPLE = "A recipe looks like md5(username + password + salt), sha256(salt + password, 1024) or bcrypt";
const FUNCTIONS = `md5, sha1, sha256, sha384, sha512, bcrypt, ${PBE_NAME}, ${CONVERSIONS.join(", ")}`;

/** The matcher for a recipe that a user wrote at `at`. Throws for a recipe that is wrong or too costly. */
export function formulaMatcher(text: string, at?: Position): Matcher {
  return { kind: "formula", formula: parseFormula(text, at), at };
}

/** Without `at`, the recipe is taken to be an argument of a command. No error quotes it, as it may hold a secret. */
export function parseFormula(text: string, at?: Position): Formula {
  const tooLarge = (message: string, remedy: string) =>
    failure("ERR_SHIRO_LIMIT", "hash-too-costly", `the recipe ${message}`, at, remedy);
  if (text.length > LIMITS.recipeCharacters)
    throw tooLarge(`is longer than ${LIMITS.recipeCharacters} characters`, EXAMPLE);
  const formula = new Parser(text, at).whole();
  const terms = termsOf(formula);
  if (terms.reduce((sum, term) => sum + ("iterations" in term ? term.iterations : 0), 0) > LIMITS.digestIterations)
    throw tooLarge(`is past the cost limit of ${LIMITS.digestIterations} iterations`, "Check the number");
  if (terms.some((term) => term.kind === "bcrypt" && term.cost > LIMITS.bcryptCost))
    throw tooLarge(`is past the limit of ${LIMITS.bcryptCost} for bcrypt's cost`, "Leave the cost out");
  return formula;
}

class Parser {
  readonly #text: string;
  readonly #at: Position | undefined;
  #index = 0;
  #depth = 0;

  constructor(text: string, at: Position | undefined) {
    this.#text = text;
    this.#at = at;
  }

  whole(): Formula {
    const formula = this.#join();
    if (this.#skipSpaces() < this.#text.length) throw this.#error("needs a + or its end");
    if (!uses(formula, "password"))
      throw this.#refusal("the recipe does not use the password, so it would let anyone in", EXAMPLE);
    const parts = partsOf(formula);
    const endsInBcrypt = parts.at(-1)?.kind === "bcrypt" && parts.slice(0, -1).every(({ kind }) => kind === "constant");
    if (termsOf(formula).filter(({ kind }) => kind === "bcrypt").length > (endsInBcrypt ? 1 : 0))
      throw this.#refusal("bcrypt can only be the last step of a recipe", "Write it as in bcrypt(md5(password))");
    return formula;
  }

  #join(): Formula {
    const first = this.#term();
    const parts = [first];
    while (this.#take(/\+/y)) parts.push(this.#term());
    return parts.length === 1 ? first : { kind: "join", parts };
  }

  #term(): Formula {
    const start = this.#skipSpaces();
    const quoted = this.#take(/"[^"]*"|'[^']*'/y);
    if (quoted) return { kind: "constant", text: quoted.slice(1, -1) };
    if (this.#take(/["']/y)) throw this.#error("has a quote that is never closed", start);
    const name = this.#take(/[a-z][\w-]*/iy)?.toLowerCase();
    if (!name) throw this.#error("needs password, username, salt, a quoted text or a function");
    if (this.#take(/\(/y)) {
      if (++this.#depth > LIMITS.recipeDepth) throw this.#error(`nests more than ${LIMITS.recipeDepth} deep`, start);
      const call = this.#call(name, start);
      if (!this.#take(/\)/y)) throw this.#error("needs a + or a closing )");
      this.#depth--;
      return call;
    }
    if (name === "bcrypt") return { kind: "bcrypt", of: { kind: "password" }, cost: BCRYPT_COST };
    const kind = VARIABLES.find((variable) => variable === name);
    if (kind) return { kind };
    if (digestAlgorithm(name)) throw this.#error("does not say what to hash", start, `Write ${name}(password)`);
    throw this.#error("has an unknown word", start, "Use password, username or salt, and put constant text in quotes");
  }

  #call(name: string, start: number): Formula {
    const algorithm = digestAlgorithm(name);
    if (algorithm) return { kind: "digest", algorithm, of: this.#join(), iterations: this.#count(1, 1) };
    if (name === "bcrypt") return { kind: "bcrypt", of: this.#textual(), cost: this.#count(BCRYPT_COST, 4) };
    if (name === PBE_NAME.toLowerCase()) {
      const [of, key, salt] = [this.#join(), this.#nextArgument(), this.#nextArgument()];
      return { kind: "pbe", of, key, salt, iterations: this.#count(PBE_ITERATIONS, 1) };
    }
    const kind = CONVERSIONS.find((conversion) => conversion === name);
    if (!kind) throw this.#error("has an unknown function", start, `Use one of ${FUNCTIONS}`);
    if (this.#depth === 1 && kind.startsWith("un"))
      throw this.#error("gives bytes, where a stored password is text,", start, `Use ${kind} only inside a digest`);
    return { kind, of: kind === "hex" || kind === "base64" ? this.#join() : this.#textual() };
  }

  /** An argument that must be text. */
  #textual(): Formula {
    const start = this.#skipSpaces();
    const formula = this.#join();
    if (partsOf(formula).some(({ kind }) => kind === "unhex" || kind === "unbase64"))
      throw this.#error("passes bytes to a function that takes text", start);
    return formula;
  }

  #nextArgument(): Formula {
    if (!this.#take(/,/y)) throw this.#error("needs a comma", undefined, `Write ${PBE_NAME}(username, password, salt)`);
    return this.#join();
  }

  /** The optional number that ends a call. */
  #count(usual: number, least: number): number {
    if (!this.#take(/,/y)) return usual;
    const start = this.#skipSpaces();
    const count = Number(this.#take(/\d+/y) ?? 0);
    if (count >= least) return count;
    const remedy = "Join what is hashed with +. Only the iterations, or bcrypt's cost, follow a comma";
    throw this.#error(`needs a number of at least ${least}`, start, remedy);
  }

  #skipSpaces(): number {
    while (/\s/.test(this.#text.charAt(this.#index))) this.#index++;
    return this.#index;
  }

  #take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.#skipSpaces();
    const found = pattern.exec(this.#text)?.[0];
    this.#index += found?.length ?? 0;
    return found;
  }

  #error(problem: string, index = this.#index, remedy = EXAMPLE): ShiroError {
    const place = index < this.#text.length ? `at character ${index + 1}` : "where it ends";
    return this.#refusal(`the recipe ${problem} ${place}`, remedy);
  }

  #refusal(message: string, remedy: string): ShiroError {
    return failure(this.#at ? "ERR_SHIRO_CONFIG" : "ERR_SHIRO_ARGUMENT", "bad-recipe", message, this.#at, remedy);
  }
}
