import { isFolder } from "../base/files.js";
import type { Environment } from "../engine/config/context.js";
import { isDatabaseUrl } from "./database/names.js";
import { documentOfRows } from "./database/stored-document.js";
import type { Tables } from "./database/tables.js";
import { findShirorc } from "./shirorc/shirorc.js";
import type { Source, SourceOptions } from "./source.js";
import { databaseSource, readSource } from "./source.js";
import { withProduct } from "./with-product.js";

/** Reads any kind of config: a file, or a `postgres://` or `mysql://` URL. */
export async function openSource(name: string, options: SourceOptions): Promise<Source> {
  return withProduct({ ...(await readAnyKind(name, options)), connect: options.connect }, options);
}

async function readAnyKind(name: string, options: SourceOptions): Promise<Source> {
  const { env, encoding, application } = options;
  if (isFolder(name)) return (await import("./project-source.js")).projectSource(name, options);
  if (!isDatabaseUrl(name)) return readSource(name, env, encoding, application);
  const { withRemote } = await import("./database/open-remote.js");
  return tablesSource(await withRemote(name, env, (database) => database.snapshot()), env, application);
}

/** Its `.shirorc` is the working directory's. */
export function tablesSource(
  tables: Tables,
  env: Environment,
  application?: string,
  rc = findShirorc(tables.label),
): Source {
  return {
    ...databaseSource(documentOfRows(tables.rows, tables.label, application), rc, env),
    tables,
  };
}
