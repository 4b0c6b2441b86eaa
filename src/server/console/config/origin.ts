import { dirname } from "node:path";
import type { Reason } from "../../../base/answer.js";
import { ShiroError } from "../../../base/errors.js";
import { isFolder, withFileView } from "../../../base/files.js";
import { isDatabaseUrl } from "../../../sources/database/names.js";
import { withRemote } from "../../../sources/database/open-remote.js";
import { DEFAULT_APPLICATION } from "../../../sources/database/schema.js";
import { isDatabase, withDatabase } from "../../../sources/database/sqlite.js";
import { splitKey } from "../../../sources/embedded/names.js";
import { tablesSource } from "../../../sources/open.js";
import { readForLint, readSource, type Source, type SourceOptions } from "../../../sources/source.js";
import { withProduct } from "../../../sources/with-product.js";
import type { ReadFiles } from "./read-files.js";
import { partFor, tagOf } from "./revision.js";

/** One reading of the config or of `--realm`. */
export interface Origin {
  /** Its part of the revision. */
  readonly part: string;
  /** The one to show first comes first. */
  readonly applications: readonly string[];
  readonly takesApplications: boolean;
  /** Set for a template, of which only the lines that every rendering has are read. */
  readonly unrendered?: readonly Reason[];
  source(application: string | undefined): Source;
}

/** Reads a config as the commands do, and notes in `files` what it has used. */
export async function readOrigin(name: string, options: SourceOptions, files: ReadFiles, key: string): Promise<Origin> {
  const { env, encoding } = options;
  const finished = (source: Source) => withProduct({ ...source, connect: options.connect }, options);
  const ofDatabase = (part: string, owners: readonly unknown[], read: Origin["source"]): Origin => ({
    part,
    applications: [
      ...new Set([options.application ?? DEFAULT_APPLICATION, DEFAULT_APPLICATION, ...owners.map(String)]),
    ],
    takesApplications: true,
    source: (application = options.application) => withFileView(files, () => finished(read(application))),
  });

  if (isFolder(name)) return readProject(name, options, files, key);
  if (isDatabaseUrl(name)) {
    const tables = await withRemote(name, env, (database) => database.snapshot());
    const part = withFileView(files, () => partFor(key, name, tables));
    const owners = tables.rows.filter_chains.map(([owner]) => owner);
    return ofDatabase(part, owners, (application) => tablesSource(tables, env, application));
  }
  const { file, key: inner } = splitKey(name);
  files.watch(file);
  return withFileView(files, () => {
    if (inner === undefined && isDatabase(file)) {
      readSource(name, env);
      const [image, owners] = withDatabase(file, (database) => [
        database.image(),
        database.column("select distinct application from filter_chains order by 1"),
      ]);
      return ofDatabase(partFor(key, name, image), owners, (application) =>
        readSource(name, env, encoding, application),
      );
    }
    const { source, unrendered } = readText(name, options);
    const [whole, part] = [finished(source), partFor(key, name, files.read(file))];
    return { part, applications: [DEFAULT_APPLICATION], takesApplications: false, unrendered, source: () => whole };
  });
}

function readText(name: string, { env, encoding }: SourceOptions): { source: Source; unrendered?: readonly Reason[] } {
  try {
    return { source: readSource(name, env, encoding) };
  } catch (error) {
    const isTemplate = error instanceof ShiroError && error.reasons[0]?.code === "unrendered-template";
    if (!isTemplate || /#|\.(ya?ml|xml)\b/i.test(name)) throw error;
    return { source: readForLint(name, env, encoding).source, unrendered: error.reasons };
  }
}

async function readProject(folder: string, options: SourceOptions, files: ReadFiles, key: string): Promise<Origin> {
  const { projectSource, projectSources } = await import("../../../sources/project-source.js");
  const sources = withFileView(files, () => projectSources(folder, options));
  for (const file of files.contents.keys()) files.watch(dirname(file));
  const nameOf = ({ project }: Source) => project?.name ?? DEFAULT_APPLICATION;
  return {
    part: tagOf(key, folder),
    applications: sources.map(nameOf),
    takesApplications: false,
    source(application) {
      const known = sources.find((source) => application === undefined || nameOf(source) === application);
      return withProduct(
        { ...(known ?? projectSource(folder, { ...options, application })), connect: options.connect },
        options,
      );
    },
  };
}
