// Just enough reading of a realm's query to count its parameters and name its columns, in any dialect.

const QUOTED_OR_COMMENT = /'(?:[^']|'')*'|"(?:[^"]|"")*"|`[^`]*`|--.*|\/\*.*?\*\//gs;

/** The query with its strings emptied, its quoted names reduced to words, and no comments. */
export function bareQuery(sql: string): string {
  return sql.replace(QUOTED_OR_COMMENT, (token) => {
    if (token.startsWith("'")) return "''";
    return /^["`]/.test(token) ? token.replace(/\W/g, "") : " ";
  });
}

/** The last word of each column that a plain `select` gives. Undefined where it has a `*`, or another form. */
export function columnsOf(sql: string): string[] | undefined {
  let depth = 0;
  const outside = bareQuery(sql).replace(/[()]|[^()]+/g, (piece) => {
    depth += Number(piece === "(") - Number(piece === ")");
    return depth === 0 ? piece : "";
  });
  const list = /^select\s(.*?)\sfrom\b/is.exec(outside)?.[1];
  if (list === undefined || list.includes("*")) return undefined;
  return list.split(",").map((column) => column.trim().split(/\W/).at(-1) ?? "");
}
