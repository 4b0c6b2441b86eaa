import { stat } from "node:fs/promises";
import { realPathOf } from "../../base/files.js";
import { isPostgres } from "../../sources/database/names.js";
import { Postgres } from "../../sources/database/postgres.js";
import type { SourceOptions } from "../../sources/open.js";
import { openSource, tablesSource } from "../../sources/open.js";
import { shirorcFor } from "../../sources/shirorc/shirorc.js";
import type { Source } from "../../sources/source.js";
import type { LoadedConfig } from "./loaded-config.js";

/** Where a config comes from, and how to tell that it has changed. */
export interface Origin {
  /** Whether it can be out of reach. */
  readonly isRemote: boolean;
  /** Differs after any change. `loaded` says which other files count. */
  stamp(loaded: LoadedConfig | undefined): Promise<string>;
  read(): Promise<Source>;
  /** Today's accounts under the rules of an earlier source, where the two can be told apart. */
  withRulesOf?(earlier: Source): Promise<Source>;
  close(): Promise<void>;
}

export interface OriginOptions extends SourceOptions {
  /** Another config, which supplies the accounts. */
  readonly realm?: string | undefined;
}

export function originOf(name: string, options: OriginOptions): Origin {
  const own = isPostgres(name) ? postgresOrigin(name, options) : fileOrigin(name, options);
  if (options.realm === undefined) return own;
  const lender = originOf(options.realm, { ...options, realm: undefined, application: undefined });
  return {
    isRemote: own.isRemote || lender.isRemote,
    stamp: async (loaded) => `${await own.stamp(loaded)} ${await lender.stamp(undefined)}`,
    read: async () => ({ ...(await own.read()), realm: await lender.read() }),
    close: async () => void (await Promise.all([own.close(), lender.close()])),
  };
}

function fileOrigin(file: string, options: SourceOptions): Origin {
  return {
    isRemote: false,
    async stamp(loaded) {
      const ofRealms = (loaded?.stores() ?? []).flatMap(({ realm }) =>
        realm.kind === "database"
          ? realm.database
          : [realm.users, realm.roles].flatMap(([first]) => first?.[1].file ?? []),
      );
      const files = [...new Set([file, ...ofRealms])].flatMap((name) => [name, `${realPathOf(name)}-wal`]);
      return stampOf([...files, shirorcFor(file) ?? ""]);
    },
    read: () => openSource(file, options),
    async close() {},
  };
}

function postgresOrigin(url: string, { env, application }: SourceOptions): Origin {
  const database = new Postgres(url, env);
  return {
    isRemote: true,
    stamp: async () => `${await database.revision()} ${await stampOf([shirorcFor(url) ?? ""])}`,
    async withRulesOf({ tables, rc }) {
      const { label, rows } = await database.snapshot();
      const { filter_chains, settings } = tables?.rows ?? rows;
      return tablesSource({ label, rows: { ...rows, filter_chains, settings } }, env, application, rc);
    },
    read: async () => tablesSource(await database.snapshot(), env, application),
    close: () => database.close(),
  };
}

async function stampOf(files: readonly string[]): Promise<string> {
  const stats = await Promise.all(files.map((name) => stat(name, { bigint: true }).catch(() => undefined)));
  return stats.map((one) => one && `${one.ino} ${one.size} ${one.mtimeNs}`).join();
}
