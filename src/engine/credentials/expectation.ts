import { decodeBase64, decodeHex } from "../../base/java.js";
import { isDisabled } from "./disabled.js";
import { apparentHash, parseHash, type StoredHash, type Unreadable } from "./formats.js";
import { describeFormulaHash, type FormulaHash, readByFormula } from "./formula-stored.js";
import { type DigestScheme, describeScheme, type HashSupport, type Matcher } from "./matcher.js";
import { describeRecipe, digestAlgorithm } from "./recipe.js";

/** What an account has stored. */
export interface Credentials {
  readonly password: string;
  /** Set by a realm that stores the salt separately from the hash. */
  readonly salt?: Buffer | undefined;
  readonly saltAsText?: boolean | undefined;
  /** What a recipe means by `username`. A recipe takes `salt` as the text of its column, and decodes it itself. */
  readonly name?: string | undefined;
  /** Set for a disabled account that Shiro does not see at all. It has no roles either. */
  readonly isHidden?: boolean | undefined;
}

/** The salt as it goes into a realm's salt column. */
export function saltColumn({ salt, saltAsText }: Credentials): string | undefined {
  return salt?.toString(saltAsText ? "utf8" : "base64");
}

/** What a password must be, or hash to, for the login to succeed. */
export type Expectation =
  | { readonly kind: "anything" }
  | { readonly kind: "text"; readonly text: string }
  | ({ readonly kind: "hash"; readonly refusesEmpty: boolean } & StoredHash)
  | ({ readonly kind: "formula" } & FormulaHash)
  | ({ readonly kind: "nothing" } & Unreadable);

const NO_SALT = Buffer.alloc(0);

/** Reads a stored password the way this matcher does. It hashes nothing. */
export function expectationOf(matcher: Matcher, { password, salt, name, isHidden }: Credentials): Expectation {
  if (isHidden || (matcher.kind !== "allowAll" && isDisabled({ password })))
    return nothing("the account is disabled", "Enable it with shiro-cli user enable");
  switch (matcher.kind) {
    case "allowAll":
      return { kind: "anything" };
    case "clear":
      return { kind: "text", text: password };
    case "missing":
      return nothing("the realm's credentialsMatcher is null", "Give the realm a matcher");
    case "formula": {
      const read = readByFormula(matcher.formula, password, name, salt);
      return "problem" in read ? { kind: "nothing", ...read } : { kind: "formula", ...read };
    }
    case "digest":
      return expect(readDigest(password, matcher, matcher.support, salt), false);
    case "password":
      return password === "" ? { kind: "text", text: "" } : expect(readFormatted(password, matcher), true);
  }
}

/** Describes how the password is stored, without revealing it. */
export function describeExpectation(expectation: Expectation): string {
  switch (expectation.kind) {
    case "anything":
      return "not checked";
    case "text":
      return apparentHash(expectation.text) ? "a hash, compared as clear text" : "clear text";
    case "hash":
      return describeRecipe(expectation.recipe);
    case "formula":
      return expectation.formula.kind === "password" ? "clear text" : describeFormulaHash(expectation);
    case "nothing":
      return `never matches: ${expectation.problem}`;
  }
}

function expect(read: StoredHash | Unreadable, refusesEmpty: boolean): Expectation {
  return "problem" in read ? { kind: "nothing", ...read } : { kind: "hash", refusesEmpty, ...read };
}

function nothing(problem: string, remedy: string): Expectation {
  return { kind: "nothing", problem, remedy };
}

/** One matcher serves the whole realm, so a change that suits one account can stop the logins of all the others. */
function newMatcher(change: string): string {
  return `${change} if all the realm's passwords are stored like this one. Otherwise hash this password again`;
}

function readFormatted(stored: string, matcher: Matcher & { kind: "password" }): StoredHash | Unreadable {
  const hash = parseHash(stored, matcher.support);
  if (!hash)
    return matcher.bare ? readBare(stored, matcher.bare, matcher.support) : notFormatted(stored, matcher.support);
  if ("problem" in hash) return hash;
  if (hash.recipe.kind !== "digest") {
    if (!matcher.shiro2ThroughService) return hash;
    return {
      problem: "a password service with Shiro1CryptFormat cannot check $shiro2$ hashes",
      remedy: matcher.privateSalt
        ? "Store a $shiro1$ hash of the password. Removing the hashFormat locks out everyone whose hash has the private salt"
        : "Remove its hashFormat",
    };
  }
  if (matcher.needsSalt && hash.recipe.salt.length === 0) {
    return { problem: "the $shiro1$ hash has no salt, so Shiro makes up a random one", remedy: "Hash it with a salt" };
  }
  const salt = Buffer.concat([matcher.privateSalt ?? NO_SALT, hash.recipe.salt]);
  return { ...hash, recipe: { ...hash.recipe, salt } };
}

/**
 * The password service compares the two digests as text, so the stored one must be spelt exactly as the service writes
 * it.
 */
function readBare(stored: string, scheme: DigestScheme, support: HashSupport): StoredHash | Unreadable {
  const hash = readDigest(stored, scheme, support);
  if ("problem" in hash || hash.digest.toString(scheme.encoding) === stored) return hash;
  const spelling = scheme.encoding === "hex" ? "lower-case hex" : "padded Base64";
  return { problem: `the password service matches only ${spelling}`, remedy: `Write the digest in ${spelling}` };
}

function notFormatted(stored: string, { shiro2 }: HashSupport): Unreadable {
  const form = apparentHash(stored);
  if (form === "bare bcrypt" || form === "bare Argon2") {
    return {
      cause: "bare",
      problem: `PasswordMatcher cannot read a ${form} hash`,
      remedy: shiro2
        ? "Put $shiro2 in front of it"
        : "Hash the password again as $shiro1$: only Shiro 2 and later read bcrypt and Argon2",
    };
  }
  return {
    cause: form ? undefined : "clear text",
    problem: `PasswordMatcher reads only $shiro…$ hashes, and this looks like ${form ? `a ${form} digest` : "clear text"}`,
    remedy: form
      ? newMatcher("Use HashedCredentialsMatcher with the digest's algorithm, iterations and encoding")
      : "Store a hash of the password",
  };
}

function readDigest(
  stored: string,
  scheme: DigestScheme,
  support: HashSupport,
  salt: Buffer = NO_SALT,
): StoredHash | Unreadable {
  const algorithm = digestAlgorithm(scheme.algorithm ?? "");
  if (!algorithm) {
    const problem =
      scheme.algorithm === null
        ? "the matcher has no hashAlgorithmName"
        : `Java has no digest named ${scheme.algorithm}`;
    return { problem, remedy: "Set hashAlgorithmName to a name such as SHA-256" };
  }
  const digest = scheme.encoding === "hex" ? decodeHex(stored) : decodeBase64(stored, support.base64);
  if (digest?.length === algorithm.bytes) {
    return { recipe: { kind: "digest", algorithm, iterations: scheme.iterations, salt }, digest };
  }
  const expects = `the matcher expects ${describeScheme(scheme)}`;
  const form = apparentHash(stored);
  if (form === undefined) {
    const cause = /^[0-9a-f]{20,}$/i.test(stored) ? "damaged" : "clear text";
    return {
      cause,
      problem: `${expects}, and the stored value is none`,
      remedy: "Store such a digest of the password",
    };
  }
  if (form !== "hex" && form !== "Base64") {
    return { problem: `${expects}, not a hash that starts with $`, remedy: newMatcher("Use PasswordMatcher") };
  }
  if (form.toLowerCase() === scheme.encoding) {
    return {
      problem: `${expects}, and the stored digest has another length`,
      remedy: newMatcher("Correct hashAlgorithmName"),
    };
  }
  return {
    problem: `${expects}, and this looks like ${form}`,
    remedy: newMatcher(`Set storedCredentialsHexEncoded = ${form === "hex"}`),
  };
}
