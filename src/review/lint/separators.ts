import type { Entry } from "../../engine/ini/entry.js";
import type { LintedFile } from "./linted-file.js";

export interface WrongSeparator {
  readonly offset: number;
  /** With the spaces around it. */
  readonly length: number;
  readonly inPassword: boolean;
}

/** Where a line of [users] has a semicolon, bar, colon or space that seems to be meant as a comma. */
export function wrongSeparatorOfUser(file: LintedFile, { value }: Entry): WrongSeparator | undefined {
  if (!/[;|:]|[^,\s]\s+[^,\s]/.test(value)) return undefined;
  const roles = file.accounts().askedOrDefinedRoles();
  let offset = 0;
  for (const [index, item] of withoutQuoted(value).split(",").entries()) {
    const [first = "", separator = "", ...rest] = item.trim().split(/([\s;|:]+)/);
    const words = rest.filter((_, i) => i % 2 === 0);
    const namesRoles = words.every((word) => roles.has(word)) && (index === 0 || roles.has(first));
    // A space before the semicolon makes it look like a comment, and words after it like prose.
    const looksLikeList =
      (index === 0 ? /^;\s+$/ : /^;\s*$/).test(separator) &&
      rest.every((piece, i) => (i % 2 === 0 ? /^[\w.-]+$/.test(piece) : piece.includes(";")));
    if (first && words.length > 0 && !roles.has(item.trim()) && (namesRoles || looksLikeList))
      return { offset: offset + item.indexOf(first) + first.length, length: separator.length, inPassword: index === 0 };
    offset += item.length + 1;
  }
  return undefined;
}

/** Where a line of [roles] has a semicolon or bar between two permissions. */
export function wrongSeparatorOfRole({ value }: Entry): WrongSeparator | undefined {
  const [first = "", ...rest] = withoutQuoted(value).split(/([;|]\s*)/);
  const [separator = "", next = ""] = rest;
  const before = first.slice(first.lastIndexOf(",") + 1);
  if (!before.includes(":") || !/^[\w.*-]+:[\w*]/.test(next)) return undefined;
  const offset = first.trimEnd().length;
  return { offset, length: first.length - offset + separator.length, inPassword: false };
}

function withoutQuoted(value: string): string {
  return value.replace(/"[^"]*"/g, (quoted) => '"'.repeat(quoted.length));
}
