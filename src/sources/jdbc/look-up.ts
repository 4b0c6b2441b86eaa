// Looks one user up as JdbcRealm does, and says what each query found.

import { Doubt, listed, type OrUnknown, plural, reason } from "../../base/answer.js";
import type { LoginStep, ServerUser, StepListener } from "../../engine/config/account-server.js";
import type { Account, WrittenGrant } from "../../engine/config/account-store.js";
import { accountOf, grantsIn, rolesIn } from "../database/sql-store.js";
import { cannotHold, isMissingTable } from "./failures.js";
import { type Queries, type QueryKind, Rejection, type Row } from "./queries.js";

/** With `onStep`, each query that it runs is a step. */
export async function lookUp(queries: Queries, user: string, onStep?: StepListener): Promise<ServerUser> {
  const { reading } = queries.realm;
  const passwordRows = await queries.ask("password", user);
  const roleRows = await queries.ask("roles", user);
  const isAbsent =
    passwordRows instanceof Rejection &&
    (cannotHold(passwordRows.error, user) ||
      // A database that only gives roles, beside a directory that checks logins, need not have a table of users.
      (isMissingTable(passwordRows.error) && !reading.queries.password.at && !(roleRows instanceof Doubt)));
  const found = passwordRows instanceof Doubt ? passwordRows : accountOf(user, passwordRows, reading);
  const account = isAbsent ? undefined : found;
  const roles = roleRows instanceof Doubt ? roleRows : rolesIn(roleRows, reading);
  onStep?.(passwordStep(queries, user, passwordRows, found));
  if (onStep && account && !(account instanceof Doubt || account.defect)) await explainRoles(queries, roles, onStep);
  return { account, roles };
}

async function explainRoles(queries: Queries, roles: ServerUser["roles"], onStep: StepListener): Promise<void> {
  if (roles instanceof Doubt) return onStep(failed("roles", roles, "note"));
  onStep(step(queries, "roles", "ok", `the roles query finds ${listed([...roles.keys()]) || "no role"}`));
  for (const role of queries.realm.reading.queries.permissions ? roles.keys() : []) {
    const grants = await grantsOf(queries, role);
    if (grants instanceof Doubt) return onStep(failed("permissions", grants, "note"));
    const message = `the permissions query finds ${plural(grants.length, "permission")} for ${role}`;
    onStep(step(queries, "permissions", "ok", message));
  }
}

export async function grantsOf(queries: Queries, role: string): Promise<OrUnknown<WrittenGrant[]>> {
  const rows = await queries.ask("permissions", role);
  return rows instanceof Doubt ? rows : grantsIn(rows, queries.realm.reading);
}

function passwordStep(
  queries: Queries,
  user: string,
  rows: OrUnknown<Row[]>,
  account: OrUnknown<Account | undefined>,
): LoginStep {
  const says = (outcome: LoginStep["outcome"], found: string, remedy?: string) =>
    step(queries, "password", outcome, `the password query finds ${found}`, remedy);
  if (rows instanceof Doubt) return failed("password", rows, "failed");
  if (rows.length === 0)
    return says("failed", `no row for ${user}`, "Check the name, and any condition that leaves disabled accounts out");
  if (rows.length > 1)
    return says(
      "failed",
      `${rows.length} rows for ${user}`,
      "Keep one. The column's collation may take several spellings for one name",
    );
  if (!account || account instanceof Doubt)
    return says("failed", `a row for ${user}, whose password is null`, "Set a password");
  const { defect } = account;
  return defect
    ? says("failed", `a row for ${user}, but ${defect.message}`, defect.remedy)
    : says("ok", `one row for ${user}`);
}

function step(
  queries: Queries,
  kind: QueryKind,
  outcome: LoginStep["outcome"],
  message: string,
  remedy?: string,
): LoginStep {
  return { ...reason(`${kind}-query`, message, queries.lineOf(kind), remedy), outcome };
}

/** Only the password query can fail a login. */
function failed(kind: QueryKind, why: Doubt, outcome: LoginStep["outcome"]): LoginStep {
  return { ...why.reason, code: `${kind}-query`, outcome };
}
