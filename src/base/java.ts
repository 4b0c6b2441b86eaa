// Java's idea of white space, splitting, numbers and bytes. Each differs a little from JavaScript's,
// and the differences decide answers.

/** What `Character.isWhitespace` accepts, as the inside of a character class. No-break spaces are not in it. */
export const WHITESPACE = "\\t-\\r\\x1c-\\x20\\u1680\\u2000-\\u2006\\u2008-\\u200a\\u2028\\u2029\\u205f\\u3000";
const NOT_WHITESPACE = new RegExp(`[^${WHITESPACE}]`);

export function hasText(text: string): boolean {
  return NOT_WHITESPACE.test(text);
}

/** The first index from `start` that `String.trim` would keep. It drops everything up to U+0020 and nothing above. */
export function trimmedStart(text: string, start = 0, end = text.length): number {
  let index = start;
  while (index < end && text.charCodeAt(index) <= 0x20) index++;
  return index;
}

export function trimmedEnd(text: string, start = 0, end = text.length): number {
  let index = end;
  while (index > start && text.charCodeAt(index - 1) <= 0x20) index--;
  return index;
}

export function trim(text: string): string {
  const start = trimmedStart(text);
  return text.slice(start, trimmedEnd(text, start));
}

/** `String.split`, which drops empty pieces at the end, unless the text is itself empty. */
export function split(text: string, separator: string): string[] {
  const pieces = text.split(separator);
  if (text !== "") while (pieces.at(-1) === "") pieces.pop();
  return pieces;
}

/** A decimal number that fits a signed integer of that many bits. */
export function parseInteger(text: string, bits: 32 | 64 = 32): number | undefined {
  if (!/^[+-]?\d+$/.test(text)) return undefined;
  const value = Number(text);
  return value >= -(2 ** (bits - 1)) && value <= 2 ** (bits - 1) - 1 ? value : undefined;
}

/** Encodes as UTF-8. Like Java, it writes `?` for a lone surrogate. */
export function utf8(text: string): Buffer {
  return Buffer.from(text.replace(/\p{Surrogate}/gu, "?"));
}

export function decodeHex(text: string): Buffer | undefined {
  return text.length % 2 === 0 && !/[^0-9a-f]/i.test(text) ? Buffer.from(text, "hex") : undefined;
}

export type Base64Dialect = "strict" | "lenient";

export function decodeBase64(text: string, dialect: Base64Dialect): Buffer | undefined {
  return dialect === "strict" ? strictBase64(text) : lenientBase64(text);
}

/** The JDK's decoder: padding is optional, and any other irregularity is an error. */
function strictBase64(text: string): Buffer | undefined {
  const digits = text.replace(/==?$/, "");
  const padded = digits.length < text.length;
  if (/[^A-Za-z0-9+/]/.test(digits) || digits.length % 4 === 1 || (padded && text.length % 4 !== 0)) return undefined;
  return Buffer.from(digits, "base64");
}

/** Shiro 1's decoder skips characters outside the alphabet, and decodes an unpadded last group as zeros. */
function lenientBase64(text: string): Buffer {
  const kept = text.replace(/[^A-Za-z0-9+/=]/g, "");
  const groups = Math.floor(kept.length / 4);
  let digits = kept.length;
  while (kept[digits - 1] === "=") digits--;
  const bytes = Buffer.alloc(Math.max(0, digits - groups));
  Buffer.from(kept.slice(0, groups * 4), "base64").copy(bytes);
  return bytes;
}

// These patterns are kept as text, because compiling their Unicode classes would slow down every start.
const CASED = String.raw`\p{Cased}`;
/** Java takes Chinese and Japanese characters for words of their own. */
const LETTER = String.raw`(?![\u3005\u3041-\u30fe\u4e00-\u9fa5\uf900-\ufa2d])\p{L}[\p{M}\p{Cf}]*`;
const DIGIT = String.raw`\p{N}[\p{M}\p{Cf}]*`;
/** A word as Java finds it: letters and digits, which may be joined by a dash, a quote or a full stop, but not by a colon. */
const WORD = String.raw`(?:${LETTER}(?:[\p{Pd}\p{Pc}\u2027"'.](?=${LETTER}))?|${DIGIT}(?:["',.\u066b](?=${DIGIT}))?)+`;

/**
 * `String.toLowerCase`. Both languages write a capital sigma as `ς` at the end of a word and as `σ` elsewhere, but they
 * disagree about where a word ends: in `ΟΔΟΣ:read`, only Java ends it at the colon.
 */
export function lowerCase(text: string): string {
  if (!text.includes("Σ")) return text.toLowerCase();
  const withFinalSigmas = text.replace(new RegExp(WORD, "gu"), (word) => {
    const cased = [...word.matchAll(new RegExp(CASED, "gu"))];
    const last = cased.at(-1);
    return cased.length > 1 && last?.[0] === "Σ" ? `${word.slice(0, last.index)}ς${word.slice(last.index + 1)}` : word;
  });
  return withFinalSigmas.replaceAll("Σ", "σ").toLowerCase();
}
