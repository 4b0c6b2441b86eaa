import { existsSync } from "node:fs";
import { isAbsolute, sep } from "node:path";
import { failure } from "../base/errors.js";
import { requireNow } from "../base/lazy.js";
import { isDatabaseUrl } from "./database/names.js";
import { splitKey } from "./embedded/names.js";

/** The files that the arguments name. A glob is expanded here too, since not every shell does. */
export function filesNamed(args: readonly string[]): string[] {
  const files = args.flatMap((arg) => {
    if (arg === "-" || isDatabaseUrl(arg) || existsSync(splitKey(arg).file) || !/[*?[{]/.test(arg)) return [arg];
    const { globSync } = requireNow("tinyglobby") as typeof import("tinyglobby");
    const pattern = sep === "\\" ? arg.replaceAll("\\", "/") : arg;
    const found = globSync(pattern, {
      absolute: isAbsolute(arg),
      ignore: ["**/node_modules/**"],
      expandDirectories: false,
    });
    if (found.length > 0) return found.sort();
    throw failure(
      "ERR_SHIRO_INPUT",
      "unreadable-file",
      "no file matches this pattern",
      { file: arg },
      "Check the pattern",
    );
  });
  return [...new Set(files)];
}
