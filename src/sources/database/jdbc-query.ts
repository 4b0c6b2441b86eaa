import { systemCode } from "../../base/errors.js";

/** A string, a quoted name, a comment, or a parameter. */
const TOKEN = /'(?:[^']|'')*'|"(?:[^"]|"")*"|`[^`]*`|\[[^\]]*\]|--.*|\/\*[\s\S]*?\*\/|(\?\d*|(?<!\w)[:@$]\w+)/g;

/**
 * A realm's query as our driver must have it to do what the JDBC driver does. That one binds only the first parameter,
 * however it is spelt, and leaves any other null. `uses` is how often the result takes the value.
 */
export function withOneParameter(sql: string): { sql: string; uses: number } {
  let first: string | undefined;
  let uses = 0;
  const rewritten = sql.replace(TOKEN, (token, parameter?: string) => {
    if (parameter === undefined) return token;
    const isFirst =
      parameter === "?1" ||
      (first === undefined && !/^\?\d/.test(parameter)) ||
      (parameter !== "?" && parameter === first);
    first ??= parameter;
    uses += isFirst ? 1 : 0;
    return isFirst ? "?" : "null";
  });
  return { sql: rewritten, uses: Math.max(uses, 1) };
}

/** For a query of `.shirorc`, in which every `?` takes the value. */
export function withEveryParameter(sql: string): { sql: string; uses: number } {
  return { sql, uses: Array.from(sql.matchAll(TOKEN)).filter(([, parameter]) => parameter === "?").length };
}

/** The JDBC driver takes a quoted name that is no column for a string. Ours says so in an error. */
export function withStringFor(sql: string, error: unknown): string | undefined {
  if (!(error instanceof Error) || systemCode(error) !== "SQLITE_ERROR") return undefined;
  // Only the message names the column. If it is misread, the query stays as it is and fails.
  const name = /^no such column: "(.*)" - should this be a string/s.exec(error.message)?.[1];
  const mended =
    name === undefined
      ? sql
      : sql.replace(TOKEN, (token) => (token === `"${name}"` ? `'${name.replaceAll("'", "''")}'` : token));
  return mended === sql ? undefined : mended;
}
