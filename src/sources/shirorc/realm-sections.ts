// The sections [realm NAME], each of which says how one realm's accounts are read from a database.

import { type Position, type Reason, reason } from "../../base/answer.js";
import { ShiroError } from "../../base/errors.js";
import { didYouMean } from "../../base/suggest.js";
import type { Declarations, Declared, RealmSection } from "../../engine/config/context.js";
import { formulaMatcher } from "../../engine/credentials/formula-parser.js";
import { besideShirorc, type Problem } from "../server-sections.js";

const QUERY_KEYS = ["password-query", "roles-query", "permissions-query"];
const KEYS = new Set(["database", ...QUERY_KEYS, "users-query", "recipe", "split-permissions"]);
const SERVER_URL = /^(jdbc:(?!sqlite:)|\w+:\/\/|\$\{)/;

/** Takes whole lines, because the `ini` package would cut SQL at `#` or `;` and drop its quotes. */
export class RealmSections {
  readonly #sections = new Map<string, { at: Position; keys: Map<string, Declared> }>();
  /** The keys of the section that is being read, and the last of them. */
  #keys = new Map<string, Declared>();
  #last: string | undefined;

  open(name: string, at: Position): Problem | undefined {
    const isRepeated = this.#sections.has(name);
    [this.#keys, this.#last] = [new Map(), undefined];
    this.#sections.set(name, { at, keys: this.#keys });
    return isRepeated ? [`${name} has a section already`, "Join the two"] : undefined;
  }

  /** Takes a line as part of the last value if it is indented further than the key, or follows a backslash. */
  continues(line: string, at: Position): boolean {
    const last = this.#last === undefined ? undefined : this.#keys.get(this.#last);
    if (!last || !(last.value.endsWith("\\") || (at.column ?? 1) > (last.at.column ?? 1))) return false;
    this.#keys.set(this.#last ?? "", { ...last, value: `${last.value.replace(/\\$/, "")}\n${line}`.trim() });
    return true;
  }

  read(line: string, at: Position): Problem | undefined {
    const [, key, value = ""] = /^([\w-]+)\s*=\s*(.*)$/s.exec(line) ?? [];
    if (!key)
      return ["this line is not a key with a value", "Write key = value, and indent the further lines of a query"];
    const isRepeated = this.#keys.has(key);
    this.#keys.set(key, { value, at });
    this.#last = key;
    if (!KEYS.has(key)) return [`unknown key ${key}`, didYouMean(key, KEYS, `Use one of ${[...KEYS].join(", ")}`)];
    return isRepeated ? [`${key} is set twice`, "Keep one of the two"] : undefined;
  }

  /** Adds the sections to `rc`, and returns what is wrong with them. */
  addTo(rc: Declarations): Reason[] {
    const problems: Reason[] = [];
    for (const [name, { at, keys }] of this.#sections) {
      const complain = (message: string, line: Position, remedy: string) =>
        void problems.push(reason("bad-shirorc", message, line, remedy));
      if (rc.realms.has(name)) complain(`${name} also has a line under [realms]`, at, "Keep one of the two");
      try {
        const section = sectionOf(keys, at, complain);
        const file = section.database && !SERVER_URL.test(section.database.value) ? section.database : undefined;
        if (file) rc.realms.set(name, { ...file, value: besideShirorc(file.value.replace(/^jdbc:sqlite:/, ""), at) });
        rc.realmSections.set(name, section);
      } catch (error) {
        if (!(error instanceof ShiroError)) throw error;
        problems.push(...error.reasons);
      }
    }
    return problems;
  }
}

function sectionOf(
  keys: ReadonlyMap<string, Declared>,
  at: Position,
  complain: (message: string, at: Position, remedy: string) => void,
): RealmSection {
  for (const [key, { value, at }] of keys)
    if (value === "") complain(`${key} has no value`, at, "Write one, or remove the line");
  const [password, roles, permissions] = QUERY_KEYS.map((key) => keys.get(key));
  const missing = QUERY_KEYS.filter((key) => !keys.has(key));
  if (missing.length > 0 && missing.length < QUERY_KEYS.length)
    complain(
      `this section lacks ${missing.join(" and ")}`,
      at,
      "Give all three queries. Write none for one that the realm does not have",
    );
  for (const key of [...QUERY_KEYS, "users-query"]) {
    const query = keys.get(key);
    if (query && /^(["']).*\1$/s.test(query.value)) complain(`${key} stands between quotes`, query.at, "Remove them");
  }
  if (password && password.value !== "none" && !password.value.includes("?"))
    complain("password-query does not use the name", password.at, "Write ? where the name goes");
  if (roles?.value === "none" && permissions && permissions.value !== "none")
    complain(
      "permissions-query is asked for each role, and roles-query gives none",
      roles.at,
      "If users have permissions of their own, let roles-query select the user's name, which then serves as a role",
    );
  const splits = keys.get("split-permissions");
  if (splits && !/^(true|false)$/.test(splits.value))
    complain("split-permissions is true or false", splits.at, "Write one of the two");
  else if (splits && !permissions)
    complain("split-permissions goes only with permissions-query", splits.at, "Remove this line");
  const recipe = keys.get("recipe");
  return {
    at,
    database: keys.get("database"),
    queries: password && roles && permissions && { password, roles, permissions },
    users: keys.get("users-query"),
    splitsPermissions: splits?.value !== "false",
    matcher: recipe && formulaMatcher(recipe.value, recipe.at),
  };
}
