import type { Environment } from "../../engine/config/context.js";
import type { ChangeFinder } from "./mirror.js";
import { MysqlChangeFinder } from "./mysql-mirror.js";
import { MysqlRealm } from "./mysql-realm.js";
import { Postgres } from "./postgres.js";
import { PostgresChangeFinder } from "./postgres-mirror.js";
import type { RemoteRealm } from "./remote-realm.js";

/** The realm database at a URL, and the way to follow it. No time limit is shorter than `patience`, in milliseconds. */
export function openRemote(url: string, env: Environment, patience = 0): { realm: RemoteRealm; finder: ChangeFinder } {
  if (/^postgres/i.test(url)) {
    const realm = new Postgres(url, env, patience);
    return { realm, finder: new PostgresChangeFinder(realm) };
  }
  const realm = new MysqlRealm(url, env, patience);
  return { realm, finder: new MysqlChangeFinder(realm) };
}

export async function withRemote<T>(
  url: string,
  env: Environment,
  use: (realm: RemoteRealm) => Promise<T>,
): Promise<T> {
  const { realm } = openRemote(url, env);
  try {
    return await use(realm);
  } finally {
    await realm.close();
  }
}
