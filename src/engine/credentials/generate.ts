import { randomInt } from "node:crypto";

/** Nothing that looks like another character, or that a shell, a spreadsheet or a shiro.ini treats specially. */
const ALPHABET = "abcdefghijkmnpqrstuvwxyzABCDEFGHJKLMNPQRSTUVWXYZ23456789";
/** 139 bits. */
const LENGTH = 24;

export function generatePassword(): string {
  return Array.from({ length: LENGTH }, () => ALPHABET[randomInt(ALPHABET.length)]).join("");
}
