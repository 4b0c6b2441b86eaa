import { doubt, type OrUnknown } from "../../base/answer.js";
import { fault } from "../../base/errors.js";
import { LIMITS } from "../../base/limits.js";
import { type Entry, valuePosition } from "../ini/entry.js";
import type { Environment } from "./context.js";

const VARIABLE = /(\$?)\$\{([^}]{0,1024})\}/g;

/** A [main] value with `${NAME}` and `${NAME:-default}` filled in. `$${NAME}` stays as `${NAME}`. */
export function interpolate(entry: Entry, env: Environment): OrUnknown<string> {
  if (entry.doubt) return entry.doubt;
  let unset: { name: string; offset: number } | undefined;
  let added = 0;

  const expand = (text: string, within: readonly string[], origin?: number): string =>
    text.replace(VARIABLE, (whole, escaped: string, body: string, index: number) => {
      if (escaped) return whole.slice(1);
      const offset = origin ?? index;
      const [name = "", ...fallback] = body.split(":-");
      const value =
        (Object.hasOwn(env, name) ? env[name] : undefined) ?? (fallback.length > 0 ? fallback.join(":-") : undefined);
      if (value === undefined) {
        unset ??= { name, offset };
        return whole;
      }
      added += value.length + 1;
      if (within.includes(name) || added > LIMITS.fileBytes) {
        throw fault(
          "variable-loop",
          `\${${name}} expands without end`,
          valuePosition(entry, offset),
          "Change the variable",
        );
      }
      return expand(value, [...within, name], offset);
    });

  const text = expand(entry.value, []);
  if (!unset) return text;
  const message = `${entry.key} depends on \${${unset.name}}, which is not set`;
  return doubt("unset-variable", message, valuePosition(entry, unset.offset), "Set it in the environment");
}
