import { decodeBase64, parseInteger, split, trim } from "../../base/java.js";
import type { HashSupport } from "./matcher.js";
import { type Argon2Recipe, digestAlgorithm, type Recipe } from "./recipe.js";

export interface StoredHash {
  readonly recipe: Recipe;
  readonly digest: Buffer;
}

/** Why no password can match a stored value. It quotes nothing of the value but an algorithm's name. */
export interface Unreadable {
  /** Absent when the value does not suit the matcher in some other way. */
  readonly cause?: "unquoted" | "bare" | "damaged" | "version" | "clear text";
  readonly problem: string;
  readonly remedy: string;
}

const HASH_AGAIN = "Hash the password again";
const BASE64 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const BCRYPT64 = "./ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";

/** Reads a `$shiro1$` or `$shiro2$` hash. Undefined for a value in neither form. */
export function parseHash(stored: string, support: HashSupport): StoredHash | Unreadable | undefined {
  if (stored.startsWith("$shiro1$")) return parseShiro1(split(stored.slice(8), "$"), support);
  if (!stored.startsWith("$shiro2$")) return undefined;
  if (!support.shiro2) {
    return {
      cause: "version",
      problem: `Shiro ${support.release} cannot read $shiro2$ hashes`,
      remedy: "Hash the password again as $shiro1$, or pass --shiro 2 if the application is on that version",
    };
  }
  const [algorithm = "", ...fields] = split(stored.slice(8), "$");
  if (algorithm === "argon2id" || algorithm === "argon2i" || algorithm === "argon2d")
    return parseArgon2(algorithm, fields, support);
  if (/^(bcrypt)?2[aby]?$/.test(algorithm)) return parseBcrypt(fields);
  return { cause: "damaged", problem: "the $shiro2$ hash is neither Argon2 nor bcrypt", remedy: HASH_AGAIN };
}

/** Shiro counts the fields from the end, so it ignores extra leading fields. */
function parseShiro1(fields: readonly string[], support: HashSupport): StoredHash | Unreadable {
  if (fields.length < 4) return damaged("$shiro1$", "lacks a field");
  const [nearest = "", count = "", salt64 = "", digest64 = ""] = fields.slice(-4);
  const name = support.shiro1Algorithms ? (fields[0] as string) : nearest;
  const algorithm = digestAlgorithm(name);
  if (!algorithm) return damaged("$shiro1$", "names an algorithm that Java does not know");
  if (support.shiro1Algorithms && !support.shiro1Algorithms.includes(name)) {
    const problem = `Shiro ${support.release} does not accept ${name} in a $shiro1$ hash`;
    return {
      cause: "version",
      problem,
      remedy: `${HASH_AGAIN}, with Argon2 or one of ${support.shiro1Algorithms.join(", ")}`,
    };
  }
  const iterations = parseInteger(count);
  const salt = decodeBase64(salt64, support.base64);
  const digest = decodeBase64(digest64, support.base64);
  if (iterations === undefined) return damaged("$shiro1$", "has no number for its iterations");
  if (!salt || !digest) return damaged("$shiro1$", "is not valid Base64");
  if (digest.length !== algorithm.bytes) return damaged("$shiro1$", `is not as long as a ${algorithm.name} digest`);
  return { recipe: { kind: "digest", algorithm, iterations: Math.max(1, iterations), salt }, digest };
}

function parseArgon2(
  variant: Argon2Recipe["variant"],
  fields: readonly string[],
  { anySalt }: HashSupport,
): StoredHash | Unreadable {
  const [versionField = "", costs = "", salt64, digest64] = fields;
  if (fields.length === 2 && !costs.includes(",")) {
    return {
      cause: "unquoted",
      problem: "the Argon2 hash is cut at its first comma",
      remedy: "Put the whole hash in double quotes",
    };
  }
  if (salt64 === undefined || digest64 === undefined) return damaged("Argon2", "lacks a field");
  const number = (from: readonly string[], name: string) =>
    parseInteger(from.find((field) => field.startsWith(`${name}=`))?.slice(2) ?? "") ?? 0;
  const version = number([versionField], "v");
  const [passes = 0, memoryKiB = 0, lanes = 0] = ["t", "m", "p"].map((name) => number(costs.split(","), name));
  if (version !== 16 && version !== 19) return damaged("Argon2", "has neither v=19 nor v=16");
  if (passes < 1 || lanes < 1 || memoryKiB < 2 * lanes) return damaged("Argon2", "has no valid t, m and p");
  const salt = decodeBase64(salt64, "strict");
  const digest = decodeBase64(digest64, "strict");
  if (!salt || !digest || digest.length < 4) return damaged("Argon2", "is not valid Base64");
  if (anySalt ? salt.length < 8 : salt.length !== 16)
    return damaged("Argon2", `has a salt of ${salt.length} bytes, where Shiro takes only 16`);
  return {
    recipe: { kind: "argon2", variant, version, passes, memoryKiB, lanes, salt, length: digest.length },
    digest,
  };
}

export function parseBcrypt(fields: readonly string[]): StoredHash | Unreadable {
  const [costField = "", data = ""] = fields;
  const cost = parseInteger(trim(costField)) ?? 0;
  if (fields.length !== 2 || cost < 4 || cost > 31) return damaged("bcrypt", "has no cost from 4 to 31");
  const [, salt, digest] =
    /^([./A-Za-z0-9]{22})([./A-Za-z0-9]{31})=*$/.exec(data.replace(/(?<=.{22})[ \t]/g, "")) ?? [];
  if (!salt || !digest) return damaged("bcrypt", "does not end in 53 characters of salt and digest");
  return { recipe: { kind: "bcrypt", cost, salt: fromBcrypt64(salt) }, digest: fromBcrypt64(digest) };
}

function damaged(format: string, how: string): Unreadable {
  return {
    cause: "damaged",
    problem: `the ${format} hash ${how}`,
    remedy: `It may be cut short or mistyped. ${HASH_AGAIN}`,
  };
}

export function fromBcrypt64(text: string): Buffer {
  return Buffer.from(
    text.replace(/./g, (char) => BASE64.charAt(BCRYPT64.indexOf(char))),
    "base64",
  );
}

export function toBcrypt64(bytes: Uint8Array): string {
  return Buffer.from(bytes)
    .toString("base64")
    .replace(/./g, (char) => BCRYPT64.charAt(BASE64.indexOf(char)));
}

/** The kind of hash that a value looks like, whether or not any matcher can read it. */
export function apparentHash(stored: string): "shiro" | "bare bcrypt" | "bare Argon2" | "hex" | "Base64" | undefined {
  if (/^\$shiro[12]\$/.test(stored)) return "shiro";
  if (/^\$2[abxy]?\$\d\d\$/.test(stored)) return "bare bcrypt";
  if (/^\$argon2(id|i|d)\$/.test(stored)) return "bare Argon2";
  if ([32, 40, 56, 64, 96, 128].includes(stored.length) && /^[0-9a-f]+$/i.test(stored)) return "hex";
  const base64 = [24, 28, 44, 88].includes(stored.length) ? /^[A-Za-z0-9+/]+==?$/ : /^[A-Za-z0-9+/]{64}$/;
  return base64.test(stored) ? "Base64" : undefined;
}

/** The `$shiro1$` or `$shiro2$` form, as Shiro's own hasher writes it. */
export function formatHash({ recipe, digest }: StoredHash): string {
  const base64 = (bytes: Uint8Array) => Buffer.from(bytes).toString("base64");
  const unpadded = (bytes: Uint8Array) => base64(bytes).replaceAll("=", "");
  switch (recipe.kind) {
    case "digest":
      return ["$shiro1", recipe.algorithm.name, recipe.iterations, base64(recipe.salt), base64(digest)].join("$");
    case "argon2": {
      const costs = `t=${recipe.passes},m=${recipe.memoryKiB},p=${recipe.lanes}`;
      return ["$shiro2", recipe.variant, `v=${recipe.version}`, costs, unpadded(recipe.salt), unpadded(digest)].join(
        "$",
      );
    }
    case "bcrypt":
      return ["$shiro2", "2y", String(recipe.cost).padStart(2, "0"), toBcrypt64(recipe.salt) + toBcrypt64(digest)].join(
        "$",
      );
  }
}
