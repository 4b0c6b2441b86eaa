import { badArgument } from "./errors.js";
import { didYouMean } from "./suggest.js";

/** Rejects unknown options, so that a misspelt limit is not silently ignored. */
export function checkOptionNames(options: object, names: readonly string[]): void {
  const unknown = Object.keys(options).find((name) => !names.includes(name));
  if (unknown !== undefined)
    throw badArgument(
      `there is no option named ${unknown}`,
      didYouMean(unknown, new Set(names), `Use ${names.join(", ")}`),
    );
}
