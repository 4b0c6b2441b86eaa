// Search filters as JNDI reads them, which is more leniently than the standard does.

import { unescapedBytes } from "./names.js";

export type SearchFilter =
  | { readonly kind: "&" | "|" | "!"; readonly parts: readonly SearchFilter[] }
  | { readonly kind: "=" | "<=" | ">=" | "~=" | ":="; readonly attribute: string; readonly value: string };

const ATTRIBUTE = /^(?:[a-z][\w-]*|\d+(?:\.\d+)*)(?:;[\w-]+)*$/i;
const EXTENSIBLE = /^(?!$)(?:[a-z\d][\w.;-]*)?(?::dn)?(?::[a-z\d][\w.-]*)?$/i;
const DEEPEST = 100;

/** What JNDI makes of an argument of a filter. */
export function escapeFilterValue(value: string): string {
  return value.replace(/[*()\\\0]/g, (character) => `\\${character.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

/** Puts each escaped argument in place of its `{0}`, `{1}` and so on. Undefined where JNDI would throw. */
export function formatFilter(template: string, values: readonly string[]): string | undefined {
  let isValid = true;
  const filter = template.replace(/(?<!\\)\{(?:\+?(\d+)\})?/g, (_, index?: string) => {
    const value = values[Number(index)];
    isValid &&= value !== undefined;
    return escapeFilterValue(value ?? "");
  });
  return isValid ? filter : undefined;
}

/** Undefined for a text that is not one well-formed filter. The values stay escaped. */
export function parseFilter(text: string): SearchFilter | undefined {
  const bare = text.replace(/^ +/, "");
  if (!bare.startsWith("(")) return comparison(bare);
  const [only, ...more] = parseList(bare, 0) ?? [];
  return more.length === 0 ? only : undefined;
}

/** The pieces of a value between its wildcards, as bytes. */
export function piecesOf(value: string): Buffer[] {
  return value
    .replace(/\\./gs, (escaped) => (escaped === "\\*" ? "\\2a" : escaped))
    .split("*")
    .map(unescapedBytes);
}

function parseList(text: string, nesting: number): SearchFilter[] | undefined {
  const filters: SearchFilter[] = [];
  let [depth, start] = [0, 0];
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === "(") start = depth++ === 0 ? at + 1 : start;
    else if (depth === 0 && character !== " ") return undefined;
    else if (character === "\\") at++;
    else if (character === ")" && --depth === 0) {
      const filter = parseItem(text.slice(start, at), nesting);
      if (!filter) return undefined;
      filters.push(filter);
    }
  }
  return depth === 0 ? filters : undefined;
}

function parseItem(written: string, nesting: number): SearchFilter | undefined {
  const text = nesting > 0 ? written.replace(/^ +/, "") : written;
  const kind = text[0];
  if (kind !== "&" && kind !== "|" && kind !== "!") return comparison(text);
  const parts = nesting < DEEPEST ? parseList(text.slice(1), nesting + 1) : undefined;
  return parts && (kind !== "!" || parts.length === 1) ? { kind, parts } : undefined;
}

function comparison(text: string): SearchFilter | undefined {
  const [, attribute = "", operator, value = ""] = /^([^=]*?)([<>~:]?=)(.*)$/s.exec(text) ?? [];
  const kind = (["=", "<=", ">=", "~=", ":="] as const).find((known) => known === operator);
  const hasHalfAnEscape = /\\[\da-f]/i.test(value.replace(/\\(?:[\da-f]{2}|[^\da-f])/gi, ""));
  if (!kind || hasHalfAnEscape || !(kind === ":=" ? EXTENSIBLE : ATTRIBUTE).test(attribute)) return undefined;
  return { kind, attribute, value };
}
