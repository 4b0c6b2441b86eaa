// Making hashes. Reading them is in formats.ts and expectation.ts.
import { randomBytes } from "node:crypto";
import { availableParallelism } from "node:os";
import { badArgument } from "../../base/errors.js";
import { utf8 } from "../../base/java.js";
import { derive } from "./derive.js";
import type { Credentials } from "./expectation.js";
import { formatHash } from "./formats.js";
import { type HashSupport, type Matcher, passwordMatcher } from "./matcher.js";
import {
  type Argon2Recipe,
  type BcryptRecipe,
  checkCost,
  type DigestAlgorithm,
  type DigestRecipe,
  digestAlgorithm,
  type Recipe,
} from "./recipe.js";

/** A recipe that has no salt yet. */
export type Costs = Omit<DigestRecipe, "salt"> | Omit<Argon2Recipe, "salt"> | Omit<BcryptRecipe, "salt">;

export interface Scheme {
  readonly costs: Costs;
  readonly format: "shiro" | "hex" | "base64";
  /** `user` is the user's name, as under a JdbcRealm's `saltStyle = EXTERNAL`. */
  readonly salt: "random" | "user" | Buffer;
  readonly privateSalt?: Buffer | undefined;
  /** Whether the realm reads its salt column as text, not as Base64. */
  readonly saltAsText?: boolean;
}

export interface HashInput {
  readonly password: string;
  readonly user?: string | undefined;
  /** Overrides the scheme's salt. */
  readonly salt?: Buffer | undefined;
}

export const NO_SALT = Buffer.alloc(0);
const SALT_BYTES = 16;
const BCRYPT_BYTES = 72;

/** Shiro's own defaults. */
export const DEFAULT_COSTS = {
  argon2: { kind: "argon2", variant: "argon2id", version: 19, passes: 1, memoryKiB: 65_536, lanes: 4, length: 32 },
  bcrypt: { kind: "bcrypt", cost: 10 },
  digest: { kind: "digest", algorithm: digestAlgorithm("SHA-256") as DigestAlgorithm, iterations: 500_000 },
} as const satisfies Record<string, Costs>;

export function defaultScheme(support: HashSupport): Scheme {
  return { costs: support.shiro2 ? DEFAULT_COSTS.argon2 : DEFAULT_COSTS.digest, format: "shiro", salt: "random" };
}

/** The algorithm that a hash service knows by this name, at our default costs. */
export function costsNamed(name: string, { shiro2, shiro1Algorithms }: HashSupport): Costs | undefined {
  if (shiro2 && /^(bcrypt)?2[aby]?$/.test(name)) return DEFAULT_COSTS.bcrypt;
  if (shiro2 && (name === "argon2id" || name === "argon2i" || name === "argon2d"))
    return { ...DEFAULT_COSTS.argon2, variant: name };
  const algorithm = shiro1Algorithms?.includes(name) === false ? undefined : digestAlgorithm(name);
  return algorithm && { ...DEFAULT_COSTS.digest, algorithm };
}

/** The best scheme that a matcher can check. Undefined for one that checks no hash. `salt` is for a bare digest. */
export function schemeFor(matcher: Matcher, salt: Scheme["salt"] = NO_SALT): Scheme | undefined {
  if (matcher.kind === "password") {
    const usual = defaultScheme(matcher.support);
    const fallback = matcher.shiro2ThroughService ? DEFAULT_COSTS.digest : usual.costs;
    const preferred = costsNamed(matcher.preferredAlgorithm ?? "", matcher.support);
    // Every hash names its own algorithm, so there is no need to follow a service to a weak one.
    const isUsable =
      preferred?.kind === "digest"
        ? /^SHA3?-(256|384|512)$/.test(preferred.algorithm.name)
        : fallback.kind !== "digest";
    return { ...usual, costs: preferred && isUsable ? preferred : fallback, privateSalt: matcher.privateSalt };
  }
  const algorithm = matcher.kind === "digest" ? digestAlgorithm(matcher.algorithm ?? "") : undefined;
  if (matcher.kind !== "digest" || !algorithm) return undefined;
  return { costs: { kind: "digest", algorithm, iterations: matcher.iterations }, format: matcher.encoding, salt };
}

/** The simplest matcher that can verify a scheme's hashes. */
export function matcherFor({ costs, format }: Scheme, support: HashSupport): Matcher {
  if (format === "shiro" || costs.kind !== "digest") return passwordMatcher(support);
  return { kind: "digest", support, algorithm: costs.algorithm.name, iterations: costs.iterations, encoding: format };
}

/** Throws for a password that the scheme cannot protect. */
export function checkHashable({ costs }: Pick<Scheme, "costs">, { password, salt }: HashInput): void {
  if (password === "") throw badArgument("the password is empty", "Give a password");
  if (costs.kind === "bcrypt" && utf8(password).length > BCRYPT_BYTES) {
    throw badArgument(
      `the password is longer than the ${BCRYPT_BYTES} bytes that bcrypt reads`,
      "Use argon2id, or a shorter password",
    );
  }
  checkSalt(costs, salt);
}

export function checkSalt(costs: Costs, salt: Buffer | undefined): void {
  if (salt && costs.kind !== "digest" && salt.length !== SALT_BYTES) {
    const remedy = "Leave the salt out, or choose a digest such as --algorithm sha-256";
    throw badArgument(
      `${costs.kind === "bcrypt" ? "bcrypt" : "Argon2 in Shiro"} takes a salt of exactly ${SALT_BYTES} bytes`,
      remedy,
    );
  }
}

/** Returns the credentials to store. They have a separate salt only when the hash does not embed it. */
export async function hashPassword(scheme: Scheme, input: HashInput, bulk = false): Promise<Credentials> {
  checkHashable(scheme, input);
  const salt = input.salt ?? saltOf(scheme, input.user);
  const recipe: Recipe = { ...scheme.costs, salt };
  checkCost(recipe);
  const peppered = recipe.kind === "digest" && scheme.privateSalt ? Buffer.concat([scheme.privateSalt, salt]) : salt;
  const digest = Buffer.from(await derive({ ...recipe, salt: peppered }, utf8(input.password), bulk));
  if (scheme.format === "shiro") return { password: formatHash({ recipe, digest }) };
  return {
    password: digest.toString(scheme.format),
    salt: salt.length > 0 ? salt : undefined,
    saltAsText: scheme.saltAsText,
  };
}

/** One way to hash many passwords. */
export interface Hasher {
  /** Throws for an input that `hash` would refuse. */
  check(input: HashInput): void;
  hash(input: HashInput): Promise<Credentials>;
}

export function bulkHasher(scheme: Scheme): Hasher {
  return { check: (input) => checkHashable(scheme, input), hash: (input) => hashPassword(scheme, input, true) };
}

/** Hashes on every core, and keeps the order. */
export async function hashAll(
  hasher: Hasher,
  inputs: readonly HashInput[],
  progress: (done: number, of: number) => void,
): Promise<Credentials[]> {
  const results = new Array<Credentials>(inputs.length);
  const queue = inputs.entries();
  let done = 0;
  const work = async () => {
    for (const [index, input] of queue) {
      results[index] = await hasher.hash(input);
      progress(++done, inputs.length);
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  return results;
}

function saltOf({ salt, saltAsText }: Scheme, user: string | undefined): Buffer {
  if (salt === "random")
    return saltAsText ? Buffer.from(randomBytes(12).toString("base64url")) : randomBytes(SALT_BYTES);
  if (salt !== "user") return salt;
  if (user === undefined) throw badArgument("this realm salts each hash with the user's name", "Pass --user");
  return utf8(user);
}
