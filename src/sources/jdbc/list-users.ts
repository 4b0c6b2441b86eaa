// Lists a realm's users, each with what a look-up of that name would find.

import { Doubt } from "../../base/answer.js";
import { known } from "../../base/errors.js";
import { getOrCreate } from "../../base/lazy.js";
import type { ServerUser } from "../../engine/config/account-server.js";
import type { JdbcReading } from "../database/reading.js";
import { accountOf, listsNoUser, rolesIn, whyUnlisted } from "../database/sql-store.js";
import { isMissingTable } from "./failures.js";
import { lookUp } from "./look-up.js";
import { MOST_CONNECTIONS } from "./pool.js";
import { type Queries, Rejection, type Row } from "./queries.js";

type Users = Map<string, ServerUser>;

/** Does some work in a transaction of its own. */
type Read = <T>(work: (queries: Queries) => Promise<T>) => Promise<T>;

const NAMES_PER_TRANSACTION = 100;

/** Throws `ERR_SHIRO_UNKNOWN` if they cannot be listed. */
export async function listUsers(reading: JdbcReading, read: Read): Promise<Users> {
  if (!reading.queries.users) {
    known(whyUnlisted(reading, "password") ?? whyUnlisted(reading, "roles"));
    return read(listDefaultTables);
  }
  const rows = known(await read((queries) => queries.ask("users")));
  const names = [...new Set(rows.flatMap(([name]) => name ?? []))];
  const found = await lookUpAll(names, read);
  const users = new Map(
    names.flatMap((name) => {
      const user = found.get(name);
      return user ? [[name, user] as const] : [];
    }),
  );
  if (names.length > 0 && users.size === 0) known(listsNoUser(reading));
  return users;
}

/** Those who have an account or a role, in no order. All the pool's connections share the work. */
async function lookUpAll(names: readonly string[], read: Read): Promise<Users> {
  const found: Users = new Map();
  const waiting = [...names];
  const lookUpEach = async (queries: Queries, batch: readonly string[]) => {
    for (const name of batch) {
      const user = await lookUp(queries, name);
      if (known(user.account) || known(user.roles).size > 0) found.set(name, user);
    }
  };
  const work = async () => {
    try {
      while (waiting.length > 0) {
        const batch = waiting.splice(-NAMES_PER_TRANSACTION);
        await read((queries) => lookUpEach(queries, batch));
      }
    } catch (error) {
      // The other connections stop too.
      waiting.length = 0;
      throw error;
    }
  };
  await Promise.all(Array.from({ length: MOST_CONNECTIONS }, work));
  return found;
}

/** The database does the matching of names, since only it knows which spellings are the same. */
async function listDefaultTables(queries: Queries): Promise<Users> {
  const { reading } = queries.realm;
  const probe = await queries.rows("password", { sql: "select 1 from users where 1 = 0" }, 1);
  const hasUsers = !(probe instanceof Rejection && isMissingTable(probe.error));
  const columns = reading.saltStyle === "COLUMN" ? "t.password, t.password_salt" : "t.password";
  const users: Users = new Map();
  for (const source of hasUsers ? ["users", "user_roles"] : ["user_roles"]) {
    const accounts = hasUsers ? await matches(queries, source, "users", `t.username, ${columns}`) : undefined;
    const holders = await matches(queries, source, "user_roles", "t.role_name");
    for (const name of new Set([...(accounts?.keys() ?? []), ...holders.keys()])) {
      const rows = accounts?.get(name) ?? [];
      const account = accountOf(
        name,
        rows.map((row) => row.slice(1)),
        reading,
      );
      const roles = rolesIn(holders.get(name) ?? [], reading);
      // Another spelling of an account's name is the same user, unless it has other roles.
      const same = source === "users" ? undefined : users.get(rows[0]?.[0] ?? name)?.roles;
      const isListed =
        same &&
        !(same instanceof Doubt) &&
        same.size === roles.size &&
        [...roles.keys()].every((role) => same.has(role));
      if (!isListed && (account || roles.size > 0)) users.set(name, { account, roles });
    }
  }
  return users;
}

/** For each name in the table `source`, the rows of `table` that a query with that name as its parameter finds. */
async function matches(queries: Queries, source: string, table: string, columns: string): Promise<Map<string, Row[]>> {
  const kind = table === "users" ? "password" : "roles";
  const { driver, hasUntypedParameters } = queries.realm.target;
  let [listedName, parameter] = [hasUntypedParameters ? "username" : 'username::varchar collate "default"', "n.name"];
  if (driver !== "postgresql") {
    // A parameter takes the collation of the column that it is compared with, and a column of another table does not.
    const sql = `select charset(max(username)), collation(max(username)) from ${table} where 1 = 0`;
    const [charset, collation] = known(await queries.rows(kind, { sql }, 2))[0] ?? [];
    const word = (name: string | null | undefined) => `\`${name?.replace(/\W/g, "")}\``;
    [listedName, parameter] = ["username", `convert(n.name using ${word(charset)}) collate ${word(collation)}`];
  }
  const names = `select distinct ${listedName} as name from ${source}`;
  const sql = `select n.name, ${columns} from (${names}) n join ${table} t on t.username = ${parameter} order by 1`;
  const found = new Map<string, Row[]>();
  for (const [name, ...row] of known(await queries.rows(kind, { sql }, 4)))
    getOrCreate(found, name ?? "", () => []).push(row);
  return found;
}
