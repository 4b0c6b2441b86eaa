import { isUtf8 } from "node:buffer";
import { badArgument } from "../../base/errors.js";
import { once, requireNow } from "../../base/lazy.js";

export interface Decoded {
  /** Without its byte-order mark. */
  readonly text: string;
  readonly encoding: string;
  readonly byteOrderMark: boolean;
  /** Matches the placeholders in `text` for bytes that could not be decoded. Absent when there were none. */
  readonly unreadable?: RegExp;
}

const iconv = once(() => requireNow("iconv-lite") as typeof import("iconv-lite"));

const MARKS: readonly (readonly [encoding: string, hex: string])[] = [
  ["utf-8", "efbbbf"],
  ["utf-32le", "fffe0000"],
  ["utf-32be", "0000feff"],
  ["utf-16le", "fffe"],
  ["utf-16be", "feff"],
];

const TAIL = "[\\x80-\\xbf]";
const SEQUENCE_OR_STRAY = new RegExp(
  `([\\xc2-\\xdf]${TAIL}|(?:\\xe0[\\xa0-\\xbf]|\\xed[\\x80-\\x9f]|[\\xe1-\\xec\\xee\\xef]${TAIL})${TAIL}` +
    `|(?:\\xf0[\\x90-\\xbf]|[\\xf1-\\xf3]${TAIL}|\\xf4[\\x80-\\x8f])${TAIL}{2})|[\\x80-\\xff]`,
  "g",
);

/** Decodes a file's bytes. A byte-order mark takes precedence over the `declared` encoding. */
export function decode(bytes: Buffer, declared?: string): Decoded {
  const chosen = declared === undefined ? undefined : checkEncoding(declared);
  const head = bytes.toString("hex", 0, 4);
  const marked = MARKS.find(([, hex]) => head.startsWith(hex))?.[0];
  const encoding = marked ?? chosen ?? unmarkedUtf16(bytes) ?? "utf-8";
  const { text, unreadable } = encoding === "utf-8" ? decodeUtf8(bytes) : decodeOther(bytes, encoding);
  return {
    text: marked ? text.replace(/^\ufeff+/, "") : text,
    encoding,
    byteOrderMark: marked !== undefined,
    unreadable,
  };
}

function checkEncoding(name: string): string {
  if (/^utf-?8$/i.test(name)) return "utf-8";
  if (/^(hex|base64)$/i.test(name) || !iconv().encodingExists(name)) {
    throw badArgument(`unknown encoding "${name}"`, "Use a name such as windows-1252, iso-8859-1, gbk or shift_jis");
  }
  return name.toLowerCase();
}

/** An invalid UTF-8 byte becomes a lone surrogate. Real text never has one, and the byte can be recovered from it. */
function decodeUtf8(bytes: Buffer): { text: string; unreadable?: RegExp } {
  if (isUtf8(bytes)) return { text: bytes.toString() };
  const mend = (found: string, sequence?: string) =>
    sequence ? Buffer.from(sequence, "latin1").toString() : String.fromCharCode(0xdc00 + found.charCodeAt(0));
  // Work in slices, because a single `replace` holds all its matches in memory. No cut splits a UTF-8 sequence.
  const pieces: string[] = [];
  for (let start = 0; start < bytes.length; ) {
    let end = start + 0x10000;
    for (let spare = 3; spare > 0 && ((bytes[end] ?? 0) & 0xc0) === 0x80; spare--) end++;
    pieces.push(bytes.toString("latin1", start, end).replace(SEQUENCE_OR_STRAY, mend));
    start = end;
  }
  return { text: pieces.join(""), unreadable: /\p{Surrogate}/u };
}

function decodeOther(bytes: Buffer, encoding: string): { text: string; unreadable?: RegExp } {
  const text = iconv().decode(bytes, encoding);
  const unreadable = /[\ufffd\p{Surrogate}]/u;
  return unreadable.test(text) ? { text, unreadable } : { text };
}

/** Mostly-ASCII text in UTF-16 has a zero in every other byte. */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  const pairs = Math.min(bytes.length >> 1, 512);
  let [even, odd] = [0, 0];
  for (let i = 0; i < pairs; i++) {
    if (bytes[2 * i] === 0) even++;
    if (bytes[2 * i + 1] === 0) odd++;
  }
  if (Math.abs(even - odd) * 3 <= pairs) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

/** The inverse of {@link decode}. It uses the same encoding, and restores any bytes that were not valid UTF-8. */
export function encode({ text, encoding, byteOrderMark }: Decoded): Buffer {
  const marked = byteOrderMark ? `\ufeff${text}` : text;
  if (encoding !== "utf-8") return iconv().encode(marked, encoding);
  const pieces = marked.split(/(\p{Surrogate})/u);
  return Buffer.concat(pieces.map((piece, i) => (i % 2 === 0 ? Buffer.from(piece) : Buffer.of(piece.charCodeAt(0)))));
}
