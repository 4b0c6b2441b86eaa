// Reads the two things that are compared. A project may hold several applications, each of which is compared by itself.

import type { Reason } from "../../base/answer.js";
import { badArgument, ShiroError } from "../../base/errors.js";
import { isFolder } from "../../base/files.js";
import { parseRevisionName, sourceInRevision } from "../../sources/git.js";
import type { Source } from "../../sources/source.js";
import type { FileStore } from "../../sources/spring/project/tree.js";
import { withProduct } from "../../sources/with-product.js";
import type { ReviewOptions } from "../questions/options.js";
import { sourceNamed, sourceOptions, withRealm } from "../questions/policy.js";
import { inOneProduct } from "./hosts.js";

/** One side is missing for an application that comes or goes. */
export interface SourcePair {
  readonly old?: Source | undefined;
  readonly now?: Source | undefined;
  /** Set for an application that is still there, but in which we no longer find a configuration of Shiro. */
  readonly lostShiro?: boolean;
  /** What had to be assumed to compare the two. */
  readonly assumed?: Reason;
}

interface Reading {
  readonly sources: readonly Source[];
  /** Set for a project that lacks the application that was asked for. */
  readonly missing?: ShiroError;
  hasWithoutShiro?(application: string): boolean;
}

export async function sourcePairs(oldName: string, newName: string, options: ReviewOptions): Promise<SourcePair[]> {
  const before = await read(oldName, options);
  const after = newName === oldName ? before : await read(newName, options);
  const isProject = ({ hasWithoutShiro }: Reading) => hasWithoutShiro !== undefined;
  if (!isProject(before) && !isProject(after)) return [inOneProduct(onlyOne(before), onlyOne(after), options)];
  if (isProject(before) !== isProject(after)) return [{ old: onlyOne(before), now: onlyOne(after) }];
  if (before.missing && after.missing) throw after.missing;

  const namesake = (source: Source, { sources }: Reading) => sources.find((other) => nameOf(other) === nameOf(source));
  const gone = before.sources.filter((source) => !namesake(source, after));
  const come = after.sources.filter((source) => !namesake(source, before));
  const losses = gone.map((old) => ({ old, lostShiro: after.hasWithoutShiro?.(nameOf(old)) ?? false }));
  // One that goes while one comes is taken to be renamed, as when a project without a name is copied to another folder.
  const renamed = gone.length === 1 && come.length === 1 && !losses[0]?.lostShiro ? gone[0] : undefined;
  return [...after.sources.map((now) => ({ old: namesake(now, before) ?? renamed, now })), ...(renamed ? [] : losses)];
}

function nameOf({ application }: Source): string {
  return application?.name ?? "";
}

function onlyOne({ sources, missing }: Reading): Source {
  if (missing) throw missing;
  if (sources.length === 1) return sources[0] as Source;
  const message = `one file cannot be compared with several applications: ${sources.map(nameOf).join(", ")}`;
  throw badArgument(message, "Choose one with --application NAME");
}

async function read(name: string, options: ReviewOptions): Promise<Reading> {
  const inGit = parseRevisionName(name);
  const store = inGit && (await import("../../sources/git-folder.js")).folderInRevision(inGit.revision, inGit.path);
  let reading: Reading;
  if (inGit && store) reading = await readProject(store, options, { revision: inGit.revision, folder: store.folder });
  else if (inGit)
    reading = { sources: [withProduct(sourceInRevision(inGit.revision, inGit.path, sourceOptions(options)), options)] };
  else if (isFolder(name)) reading = await readProject(name, options);
  else reading = { sources: [await sourceNamed(name, options)] };
  return {
    ...reading,
    sources: await Promise.all(
      reading.sources.map((source) => withRealm({ ...source, connect: options.connect }, options)),
    ),
  };
}

async function readProject(folder: string | FileStore, options: ReviewOptions, git?: Source["git"]): Promise<Reading> {
  const { projectSources } = await import("../../sources/project-source.js");
  const attempt = (application: string | undefined, expected: RegExp) => {
    try {
      return projectSources(folder, { ...sourceOptions(options), application });
    } catch (error) {
      if (error instanceof ShiroError && expected.test(error.reasons[0]?.code ?? "")) return error;
      throw error;
    }
  };
  const hasWithoutShiro = (application: string) => {
    const found = attempt(application, /^(unknown-application|no-shiro-config)$/);
    return found instanceof ShiroError && found.reasons[0]?.code === "no-shiro-config";
  };
  const found = attempt(options.application, /^unknown-application$/);
  if (found instanceof ShiroError) return { sources: [], missing: found, hasWithoutShiro };
  return { sources: found.map((source) => ({ ...source, git })), hasWithoutShiro };
}
