// The last line of defence. The engine quotes no password, but a slip in a file can put one where a name belongs.

/** Shiro's hashes, bare bcrypt and Argon2, and the last piece of an Argon2 hash that Shiro has split at its commas. */
const HASH = /(\$(?:shiro[12]|argon2\w{1,2}|2[abxy]?)\$|\b[mtp]=\d+\$)[\w$=,+/.-]{0,100}?[\w+/.]{16}[\w$=+/.-]*/g;
const URL_PASSWORD = /(:\/\/[^\s:/@]*:)[^\s/]+(?=@)/g;

/** A replacer for `JSON.stringify`. */
export function withoutSecrets(key: string, value: unknown): unknown {
  // The column of a role on a user's line tells how long the password before it is.
  if (key === "column") return undefined;
  return typeof value === "string" ? value.replace(HASH, "$1…").replace(URL_PASSWORD, "$1…") : value;
}
