import { argon2Library, argon2Options, compute } from "./compute.js";
import { computeOffThread } from "./pool.js";
import type { Recipe } from "./recipe.js";

/** This many iterations take under a millisecond, which is less than the cost of handing the work to a thread. */
const INLINE_ITERATIONS = 2048;

/**
 * Hashes a password without blocking the event loop. Argon2 normally uses Node's thread pool, which starts at once but
 * has only four threads. With `bulk` it uses our pool, which has one thread per core.
 */
export async function derive(recipe: Recipe, password: Uint8Array, bulk = false): Promise<Uint8Array> {
  if (recipe.kind === "argon2") {
    // Load the addon on this thread in either case, because an error from a worker thread loses its remedy.
    const { hashRaw } = argon2Library();
    if (!bulk) return hashRaw(password, argon2Options(recipe));
  }
  const quick = recipe.kind === "digest" && recipe.iterations <= INLINE_ITERATIONS;
  return quick ? compute(recipe, password) : computeOffThread(recipe, password);
}
