// What to do about a property that another version of Shiro has. Only removing its line would often stop every login.

import { STOCK_PREFIX } from "./catalogue.js";

/** `owner` is the key up to the property, such as `hashService`. */
const REPLACEMENTS: Readonly<Record<string, (owner: string) => string>> = {
  privateSalt: (owner) =>
    `write ${owner}.parameters = SimpleHash.secretSalt:SALT in its place, with the same salt in Base64, and set the password service's hashFormat to a bean of ${STOCK_PREFIX}crypto.hash.format.Shiro1CryptFormat. Without both, nobody whose hash has this salt can log in`,
  hashAlgorithmName: (owner) =>
    `write ${owner}.defaultAlgorithmName in its place. Only $shiro1$ hashes of SHA-256, SHA-384 and SHA-512 still match: bare digests need a HashedCredentialsMatcher, and other hashes a new password`,
  hashIterations: () =>
    "check how the passwords are stored. A $shiro1$ hash holds its own count, so the line can go. Bare digests need a HashedCredentialsMatcher with this count",
  generatePublicSalt: () =>
    "check how the passwords are stored. For $shiro1$ hashes with a salt, the line can go. Bare digests need a HashedCredentialsMatcher",
  parameters: (owner) =>
    `write the value of SimpleHash.secretSalt as ${owner}.privateSalt, if there is one. Without it, nobody whose hash has that salt can log in`,
  defaultAlgorithmName: (owner) => `write ${owner}.hashAlgorithmName in its place, with a digest such as SHA-256`,
  allowAccessByDefault: () =>
    "remove the line, and unless it is true end [urls] with /** = authc: this version leaves a path with no rule open",
  caseInsensitive: () =>
    "remove the line, and end [urls] with a strict rule for /**: this version lets /ADMIN past a rule for /admin",
};

export function remedyInThisVersion(property: string, owner: string): string {
  const replacement = Object.hasOwn(REPLACEMENTS, property) ? REPLACEMENTS[property] : undefined;
  return replacement?.(owner) ?? "remove the line, after checking that no guard or login relies on it";
}
