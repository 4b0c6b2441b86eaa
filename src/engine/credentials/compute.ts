import { hash } from "node:crypto";
import type { Options } from "@node-rs/argon2";
import { failure } from "../../base/errors.js";
import { requireNow } from "../../base/lazy.js";
import { fromBcrypt64, toBcrypt64 } from "./formats.js";
import type { Argon2Recipe, BcryptRecipe, DigestRecipe, Recipe } from "./recipe.js";

/** Hashes on the thread that calls it. */
export function compute(recipe: Recipe, password: Uint8Array): Uint8Array {
  if (recipe.kind === "argon2") return argon2Library().hashRawSync(password, argon2Options(recipe));
  return recipe.kind === "digest" ? iteratedDigest(recipe, password) : bcrypt(recipe, password);
}

export function argon2Library(): typeof import("@node-rs/argon2") {
  try {
    return requireNow("@node-rs/argon2");
  } catch {
    const remedy = "Install shiro-cli again on this machine, without --omit=optional";
    throw failure("ERR_SHIRO_INPUT", "no-argon2", "the Argon2 addon for this platform is missing", undefined, remedy);
  }
}

export function argon2Options(recipe: Argon2Recipe): Options {
  return {
    // The package declares these two as const enums, which cannot be imported lazily.
    algorithm: { argon2d: 0, argon2i: 1, argon2id: 2 }[recipe.variant],
    version: recipe.version === 16 ? 0 : 1,
    timeCost: recipe.passes,
    memoryCost: recipe.memoryKiB,
    parallelism: recipe.lanes,
    salt: recipe.salt,
    outputLen: recipe.length,
  };
}

/**
 * Each round gets its digest as a string and copies it back, because allocating a buffer costs more than the hashing.
 * This way OpenSSL is also faster than the JavaScript and WebAssembly implementations.
 */
function iteratedDigest({ algorithm, iterations, salt }: DigestRecipe, password: Uint8Array): Uint8Array {
  const step = algorithm.openssl === "md2" ? md2 : (bytes: Uint8Array) => hash(algorithm.openssl, bytes, "binary");
  const digest = Buffer.alloc(algorithm.bytes, step(Buffer.concat([salt, password])), "latin1");
  for (let i = 1; i < iterations; i++) digest.write(step(digest), "latin1");
  return digest;
}

/** Shiro 1 has a matcher for MD2, which OpenSSL has dropped. */
function md2(bytes: Uint8Array): string {
  const library = requireNow("crypto-api") as {
    hasher(name: string): { updateFromArray(bytes: Uint8Array): void; finalize(): ArrayLike<number> };
  };
  const hasher = library.hasher("md2");
  hasher.updateFromArray(bytes);
  return String.fromCharCode(...Array.from(hasher.finalize()));
}

function bcrypt({ cost, salt }: BcryptRecipe, password: Uint8Array): Uint8Array {
  const { hashSync } = requireNow("bcryptjs") as typeof import("bcryptjs");
  const setting = `$2b$${String(cost).padStart(2, "0")}$${toBcrypt64(salt)}`;
  return fromBcrypt64(hashSync(Buffer.from(password).toString(), setting).slice(setting.length));
}
