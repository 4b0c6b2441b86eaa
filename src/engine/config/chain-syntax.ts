import { trim } from "../../base/java.js";
import { SYNTAX, splitList, splitTexts } from "../ini/list.js";

/** `name` or `name[args]`, in a chain. */
export interface ChainItem {
  readonly text: string;
  readonly offset: number;
  readonly name: string;
  /** Undefined when the item stops at its `[`, on which Shiro does not start. */
  readonly args: readonly string[] | undefined;
}

export function parseChain(chain: string): ChainItem[] {
  return splitList(chain, SYNTAX.chain).map(({ text, offset }) => {
    const bracket = text.indexOf("[");
    if (bracket < 0) return { text, offset, name: text, args: [] };
    return { text, offset, name: trim(text.slice(0, bracket)), args: parseArguments(trim(text.slice(bracket + 1))) };
  });
}

/** Shiro cuts off the last character without looking whether it is a `]`. */
function parseArguments(afterBracket: string): string[] | undefined {
  const inner = trim(afterBracket.slice(0, -1));
  if (afterBracket === "" || inner === '"') return undefined;
  // One pair of quotes around everything is dropped before splitting, so it protects no comma.
  const unquoted = trim(/^"([^"]*)"$/.exec(inner)?.[1] ?? "");
  return splitTexts(unquoted || inner);
}
