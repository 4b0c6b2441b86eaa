import { createHash } from "node:crypto";
import { SHIRO } from "./workspace.js";

const digest = (password, encoding) => createHash("sha256").update(password).digest(encoding);
const matcher = (name, more = "") => `m = ${SHIRO}authc.credential.${name}\n${more}iniRealm.credentialsMatcher = $m\n`;
const hashed = (more = "") => matcher("HashedCredentialsMatcher", `m.hashAlgorithmName = SHA-256\n${more}`);
const salted = (password) => `$shiro1$SHA-256$1$${btoa("salt")}$${digest(`salt${password}`, "base64")}`;

/** By the way of checking passwords: the lines of [main], and what is stored for a password. */
export const MATCHERS = {
  "clear text": ["", (password) => password],
  PasswordMatcher: [matcher("PasswordMatcher"), salted],
  hex: [hashed(), (password) => digest(password, "hex")],
  Base64: [hashed("m.storedCredentialsHexEncoded = false\n"), (password) => digest(password, "base64")],
  "any password": [matcher("AllowAllCredentialsMatcher"), (password) => password],
};

/** A site on which each password is `NAME-secret`. */
export function siteWith(name) {
  const [main, store] = MATCHERS[name];
  return `[main]
shiro.loginUrl = /login
${main}[users]
ann = ${store("ann-secret")}, admin
bob = ${store("bob-secret")}, staff
[roles]
admin = *
staff = doc:read
[urls]
/login = authc
/home/** = user
/docs/** = authc, roles[staff]
/** = authc
`;
}

/** The marker and what follows it, of the one disabled account in a text. */
export const storedText = (text) => /!disabled:[^,\n]+/.exec(text)[0];
