import type { Position } from "../../base/answer.js";
import type { Base64Dialect } from "../../base/java.js";
import { type Formula, showFormula } from "./formula.js";

/** What differs between versions of Shiro in reading a stored password. */
export interface HashSupport {
  /** Such as `1.13`, for messages. */
  readonly release: string;
  readonly base64: Base64Dialect;
  /** Whether `$shiro2$` is understood. */
  readonly shiro2: boolean;
  /** Whether an Argon2 salt may have any length that the standard allows. No version of Shiro accepts that. */
  readonly anySalt?: boolean;
  /** The only algorithm names that `$shiro1$` may have. Absent: any that Java knows. */
  readonly shiro1Algorithms?: readonly string[];
}

/** An unsalted digest kept as bare hex or Base64, unless the realm supplies a salt. */
export interface DigestScheme {
  /** Java's name, as written. Null when it was never set. */
  readonly algorithm: string | null;
  readonly iterations: number;
  readonly encoding: "hex" | "base64";
}

/** How a realm compares a password with what it has stored. */
export type Matcher = {
  readonly at?: Position | undefined;
  /** The title of the host whose code decides the matcher, so that no line of [main] can change it. */
  readonly setBy?: string | undefined;
} & (
  | { readonly kind: "clear" }
  | { readonly kind: "allowAll" }
  /** Set to null: every login fails. */
  | { readonly kind: "missing" }
  /** The application's own code, as a recipe in `.shirorc` describes it. No [main] lines can express it. */
  | { readonly kind: "formula"; readonly formula: Formula }
  | ({ readonly kind: "digest"; readonly support: HashSupport } & DigestScheme)
  | {
      readonly kind: "password";
      readonly support: HashSupport;
      /** Prepended to the salt of a `$shiro1$` hash. */
      readonly privateSalt?: Buffer | undefined;
      /** Whether the service generates a salt for an unsalted `$shiro1$` hash, so that such a hash never matches. */
      readonly needsSalt: boolean;
      /** The service hashes with a salt of its own, so a `$shiro2$` hash never matches. */
      readonly shiro2ThroughService?: boolean;
      /** How a value in neither `$shiro…$` form is compared, where one can match at all. */
      readonly bare?: DigestScheme | undefined;
      /** What the hash service is set to make new hashes with, as written. A stored hash names its own algorithm. */
      readonly preferredAlgorithm?: string | undefined;
    }
);

export const DECLARE_MATCHER = "If the application sets a matcher in code, declare it under [host] in .shirorc";

export function describeMatcher(matcher: Matcher): string {
  switch (matcher.kind) {
    case "clear":
      return "clear text";
    case "allowAll":
      return "any password";
    case "missing":
      return "no matcher";
    case "formula":
      return showFormula(matcher.formula);
    case "digest":
      return describeScheme(matcher);
    case "password":
      if (matcher.bare) return `$shiro1$ hashes, or ${describeScheme(matcher.bare)}`;
      return matcher.support.shiro2 ? "$shiro1$ and $shiro2$ hashes" : "$shiro1$ hashes";
  }
}

export function describeScheme({ algorithm, iterations, encoding }: DigestScheme): string {
  const repeats = iterations > 1 ? ` × ${iterations}` : "";
  return `${algorithm ?? "no algorithm"}${repeats} in ${encoding === "hex" ? "hex" : "Base64"}`;
}

/** A `PasswordMatcher` with nothing set on it. */
export function passwordMatcher(support: HashSupport): Matcher {
  return { kind: "password", support, needsSalt: !support.shiro2 };
}

/** Equal for matchers that accept the same passwords, wherever they are defined. */
export function matcherKey(matcher: Matcher): string {
  const fields = Object.entries(matcher).filter(
    ([name, value]) => name !== "at" && name !== "preferredAlgorithm" && value !== undefined,
  );
  return JSON.stringify(fields.sort(([a], [b]) => (a < b ? -1 : 1)));
}
