import { lowerCase, split, trim } from "../../base/java.js";

/** The parts of `doc:read,edit:7`, each a list of names. */
export type Permission = readonly (readonly string[])[];

/** Returns undefined where Shiro throws: when the permission, or one of its parts, consists only of dividers. */
export function parsePermission(text: string, caseSensitive = false): Permission | undefined {
  const trimmed = trim(text);
  if (trimmed === "") return undefined;
  const parts = split(caseSensitive ? trimmed : lowerCase(trimmed), ":").map((part) => split(part, ","));
  return parts.length === 0 || parts.some((names) => names.length === 0) ? undefined : parts;
}

/** The same test as parsing, but quick for the usual permission. */
export function isPermission(text: string): boolean {
  return (/^\w/.test(text) && !text.includes(",")) || parsePermission(text) !== undefined;
}

export function isWildcard(names: readonly string[]): boolean {
  return names.includes("*");
}

/** The index of the first part of `grant` that does not cover what is asked, or -1 when the grant implies it. */
export function firstUncovered(grant: Permission, asked: Permission): number {
  return grant.findIndex((names, i) => {
    if (isWildcard(names)) return false;
    const wanted = asked[i];
    if (!wanted) return true;
    if (wanted.length === 1) return !names.includes(wanted[0] as string);
    const granted = new Set(names);
    return !wanted.every((name) => granted.has(name));
  });
}

export function implies(grant: Permission, asked: Permission): boolean {
  return firstUncovered(grant, asked) < 0;
}
