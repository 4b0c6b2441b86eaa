import { badArgument } from "../../base/errors.js";
import { trim } from "../../base/java.js";

/** Refuses a name for a new user or role that nobody could tell from another, or type. */
export function checkName(name: string, what: string): void {
  if (name === "" || trim(name) !== name || /[\0-\x1f\x7f-\x9f]/.test(name)) {
    throw badArgument(
      `a ${what} name cannot be empty, have space at either end, or hold a control character`,
      "Choose another",
    );
  }
}
