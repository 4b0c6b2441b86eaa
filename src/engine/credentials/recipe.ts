import type { Position } from "../../base/answer.js";
import { failure } from "../../base/errors.js";
import { LIMITS } from "../../base/limits.js";

export interface DigestRecipe {
  readonly kind: "digest";
  readonly algorithm: DigestAlgorithm;
  readonly iterations: number;
  readonly salt: Uint8Array;
}

export interface Argon2Recipe {
  readonly kind: "argon2";
  readonly variant: "argon2id" | "argon2i" | "argon2d";
  readonly version: 16 | 19;
  readonly passes: number;
  readonly memoryKiB: number;
  readonly lanes: number;
  readonly salt: Uint8Array;
  readonly length: number;
}

export interface BcryptRecipe {
  readonly kind: "bcrypt";
  readonly cost: number;
  readonly salt: Uint8Array;
}

/** Everything but the password that goes into a hash. */
export type Recipe = DigestRecipe | Argon2Recipe | BcryptRecipe;

export interface DigestAlgorithm {
  /** Java's standard name. */
  readonly name: string;
  readonly openssl: string;
  readonly bytes: number;
}

const DIGESTS: readonly (readonly [name: string, openssl: string, bytes: number, ...aliases: string[]])[] = [
  ["MD2", "md2", 16],
  ["MD5", "md5", 16],
  ["SHA-1", "sha1", 20, "SHA1", "SHA"],
  ["SHA-224", "sha224", 28, "SHA224"],
  ["SHA-256", "sha256", 32, "SHA256"],
  ["SHA-384", "sha384", 48, "SHA384"],
  ["SHA-512", "sha512", 64, "SHA512"],
  ["SHA-512/224", "sha512-224", 28, "SHA512/224"],
  ["SHA-512/256", "sha512-256", 32, "SHA512/256"],
  ["SHA3-224", "sha3-224", 28],
  ["SHA3-256", "sha3-256", 32],
  ["SHA3-384", "sha3-384", 48],
  ["SHA3-512", "sha3-512", 64],
];

/** The digest that Java 17 knows by this name. */
export function digestAlgorithm(javaName: string): DigestAlgorithm | undefined {
  const wanted = javaName.toUpperCase();
  const row = DIGESTS.find(([name, , , ...aliases]) => name === wanted || aliases.includes(wanted));
  return row && { name: row[0], openssl: row[1], bytes: row[2] };
}

export function describeRecipe(recipe: Recipe): string {
  switch (recipe.kind) {
    case "digest":
      return `${recipe.algorithm.name} × ${recipe.iterations}, ${recipe.salt.length > 0 ? "salted" : "unsalted"}`;
    case "argon2":
      return `${recipe.variant}, t=${recipe.passes}, m=${recipe.memoryKiB}, p=${recipe.lanes}`;
    case "bcrypt":
      return `bcrypt, cost ${recipe.cost}`;
  }
}

/** Refuses a recipe that would take minutes or gigabytes, before any work is done. */
export function checkCost(recipe: Recipe, at?: Position): void {
  const limit = exceededLimit(recipe);
  if (limit === undefined) return;
  const message = `${describeRecipe(recipe)} is past the cost limit of ${limit}`;
  throw failure("ERR_SHIRO_LIMIT", "hash-too-costly", message, at, "Hash the password with a lower cost");
}

export function isAffordable(recipe: Recipe): boolean {
  return exceededLimit(recipe) === undefined && !(recipe.kind === "argon2" && recipe.memoryKiB < 8 * recipe.lanes);
}

function exceededLimit(recipe: Recipe): string | undefined {
  switch (recipe.kind) {
    case "digest":
      return recipe.iterations > LIMITS.digestIterations ? `${LIMITS.digestIterations} iterations` : undefined;
    case "bcrypt":
      return recipe.cost > LIMITS.bcryptCost ? `${LIMITS.bcryptCost}` : undefined;
    case "argon2":
      if (recipe.memoryKiB > LIMITS.argon2MemoryKiB) return `m=${LIMITS.argon2MemoryKiB}`;
      if (recipe.memoryKiB * recipe.passes > LIMITS.argon2WorkKiB) return `${LIMITS.argon2WorkKiB} for t times m`;
      return recipe.lanes > LIMITS.argon2Lanes ? `p=${LIMITS.argon2Lanes}` : undefined;
  }
}

/** The usual digest of that length, in bytes. */
export function digestOfLength(bytes: number): DigestAlgorithm | undefined {
  return digestAlgorithm(DIGESTS.find(([name, , length]) => length === bytes && name !== "MD2")?.[0] ?? "");
}
