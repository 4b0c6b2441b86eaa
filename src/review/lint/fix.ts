import { decode, encode } from "../../engine/ini/decode.js";
import type { Finding, TextEdit } from "./finding.js";

/** One repair can uncover another on the same line. */
const PASSES = 12;

/** Applies fixes until none is left. Returns the new bytes, and the findings that were mended. */
export async function applyFixes(
  bytes: Buffer,
  encoding: string | undefined,
  unsafe: boolean,
  findingsOf: (bytes: Buffer) => Promise<readonly Finding[]>,
): Promise<{ after: Buffer; fixed: Finding[] }> {
  const fixed: Finding[] = [];
  let after = bytes;
  for (let pass = 0; pass < PASSES; pass++) {
    const decoded = decode(after, encoding);
    // Were this not so, writing the file would change more than the fixes.
    if (!encode(decoded).equals(after)) break;
    const chosen = onePerLine((await findingsOf(after)).filter(({ fix }) => fix && (fix.safe || unsafe)));
    if (chosen.length === 0) break;
    const text = edited(
      decoded.text,
      chosen.flatMap(({ fix }) => fix?.edits ?? []),
    );
    const plain = chosen.some(({ fix }) => fix?.recode);
    after = encode(plain ? { text, encoding: "utf-8", byteOrderMark: false } : { ...decoded, text });
    fixed.push(...chosen);
  }
  return { after, fixed };
}

function onePerLine(findings: readonly Finding[]): Finding[] {
  const taken = new Set<number>();
  return findings.filter(({ fix }) => {
    const lines = fix?.edits.map((edit) => edit.line) ?? [];
    if (lines.some((line) => taken.has(line))) return false;
    for (const line of lines) taken.add(line);
    return true;
  });
}

function edited(text: string, edits: readonly TextEdit[]): string {
  // Lines at the even places, and their ends at the odd ones.
  const pieces = text.split(/(\r\n?|\n)/);
  const lineEnd = pieces[1] ?? "\n";
  for (const { line, column, length, text: replacement } of edits.toSorted((a, b) => b.column - a.column)) {
    const index = 2 * (line - 1);
    const old = pieces[index] ?? "";
    pieces[index] = old.slice(0, column - 1) + replacement.replaceAll("\n", lineEnd) + old.slice(column - 1 + length);
    if (length === Number.POSITIVE_INFINITY) pieces[index + 1] = "";
  }
  return pieces.join("");
}
