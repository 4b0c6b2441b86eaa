import { type Dirent, existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, extname, join, relative, resolve, sep } from "node:path";
import type { Ignore } from "ignore";
import { fileError, isFile, readBytes } from "../base/files.js";
import { requireNow } from "../base/lazy.js";
import { LIMITS } from "../base/limits.js";

/** By extension: what a file must hold to be worth reading. */
const SIGNS: Readonly<Record<string, RegExp>> = {
  ".ini": /^\W*\[urls\]|org\.apache\.shiro\.|^\W*\[users\][\s\S]*^\s*\[roles\]|^\W*\[roles\][\s\S]*^\s*\[users\]/im,
  ".xml": /ShiroFilterFactory|filterChainDefinition/,
  ".java": /setFilterChainDefinition|getFilterChainDefinitionMap|addPathDefinition|getFilterChainMap/,
  ".properties": /^\s*\/\S*?\s*[=:\s]\s*(anon|authc\w*|user|logout|roles|perms|rest|ssl)\b/m,
};

/** A folder's ignore rules. */
type Rules = readonly (readonly [folder: string, rules: Ignore])[];

/** The files under a folder that may hold Shiro configuration, less what git ignores. */
export function discover(folder: string): string[] {
  return walk(folder, inherited(resolve(folder)));
}

function rulesIn(folder: string): Rules {
  const ignore = requireNow("ignore") as typeof import("ignore");
  const files = [join(folder, ".git", "info", "exclude"), join(folder, ".gitignore")].filter(isFile);
  return files.length === 0
    ? []
    : [[folder, ignore({ ignorecase: false }).add(files.map((file) => readFileSync(file, "utf8")).join("\n"))]];
}

/** The ignore rules of the parent folders, up to the root of the repository. */
function inherited(start: string): Rules {
  const folders: string[] = [];
  for (let folder = start; !existsSync(join(folder, ".git")); folders.unshift(folder)) {
    if (dirname(folder) === folder) return [];
    folder = dirname(folder);
  }
  const rules = folders.flatMap(rulesIn);
  // A user who names an ignored folder wants its contents checked, so the inherited rules are dropped.
  return isIgnored(`${start}${sep}`, rules) ? [] : rules;
}

function isIgnored(path: string, all: Rules): boolean {
  const verdicts = all.map(([folder, rules]) =>
    rules.test(relative(folder, path).split(sep).join("/") + (path.endsWith(sep) ? "/" : "")),
  );
  return verdicts.findLast(({ ignored, unignored }) => ignored || unignored)?.ignored ?? false;
}

function walk(folder: string, outer: Rules): string[] {
  const rules = [...outer, ...rulesIn(resolve(folder))];
  let entries: Dirent[];
  try {
    entries = readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    throw fileError(error, folder);
  }
  return entries
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (
        /^(\.git|node_modules|\.{3,})$/.test(entry.name) ||
        isIgnored(resolve(path) + (entry.isDirectory() ? sep : ""), rules)
      )
        return [];
      if (entry.isDirectory()) return walk(path, rules);
      return isFile(path) && mayHoldConfig(path) ? [path] : [];
    });
}

function mayHoldConfig(path: string): boolean {
  const sign = SIGNS[extname(path).toLowerCase()];
  if (!sign || path.endsWith(".test.ini") || statSync(path).size > LIMITS.fileBytes) return false;
  // Removing the zero bytes lets the same patterns match UTF-16 text.
  return /^shiro.*\.ini$/i.test(basename(path)) || sign.test(readBytes(path).toString("latin1").replaceAll("\0", ""));
}
