import { failure } from "../../base/errors.js";
import type { Matcher } from "../credentials/matcher.js";
import { STOCK_PREFIX } from "./catalogue.js";

export type Line = readonly [key: string, value: string];

const CREDENTIAL = `${STOCK_PREFIX}authc.credential.`;
const HASH = `${STOCK_PREFIX}crypto.hash.`;

/** The [main] lines that give a realm this matcher, as a bean of that name: the inverse of `matcherOf`. */
export function matcherLines(matcher: Matcher, realm: string, bean: string): Line[] {
  if (matcher.kind === "clear") return [];
  if (matcher.kind === "formula") {
    const message = "none of Shiro's matchers follows a password recipe, so these accounts cannot be written for Shiro";
    throw failure("ERR_SHIRO_CONFIG", "recipe-not-exportable", message, matcher.at, "Leave that realm out");
  }
  if (matcher.kind === "missing") return [[`${realm}.credentialsMatcher`, "null"]];
  return [...definition(matcher, bean), [`${realm}.credentialsMatcher`, `$${bean}`]];
}

export function showLines(lines: readonly Line[]): string[] {
  return lines.map(([key, value]) => `${key} = ${value}`);
}

function definition(matcher: Matcher, bean: string): Line[] {
  if (matcher.kind === "password") return [[bean, `${CREDENTIAL}PasswordMatcher`], ...serviceLines(matcher, bean)];
  if (matcher.kind !== "digest") return [[bean, `${CREDENTIAL}AllowAllCredentialsMatcher`]];
  return [
    [bean, `${CREDENTIAL}HashedCredentialsMatcher`],
    [`${bean}.hashAlgorithmName`, matcher.algorithm ?? "null"],
    [`${bean}.hashIterations`, `${matcher.iterations}`],
    [`${bean}.storedCredentialsHexEncoded`, `${matcher.encoding === "hex"}`],
  ];
}

/** The lines that reconfigure the matcher's default password service, where its defaults differ from what is needed. */
function serviceLines(
  { support, privateSalt, needsSalt, bare, shiro2ThroughService }: Matcher & { kind: "password" },
  bean: string,
): Line[] {
  const hashes = `${bean}.passwordService.hashService`;
  const format = (name: string): Line[] => [
    [`${bean}Format`, `${HASH}format.${name}`],
    [`${bean}.passwordService.hashFormat`, `$${bean}Format`],
  ];
  const salt = privateSalt?.length ? privateSalt.toString("base64") : undefined;
  const lines: Line[] = [];
  if (support.shiro2) {
    if (shiro2ThroughService) lines.push(...format("Shiro1CryptFormat"));
    if (salt) lines.push([`${hashes}.parameters`, `SimpleHash.secretSalt:${salt}`]);
    return lines;
  }
  if (salt) lines.push([`${hashes}.privateSalt`, `0x${privateSalt?.toString("hex")}`]);
  if (!needsSalt) lines.push([`${hashes}.generatePublicSalt`, "false"]);
  if (bare) {
    lines.push(
      [`${hashes}.hashAlgorithmName`, bare.algorithm ?? "null"],
      [`${hashes}.hashIterations`, `${bare.iterations}`],
    );
    lines.push(...format(bare.encoding === "hex" ? "HexFormat" : "Base64Format"));
  }
  return lines;
}
