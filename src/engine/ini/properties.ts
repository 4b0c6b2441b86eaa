import { isAscii, isUtf8 } from "node:buffer";
import type { Pair } from "dot-properties";
import type { Diagnostics } from "../../base/diagnostics.js";
import { requireNow } from "../../base/lazy.js";
import { decode } from "./decode.js";
import type { Entries, Entry } from "./entry.js";

/** Reads a `.properties` file as Java does: ISO-8859-1, with that format's escapes. */
export function parseProperties(bytes: Buffer, file: string, diagnostics: Diagnostics): Entries {
  const text = textOf(bytes, file, diagnostics).replace(/\r\n?/g, "\n");
  const entries = new Map<string, Entry>();
  let [line, lineStart, lineEnd] = [1, 0, text.indexOf("\n")];
  for (const { key, value, range } of propertyPairs(text, file, diagnostics)) {
    const [keyStart, , valueStart] = range;
    for (; lineEnd >= 0 && lineEnd < keyStart; lineEnd = text.indexOf("\n", lineStart)) {
      line++;
      lineStart = lineEnd + 1;
    }
    const entry = { file, line, column: keyStart - lineStart + 1, key, value, valueColumn: valueStart - lineStart + 1 };
    const earlier = entries.get(key);
    if (earlier) {
      const message = `${key} is set again: Java takes this value, not the one on line ${earlier.line}`;
      diagnostics.warn(
        "repeated-key",
        message,
        entry,
        "Put the value that is meant on the first line with this key, and remove the others",
      );
    }
    entries.set(key, entry);
  }
  return entries;
}

/** Each key and value in order, with their offsets. */
export function propertyPairs(text: string, file: string, diagnostics: Diagnostics): Required<Pair>[] {
  const { parseLines } = requireNow("dot-properties") as typeof import("dot-properties");
  const pairs = parseLines(text.replace(/\r(?!\n)/g, "\n"), true).filter(
    (node) => node.type === "PAIR",
  ) as Required<Pair>[];
  for (const { range } of pairs) {
    if (!/\\u(?![0-9a-fA-F]{4})/.test(text.slice(range[0], range[3]).replaceAll("\\\\", ""))) continue;
    const at = { file, line: text.slice(0, range[0]).split(/\r\n?|\n/).length, column: 1 };
    diagnostics.fault("bad-escape", "\\u is not followed by four hex digits", at, "Write a backslash as \\\\");
  }
  return pairs;
}

function textOf(bytes: Buffer, file: string, diagnostics: Diagnostics): string {
  const decoded = decode(bytes);
  const remedy = "Save the file as ISO-8859-1, with \\uXXXX for other characters";
  if (decoded.byteOrderMark || decoded.encoding !== "utf-8") {
    const form =
      decoded.encoding === "utf-8" ? "starts with a byte-order mark" : `is ${decoded.encoding.toUpperCase()}`;
    const message = `the file ${form}, on which Shiro itself stumbles; the answers are those for a clean copy`;
    diagnostics.warn("byte-order-mark", message, { file, line: 1, column: 1 }, remedy);
    return decoded.text;
  }
  if (!isAscii(bytes) && isUtf8(bytes)) {
    const index = decoded.text.split(/\r\n?|\n/).findIndex((text) => !/^\s*[#!]/.test(text) && /[^\0-\x7f]/.test(text));
    const message = "Java reads this file as ISO-8859-1, not UTF-8, and garbles this line";
    if (index >= 0) diagnostics.warn("not-latin1", message, { file, line: index + 1, column: 1 }, remedy);
  }
  return bytes.toString("latin1");
}
