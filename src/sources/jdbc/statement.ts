// Reads a query as far as the JDBC driver does, to find its parameters, and refuses one that might do more than read.

import { doubt, type Position } from "../../base/answer.js";
import { known } from "../../base/errors.js";
import type { Target } from "./target.js";

/** Strings, quoted names and comments, in which a `?` is only text. */
const MYSQL_TEXT = /'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|`[^`]*`|(?:--(?=\s|$)|#)[^\n]*|\/\*.*?\*\//sy;
const POSTGRES_TEXT =
  /(?<![\w$])[eE]'(?:[^'\\]|\\.|'')*'|'[^']*'|"[^"]*"|--[^\n\r]*|(?<![\w$])(\$(?:[\p{L}_][\p{L}\d_]*)?\$).*?\1/suy;
/** What a read-only transaction does not prevent. It is refused even in a string, where the server may see code. */
const MYSQL_EFFECTS = /(?<![a-z_])(outfile|dumpfile)(?!\w)|\/\*M?!/i;
/**
 * The name alone is enough, because a comment may stand before the bracket, and `(1).name` is a call too. A name can also be
 * hidden in `U&"…"`, or in text that a function runs as a query.
 */
const POSTGRES_EFFECTS =
  /\b(lo_export|dblink\w*|pg_file_\w+|pg_(terminate|cancel)_backend|pg_reload_conf|pg_\w+_replication_slot|pg_stat_reset\w*|set_config|query_to_xml\w*|ts_stat|ts_rewrite)\b|\bU&"/i;

/** The query with spaces in place of its comments, and of what stands between quotes. Offsets stay the same. */
export function codeOf(sql: string, { driver }: Pick<Target, "driver">): string {
  const text = driver === "postgresql" ? POSTGRES_TEXT : MYSQL_TEXT;
  let code = "";
  while (code.length < sql.length) {
    text.lastIndex = code.length;
    const found = text.exec(sql)?.[0] ?? (driver === "postgresql" ? nestedComment(sql, code.length) : undefined);
    if (found === undefined) code += sql[code.length];
    else if (/^(--|#|\/\*)/.test(found)) code += " ".repeat(found.length);
    else code += (/^["`]/.test(found) ? "_" : "'").repeat(found.length);
  }
  return code;
}

function nestedComment(sql: string, start: number): string | undefined {
  if (!sql.startsWith("/*", start)) return undefined;
  let depth = 0;
  for (const { 0: mark, index } of sql.slice(start).matchAll(/\/\*|\*\//g)) {
    depth += mark === "/*" ? 1 : -1;
    if (depth === 0) return sql.slice(start, start + index + 2);
  }
  return undefined;
}

export interface Statement {
  /** As the server must get it. */
  readonly sql: string;
  readonly parameters: number;
}

/** Throws `ERR_SHIRO_UNKNOWN` for anything but one query that only reads. `name` is what messages call it. */
export function statementOf(written: string, name: string, at: Position, target: Target): Statement {
  const isPostgres = target.driver === "postgresql";
  const code = codeOf(written, target).replace(/[\s;]+$/, "");
  const refuse = (
    problem: string,
    remedy = "Describe the same look-up as one SELECT, under [realm NAME] in .shirorc",
  ) => known(doubt("refused-query", `${name} ${problem}`, at, remedy));
  if (/^\s*(["']).*\1\s*$/s.test(written))
    refuse("stands between quotes, which Shiro sends to the database too", "Remove them");
  if (!/^[\s(]*(select|with|values|table)\b/i.test(code)) refuse("is no SELECT, and we run nothing else");
  if (code.includes(";")) refuse("has several statements, and we run only one");
  if (/\binto\b/i.test(code) || (isPostgres ? POSTGRES_EFFECTS : MYSQL_EFFECTS).test(written))
    refuse("may do more than read, so we do not run it");

  let [sql, parameters, done] = ["", 0, 0];
  // PostgreSQL's driver takes ?? for the operator ?, and declares a string that it binds to be a varchar.
  for (const { 0: mark, index } of code.matchAll(isPostgres ? /\?\??/g : /\?/g)) {
    const typed = mark === "??" ? "?" : `$${++parameters}${target.hasUntypedParameters ? "" : "::varchar"} `;
    sql += written.slice(done, index) + (isPostgres ? typed : mark);
    done = index + mark.length;
  }
  return { sql: sql + written.slice(done, code.length), parameters };
}
