import { badArgument } from "../../base/errors.js";
import { isFolder } from "../../base/files.js";
import { isDatabaseUrl } from "../../sources/database/names.js";
import { isDatabase } from "../../sources/database/sqlite.js";
import { tablesSource } from "../../sources/open.js";
import type { Source, SourceOptions } from "../../sources/source.js";
import { readSource } from "../../sources/source.js";
import { FollowedDatabase } from "./followed-database.js";
import type { WatchedFiles } from "./watched-files.js";

/** Where a config comes from. */
export interface Origin {
  /** Set for a realm database on a server. */
  readonly database?: FollowedDatabase;
  read(files: WatchedFiles): Source;
}

export interface Origins {
  readonly rules: Origin;
  /** Another config, which supplies the accounts. */
  readonly realm: Origin | undefined;
}

export function originsOf(
  name: string,
  options: SourceOptions & { readonly realm?: string | undefined },
  timeout: number,
): Origins {
  const { realm } = options;
  return {
    rules: originOf(name, options, timeout),
    realm: realm === undefined ? undefined : originOf(realm, { ...options, application: undefined }, timeout),
  };
}

function originOf(name: string, { env, encoding, application }: SourceOptions, timeout: number): Origin {
  if (isFolder(name))
    throw badArgument(
      "a directory cannot be enforced, because a project's annotations and own filters run only in the application",
      "Name a shiro.ini or a realm database",
    );
  if (isDatabaseUrl(name)) {
    const database = new FollowedDatabase(name, env, timeout);
    return { database, read: () => tablesSource(database.mirror.tables(), env, application) };
  }
  return {
    read(files) {
      if (isDatabase(name)) files.watchDatabase(name);
      return readSource(name, env, encoding, application);
    },
  };
}
