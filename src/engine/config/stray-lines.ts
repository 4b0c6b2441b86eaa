// An account or a property that is added to the end of a file lands under [urls], where its secret reads as a chain.

import { mayGrantSecret } from "../../base/secrets.js";
import { BUILT_IN_FILTERS } from "./filter-kinds.js";

/** Whether a key under [urls] looks like a user's name, or like a property that holds a secret. */
export function isStrayKey(key: string): boolean {
  return !/[/*.]/.test(key.replace(/@.*|^\w+\.\w+$/, "")) || (!/[/*]/.test(key) && mayGrantSecret(key, ""));
}

/** Masks the value of such a key, unless it starts with one of Shiro's filters and so is a rule that lacks its slash. */
export function showChain(pattern: string, chain: string): string {
  const [first = ""] = chain.split(/[\s,[]/);
  return isStrayKey(pattern) && !Object.hasOwn(BUILT_IN_FILTERS, first) ? "********" : chain;
}
