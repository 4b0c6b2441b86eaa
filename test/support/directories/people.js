/** Names that are hard to write in a DN or a search filter. Each is a member of the group `staff`. */
export const ODD_NAMES = [
  "star*",
  "Doe, Jane",
  "open(",
  "pat (ops)",
  "o'brien",
  'say "hi"',
  "back\\slash",
  "a/b",
  "a+b",
  "#hash",
  "a=b",
  "{0}",
  " leading",
  "trailing ",
  "MixedCase",
  "张伟",
];

/** Everyone's password, in both directories. Those of `carol` and `张伟` are not ASCII. */
export function passwordOf(name) {
  // OpenLDAP would read a leading brace as the start of a hash scheme.
  return name === "carol" ? "pässwörd-密码" : `${name.trim().replace("{", "")}-secret`;
}
