import { randomInt } from "node:crypto";

/** Leaves out lookalike characters, and those that a shell, a spreadsheet or a shiro.ini treats specially. */
const ALPHABET = "abcdefghijkmnpqrstuvwxyzABCDEFGHJKLMNPQRSTUVWXYZ23456789";
/** Gives 139 bits of entropy. */
const LENGTH = 24;

export function generatePassword(): string {
  return Array.from({ length: LENGTH }, () => ALPHABET[randomInt(ALPHABET.length)]).join("");
}
