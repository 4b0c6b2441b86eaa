import { hash, timingSafeEqual } from "node:crypto";
import { doubt, type OrUnknown, type Position } from "../../base/answer.js";
import { utf8 } from "../../base/java.js";
import { getOrCreate } from "../../base/lazy.js";
import { derive } from "./derive.js";
import type { Expectation } from "./expectation.js";
import { uses } from "./formula.js";
import { type FormulaHash, slowestStep } from "./formula-stored.js";
import { evaluate } from "./formula-value.js";
import type { Recipe } from "./recipe.js";
import { checkCost } from "./recipe.js";

/** A submitted password. It cannot be printed by accident, and is hashed only once for each recipe. */
export class Password {
  /** Undefined for a form that had no password field. */
  readonly #bytes: Buffer | undefined;
  readonly #digests = new Map<string, Promise<Uint8Array>>();

  /** The recipe that this password was last hashed with. */
  recipe: Recipe | undefined;

  constructor(text: string | undefined) {
    this.#bytes = text === undefined ? undefined : utf8(text);
  }

  /** The clear text, for the application's own realm or matcher. */
  reveal(): string {
    return this.#bytes?.toString() ?? "";
  }

  /** `at` is the stored password's position, for the error when its hash exceeds a cost limit. */
  async meets(expectation: Expectation, at?: Position): Promise<OrUnknown<boolean>> {
    const bytes = this.#bytes;
    if (expectation.kind === "anything") return true;
    if (expectation.kind === "nothing" || bytes === undefined) return false;
    if (expectation.kind === "text") return sameBytes(bytes, utf8(expectation.text));
    if (expectation.kind === "formula") return this.#follows(expectation, bytes, at);
    const { recipe, digest, refusesEmpty } = expectation;
    if (refusesEmpty && bytes.length === 0) return false;
    checkCost(recipe, at);
    if (recipe.kind === "argon2" && recipe.memoryKiB < 8 * recipe.lanes) {
      const message = "the Argon2 hash has less memory than the standard allows, which only Java computes";
      return doubt("nonstandard-hash", message, at, "Hash the password again, with m at least 8 times p");
    }
    this.recipe = recipe;
    return sameBytes(await getOrCreate(this.#digests, JSON.stringify(recipe), () => derive(recipe, bytes)), digest);
  }

  async #follows(hash: FormulaHash, password: Buffer, at: Position | undefined): Promise<OrUnknown<boolean>> {
    const { formula, stored, username = "", salt, bcrypt } = hash;
    if (bcrypt) checkCost(bcrypt.recipe, at);
    this.recipe = slowestStep(hash) ?? this.recipe;
    const value = await evaluate(formula, { password, username: utf8(username), salt: salt ?? Buffer.alloc(0) });
    if (value && sameBytes(bcrypt ? await derive(bcrypt.recipe, value) : value, bcrypt?.digest ?? utf8(stored)))
      return true;
    if (salt || !uses(formula, "salt")) return false;
    // Java's + writes a missing salt as "null", where Shiro's SimpleHash leaves it out.
    const remedy = "Select the salt after the password. If it can be NULL, say what stands for it: COALESCE(salt, '')";
    return doubt("unknown-salt", "the recipe uses a salt, and the account has none", at, remedy);
  }
}

/** Hashes both sides first, so that the timing does not reveal even their lengths. */
function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  return timingSafeEqual(hash("sha256", a, "buffer"), hash("sha256", b, "buffer"));
}
