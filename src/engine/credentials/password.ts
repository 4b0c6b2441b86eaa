import { hash, timingSafeEqual } from "node:crypto";
import { doubt, type OrUnknown, type Position } from "../../base/answer.js";
import { utf8 } from "../../base/java.js";
import { getOrCreate } from "../../base/lazy.js";
import { derive } from "./derive.js";
import type { Expectation } from "./expectation.js";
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
}

/** Hashes both sides first, so that the timing does not reveal even their lengths. */
function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  return timingSafeEqual(hash("sha256", a, "buffer"), hash("sha256", b, "buffer"));
}
