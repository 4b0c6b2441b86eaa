import { lowerCase } from "../../base/java.js";
import { once } from "../../base/lazy.js";
import { isWildcard, parsePermission } from "../../engine/permissions/wildcard.js";
import type { HolderIndex, RealmGrant } from "../proof/holder-index.js";

/**
 * Returns a function from a grant to the questions to ask `other` about it, the plainest first. If `other` allows the last,
 * it allows everything that the grant does. A grant that no question can match gives none.
 */
export function questionsAgainst(other: HolderIndex): (grant: RealmGrant) => string[] {
  const namesInOther = once(
    () =>
      new Set(
        other
          .grants()
          .flatMap(({ text, resolvers }) => parsePermission(text, resolvers.grantsKeepCase === true)?.flat() ?? []),
      ),
  );
  const textOf = (parts: readonly (readonly string[])[]) => parts.map((names) => names.join(",")).join(":");

  return ({ text, resolvers }) => {
    const parsed = parsePermission(text, resolvers.grantsKeepCase === true) ?? [];
    if (resolvers.questionsKeepCase === true) return [textOf(parsed)];
    // The realm lowers every question, so a name that kept its capitals can never be matched.
    const parts = parsed.map((names) => (isWildcard(names) ? ["*"] : names.filter((name) => name === lowerCase(name))));
    if (parts.some((names) => names.length === 0)) return [];
    const plain = resolvers.grantsKeepCase === true ? textOf(parts) : text;
    if (!other.heedsCase) return [plain];
    // The grant allows every spelling of its names. A realm that heeds case must allow them all to keep up.
    const respelt = parts.map((names) => names.flatMap((name) => otherSpellings(name, namesInOther())));
    return [plain, textOf(parts).toUpperCase(), textOf(respelt)];
  };
}

/** A spelling of a name that `taken` lacks, which only a wildcard can grant. If there is none, all of its spellings. */
function otherSpellings(name: string, taken: ReadonlySet<string>): string[] {
  const chars = [...name];
  const hasCapital = (char: string) => char.toUpperCase() !== char && lowerCase(char.toUpperCase()) === char;
  const changeable = chars.flatMap((char, index) => (hasCapital(char) ? [index] : [])).slice(0, 30);
  const spellings: string[] = [];
  for (let capitals = 0; capitals < 2 ** changeable.length; capitals++) {
    const spelling = chars
      .map((char, index) =>
        changeable.includes(index) && (capitals >> changeable.indexOf(index)) & 1 ? char.toUpperCase() : char,
      )
      .join("");
    if (lowerCase(spelling) !== name) continue;
    if (!taken.has(spelling)) return [spelling];
    spellings.push(spelling);
  }
  return spellings;
}
