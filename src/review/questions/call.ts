// What the public review functions do with their arguments and results.
import { badArgument } from "../../base/errors.js";
import { checkOptionNames } from "../../base/options.js";
import type { ReviewOptions } from "./options.js";

const COMMON_OPTIONS = ["shiro", "encoding", "realm", "application", "env", "onWarnings", "onNote"];

/** A caller in plain JavaScript may pass anything. A misspelt option would silently ask another question. */
export function checkCall(
  texts: Readonly<Record<string, unknown>>,
  options: ReviewOptions,
  ownOptions: readonly string[] = [],
): void {
  for (const [name, value] of Object.entries(texts)) {
    if (typeof value !== "string") throw badArgument(`${name} must be a string`);
  }
  if (typeof options !== "object" || options === null) throw badArgument("options must be an object");
  checkOptionNames(options, [...COMMON_OPTIONS, ...ownOptions]);
}

/** One name or several, as a list. */
export function nameList(names: string | readonly string[], what: string): readonly string[] {
  const list: unknown = typeof names === "string" ? [names] : names;
  if (Array.isArray(list) && list.every((name) => typeof name === "string")) return list;
  throw badArgument(`${what} must be a string or an array of strings`);
}

/** The value exactly as `--json` prints it, which is without its undefined fields. */
export function asJson<T>(value: T): T {
  return JSON.parse(JSON.stringify(value));
}
