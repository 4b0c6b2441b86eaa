// Sorts grants into a tree, with a level for each part of `resource:action:item`.

export interface Branch {
  /** The names that the part lists, or only `*`. */
  readonly names: readonly string[];
  /** The grants that end here, as they are written. */
  readonly grants: Set<string>;
  readonly branches: Map<string, Branch>;
  /** How many grants end here or further on. */
  size: number;
}

const ANY = ["*"];

/** Deeper parts share the last level, so that no grant can nest without end. */
const MOST_LEVELS = 5;

export function isAny({ names }: Branch): boolean {
  return names === ANY;
}

/** A grant for several resources is under each of them. Letter case is kept, because some realms heed it. */
export function branchesOf(permissions: readonly string[]): Branch {
  const root = branchFor([]);
  for (const permission of new Set(permissions)) {
    const [resources = ANY, ...rest] = partsOf(permission);
    root.size++;
    for (const first of resources === ANY ? [ANY] : resources.map((name) => [name])) {
      let branch = root;
      for (const names of first === ANY || rest.length > 0 ? [first, ...rest] : [first, ANY]) {
        const key = names.join();
        const next = branch.branches.get(key) ?? branchFor(names);
        branch.branches.set(key, next);
        next.size++;
        branch = next;
      }
      branch.grants.add(permission);
    }
  }
  return root;
}

/** The wildcard comes first, and numbers are in their natural order. */
export function inOrder({ branches }: Branch): [key: string, Branch][] {
  const { compare } = new Intl.Collator("en", { numeric: true });
  return [...branches].sort(([a, first], [b, second]) => Number(isAny(second)) - Number(isAny(first)) || compare(a, b));
}

function branchFor(names: readonly string[]): Branch {
  return { names, grants: new Set(), branches: new Map(), size: 0 };
}

/** Shiro ignores dividers at the end, and `doc:*:*` means the same to it as `doc`. */
function partsOf(permission: string): (readonly string[])[] {
  const parts = piecesOf(permission, ":").map((part) => {
    const names = [...new Set(piecesOf(part, ","))];
    return names.includes("*") ? ANY : names;
  });
  while (parts.at(-1) === ANY) parts.pop();
  if (parts.length <= MOST_LEVELS) return parts;
  const deeper = parts.splice(MOST_LEVELS - 1);
  return [...parts, [deeper.join(":")]];
}

function piecesOf(text: string, divider: string): string[] {
  const pieces = text.split(divider);
  while (pieces.length > 1 && pieces.at(-1) === "") pieces.pop();
  return pieces;
}
