import type { Finding } from "../../../review/lint/finding.js";
import { isDatabase } from "../../../sources/database/sqlite.js";
import type { FindingRow } from "../api.js";

/** Without the finding's fix, which may hold a password. Lint gives line 1 to what is in a database. */
export function findingRow({ rule, severity, message, remedy, file, line, column }: Finding): FindingRow {
  return { rule, severity, message, remedy, file, ...(!isDatabase(file) && { line, column }) };
}
