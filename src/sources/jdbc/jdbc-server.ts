import { Doubt, type Position } from "../../base/answer.js";
import { known, ShiroError } from "../../base/errors.js";
import type { AccountServer, ServerUser, StepListener } from "../../engine/config/account-server.js";
import type { JdbcReading } from "../database/reading.js";
import type { ServerSettings } from "../server-sections.js";
import { CanonicalNames } from "./canonical-name.js";
import { listUsers } from "./list-users.js";
import { grantsOf, lookUp } from "./look-up.js";
import { Pool } from "./pool.js";
import { Queries } from "./queries.js";
import type { Target } from "./target.js";

/** A realm's accounts in MySQL, MariaDB or PostgreSQL, read through its own queries. `at` is the realm's line. */
export function jdbcServer(
  reading: JdbcReading,
  target: Target,
  settings: ServerSettings,
  at: Position,
): AccountServer {
  const pool = new Pool(target, settings);
  const names = new CanonicalNames();
  const read = <T>(work: (queries: Queries) => Promise<T>, onStep?: StepListener) =>
    pool.reading((run) => work(new Queries({ reading, target, at }, run)), onStep);

  /** JdbcRealm reads permissions along with the roles, so that even a check of a role throws if that query fails. */
  const whyNoGrants = async (queries: Queries, { roles }: ServerUser) => {
    const [role] = roles instanceof Doubt ? [] : roles.keys();
    const grants = role === undefined || reading.ownTables ? undefined : await grantsOf(queries, role);
    return grants instanceof Doubt ? grants : undefined;
  };
  const allUsers = async () => {
    const users = await listUsers(reading, read);
    const holder = [...users.values()].find(({ roles }) => known(roles).size > 0);
    return (holder && (await read((queries) => whyNoGrants(queries, holder)))) ?? users;
  };
  return {
    lookUp: (name, onStep) =>
      read(async (queries) => {
        const user = await lookUp(queries, name, onStep);
        return { ...user, roles: (await whyNoGrants(queries, user)) ?? user.roles };
      }, onStep),
    grantsOf: async (role) => (reading.queries.permissions ? read((queries) => grantsOf(queries, role)) : []),
    listUsers: () =>
      allUsers().catch((error) => {
        if (!(error instanceof ShiroError) || error.code !== "ERR_SHIRO_UNKNOWN" || !error.reasons[0]) throw error;
        return new Doubt(error.reasons[0]);
      }),
    canonicalName: (user) => read((queries) => names.of(queries, user)),
    ping: () => pool.reading(async () => undefined),
    close: async () => pool.close(),
  };
}
