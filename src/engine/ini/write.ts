// Writes text in Shiro's INI dialect. Each piece is read back with the real parser, and refused unless it round-trips.

import { badArgument, type ShiroError } from "../../base/errors.js";
import { WHITESPACE } from "../../base/java.js";
import { markerOf } from "../credentials/disabled.js";
import { parseEntry } from "./document.js";
import { splitTexts } from "./list.js";

const SEPARATORS = new RegExp(`[:=${WHITESPACE}]`, "g");
const CONTROLS = /[\0-\x1f\x7f-\x9f\u2028\u2029\p{Surrogate}]/u;
const NEEDS_QUOTES = new RegExp(`[,"]|^[:=#;\\[${WHITESPACE}]|[\\\\\\]]$|^$`);

/** `key = value`. `what` names the key for an error, such as `user name`. */
export function writeEntry(key: string, value: string, what: string): string {
  if (CONTROLS.test(key + value))
    throw cannotHold(`this ${what}, or its value`, "a line break or another control character");
  const line = `${key.replace(SEPARATORS, "\\$&")} = ${value}`;
  const entry = parseEntry(line, "", 1);
  const read = entry?.key === key ? entry : undefined;
  if (read?.value === value) return line;
  if (read || !/[\\[]|^[#;]|^\s|\s$|^$/.test(key))
    throw cannotHold(`the value for ${key}`, "space at either end, = or : at its start, or a backslash at its end");
  throw cannotHold(`the ${what} "${key}"`, "a backslash, space at either end, or # ; or a separator at its start");
}

/** One item of a list, quoted if it must be. `what` names it for an error, and the item itself is never shown. */
export function writeItem(item: string, what: string): string {
  if (CONTROLS.test(item)) throw cannotHold(`this ${what}`, "a line break or another control character");
  const written = NEEDS_QUOTES.test(item) ? `"${item.replaceAll('"', '""')}"` : item;
  if (splitTexts(written)[0] !== item)
    throw cannotHold(`this ${what}`, "space at either end, which Shiro drops even inside quotes");
  return written;
}

export function writeItems(items: readonly string[], what: string): string {
  return items.map((item) => writeItem(item, what)).join(", ");
}

/** The marker of a disabled account stands before any quote, so that the rest can stand by itself once it is enabled. */
export function writePassword(stored: string): string {
  const marker = markerOf(stored);
  return marker + writeItem(stored.slice(marker.length), "password");
}

export function writeUser(name: string, password: string, roles: readonly string[]): string {
  return writeEntry(
    name,
    [writePassword(password), ...roles.map((role) => writeItem(role, "role name"))].join(", "),
    "user name",
  );
}

export function writeRole(name: string, permissions: readonly string[]): string {
  if (permissions.length === 0) {
    throw badArgument(
      "a shiro.ini cannot hold a role without a permission",
      "Name one, or just grant the role to a user: it needs no line of its own",
    );
  }
  return writeEntry(name, writeItems(permissions, "permission"), "role name");
}

function cannotHold(what: string, why: string): ShiroError {
  return badArgument(`a shiro.ini cannot hold ${what}: it has ${why}`, "Choose another");
}
