import { isPermission, parsePermission } from "../../engine/permissions/wildcard.js";

/** A permission with several long lists has too many combinations to try them all. */
const SPELLINGS = 32;

/** `doc:read` and `doc:edit`, for `doc:read,edit`. */
export function plainSpellings(text: string): string[] {
  const spellings = (parsePermission(text, true) ?? []).reduce<string[][]>(
    (heads, names) => heads.flatMap((head) => names.map((name) => [...head, name])).slice(0, SPELLINGS),
    [[]],
  );
  return spellings.map((parts) => parts.join(":")).filter(isPermission);
}
