import { unescapedBytes } from "../../directory/names.js";

/** One `attribute=value`, whose value is quoted, hexadecimal or bare, and the separator after it. */
const PAIR =
  /([\p{L}\p{Nd}. \r-]+)=[ \r]*(?:"((?:\\.|[^"\\])*)"[ \r]*|(#(?:[\da-f]{2})*)[ \r]*|(?![ \r"#])((?:\\.|[^,;+\\])*))([,;+]|$)/isuy;

/**
 * A text that is equal for two DNs when Java's `LdapName` takes them to be. Java ignores letter case, but unlike a
 * directory it keeps the spaces inside a value. Undefined where it throws.
 */
export function javaDnKey(dn: string): string | undefined {
  const steps: string[][] = [[]];
  for (PAIR.lastIndex = 0; PAIR.lastIndex < dn.length; ) {
    const [, attribute = "", quoted, hex, bare = "", separator] = PAIR.exec(dn) ?? [];
    const value = textOf(quoted ?? bare.slice(0, endOf(bare)));
    if (attribute.trim() === "" || value === undefined) return undefined;
    steps.at(-1)?.push(JSON.stringify([attribute.trim(), value, hex]).toUpperCase());
    if (separator === "," || separator === ";") steps.push([]);
  }
  return steps.map((pairs) => pairs.sort().join("+")).join(",");
}

/** Where a bare value ends: before the final spaces that are not escaped. */
function endOf(bare: string): number {
  let end = 0;
  for (const { 0: piece, index } of bare.matchAll(/\\.|[^ \r]/gs)) end = index + piece.length;
  return end;
}

function textOf(written: string): string | undefined {
  const escapes = written.match(/\\(?:[\da-f]{2}|.)/gisu) ?? [];
  if (escapes.some((escaped) => /^\\[\p{L}\p{Nd}]$/u.test(escaped))) return undefined;
  const text = unescapedBytes(written).toString();
  // Java keeps a final space that is written `\ `, and drops one that is written `\20`.
  return /\\[ \r]$/.test(written) ? text : text.replace(/[ \r]$/, "");
}
