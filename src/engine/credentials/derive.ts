import { argon2Library, argon2Options, compute } from "./compute.js";
import { computeOffThread } from "./pool.js";
import type { Recipe } from "./recipe.js";

/** Under a millisecond: less than it costs to hand the work to a thread. */
const INLINE_ITERATIONS = 2048;

/**
 * Hashes a password without holding up the event loop. Argon2 can use Node's own threads, which start at once
 * but number only four, so in `bulk` it too goes to ours, of which there is one for each core.
 */
export async function derive(recipe: Recipe, password: Uint8Array, bulk = false): Promise<Uint8Array> {
  if (recipe.kind === "argon2") {
    // Loaded here in either case: an error that comes from another thread has lost its remedy.
    const { hashRaw } = argon2Library();
    if (!bulk) return hashRaw(password, argon2Options(recipe));
  }
  const quick = recipe.kind === "digest" && recipe.iterations <= INLINE_ITERATIONS;
  return quick ? compute(recipe, password) : computeOffThread(recipe, password);
}
