import { badArgument } from "../../base/errors.js";
import { decodeBase64, decodeHex } from "../../base/java.js";
import { apparentHash, parseHash, type StoredHash } from "./formats.js";
import { type DigestAlgorithm, digestOfLength } from "./recipe.js";

/** The parameters that cannot be read from a bare digest. */
export interface DigestHints {
  readonly algorithm?: DigestAlgorithm | undefined;
  readonly iterations?: number | undefined;
  readonly salt?: Buffer | undefined;
}

export interface Identified extends StoredHash {
  readonly form: "shiro1" | "shiro2" | "bcrypt" | "argon2" | "hex" | "base64";
}

const BARE_FORMS = new Map<ReturnType<typeof apparentHash>, Identified["form"]>([
  ["bare bcrypt", "bcrypt"],
  ["bare Argon2", "argon2"],
]);

/** Reads a hash in any form that we know, whether or not a given Shiro would. */
export function identifyHash(text: string, hints: DigestHints): Identified {
  const apparent = apparentHash(text);
  const bare = BARE_FORMS.get(apparent);
  const parsed = parseHash(bare ? `$shiro2${text}` : text, {
    release: "",
    base64: "strict",
    shiro2: true,
    anySalt: true,
  });
  if (parsed && "problem" in parsed) throw badArgument(parsed.problem, parsed.remedy);
  if (parsed) return { ...parsed, form: bare ?? (parsed.recipe.kind === "digest" ? "shiro1" : "shiro2") };

  // Hex digits are also valid Base64, so hex is tried first.
  for (const [form, digest] of [
    ["hex", decodeHex(text)],
    ["base64", decodeBase64(text, "strict")],
  ] as const) {
    const algorithm = digest && (hints.algorithm ?? digestOfLength(digest.length));
    if (!digest || algorithm?.bytes !== digest.length) continue;
    return {
      form,
      digest,
      recipe: { kind: "digest", algorithm, iterations: hints.iterations ?? 1, salt: hints.salt ?? Buffer.alloc(0) },
    };
  }
  if (hints.algorithm)
    throw badArgument(`this is no ${hints.algorithm.name} digest in hex or Base64`, "Check the algorithm");
  throw badArgument(
    "this is no hash in a form that we know",
    "Put it in single quotes: a shell takes each $ for a variable",
  );
}
