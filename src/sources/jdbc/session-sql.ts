// The SQL that a pool or a driver runs on each new connection. We repeat only what changes a setting of the session.

import { doubt } from "../../base/answer.js";
import { known } from "../../base/errors.js";
import type { Declared } from "../../engine/config/context.js";
import type { SetupStatement } from "./target.js";

const LITERAL = String.raw`(?:'[^'\\]*'|"[^"\\]*"|[\w$.+-]+)`;
const LITERALS = String.raw`${LITERAL}(?:\s*,\s*${LITERAL})*`;
const SET = String.raw`set\s+(?:session\s+|@@(?:session\.)?)?`;

/** A test of the connection, or a setting that no answer depends on. We set our own limits of time. */
const NO_BEARING = [
  String.raw`(/\* ping \*/\s*)?select\s+(\d+|'\w*')(\s+from\s+dual)?`,
  String.raw`${SET}(\w*timeout|max_(execution|statement)_time|autocommit|application_name|foreign_key_checks|(default_)?storage_engine|(tx|transaction)_isolation)\s*(=|to\s)\s*${LITERAL}`,
  String.raw`${SET}(characteristics\s+as\s+)?transaction\s+isolation\s+level\s[a-z ]+`,
  String.raw`set\s+(names|client_encoding\s*(=|to))\s*'?utf-?8'?`,
];
const REPEATED = [
  String.raw`set\s+names\s+'?utf8(mb[34])?'?(\s+collate\s+${LITERAL})?`,
  String.raw`${SET}(search_path|sql_mode|time_?zone|collation_connection|group_concat_max_len|role|\w+\.\w+)\s*(=|to\s)\s*${LITERALS}`,
  String.raw`${SET}(schema|role|time\s+zone)\s+${LITERAL}`,
  String.raw`use\s+(\w+|\x60[^\x60]+\x60)`,
];

/** Throws `ERR_SHIRO_UNKNOWN` for a statement that might do anything else. */
export function sessionStatements({ value, at }: Declared): SetupStatement[] {
  const isOneOf = (forms: readonly string[], sql: string) => new RegExp(`^(?:${forms.join("|")})$`, "i").test(sql);
  return value
    .replace(/^"(.*)"$/s, "$1")
    .split(/;|,\s*(?=set\s)/i)
    .flatMap((sql) => sql.split(/,\s*(?=[@\w.]+\s*=)/).map((part, index) => (index > 0 ? `set ${part}` : part.trim())))
    .filter((sql) => sql !== "" && !isOneOf(NO_BEARING, sql))
    .map((sql) => {
      if (isOneOf(REPEATED, sql)) return { sql, at };
      const message = "each connection starts with SQL that we do not run, since it may do more than change a setting";
      return known<never>(
        doubt("unknown-setting", message, at, "Describe the database under [realm NAME] in .shirorc"),
      );
    });
}
