import type { Answer } from "../../base/answer.js";
import { badArgument, ShiroError } from "../../base/errors.js";
import { isFile, isFolder } from "../../base/files.js";
import { getOrCreate } from "../../base/lazy.js";
import type { Application } from "../../engine/config/application.js";
import type { ShiroVersion } from "../../engine/config/shiro-version.js";
import { DEFAULT_VERSION, nameVersions, parseVersion, releaseNote, VERSIONS } from "../../engine/config/versions.js";
import { Engine } from "../../engine/subjects/engine.js";
import { isDatabase } from "../../sources/database/sqlite.js";
import { openSource } from "../../sources/open.js";
import type { Shirorc } from "../../sources/shirorc/shirorc.js";
import type { Source, SourceOptions } from "../../sources/source.js";
import { loadConfig, StartFailure } from "../../sources/source.js";
import type { ReviewOptions } from "./options.js";

/** A question that can be put to any version of Shiro. */
export type Question<T extends Answer = Answer> = (engine: Engine) => T | Promise<T>;

/** One config file. It is read once, loaded at most once for each version, and each warning is reported once. */
export class Policy {
  readonly source: Source;
  readonly #options: ReviewOptions;
  readonly #loaded = new Map<ShiroVersion, Engine | StartFailure>();
  readonly #warned = new Set<ShiroVersion>();
  readonly #reported = new Set<string>();
  readonly #noteRelease: ReturnType<typeof releaseNoter>;
  #compared = false;

  private constructor(source: Source, options: ReviewOptions) {
    this.source = source;
    this.#options = options;
    this.#noteRelease = releaseNoter(options);
  }

  static async open(name: string, options: ReviewOptions): Promise<Policy> {
    checkApplication(name, options);
    const source = await withRealm(await sourceNamed(name, options), options);
    if (source.document.spring && !source.project) await noteProject(name, options);
    return new Policy(source, options);
  }

  /** One for each application of the project in a folder, or for the one that the options choose. Those without Shiro go to `onOther`. */
  static async openProject(
    folder: string,
    options: ReviewOptions,
    onOther: (application: Application) => void,
  ): Promise<Policy[]> {
    const { projectSources } = await import("../../sources/project-source.js");
    const sources = projectSources(folder, sourceOptions(options), onOther).map((source) => withRealm(source, options));
    return (await Promise.all(sources)).map((source) => new Policy(source, options));
  }

  async close(): Promise<void> {
    await Promise.all([...this.#loaded.values()].map((loaded) => loaded instanceof Engine && loaded.close()));
  }

  /** The engine for that version, or for the one in `.shirorc`, or the default. Throws if Shiro would not start. */
  engine(version: ShiroVersion | undefined): Engine {
    const chosen = version ?? this.source.rc.shiro ?? DEFAULT_VERSION;
    if (version === undefined) this.#noteRelease(this.source.rc);
    const loaded = this.#load(chosen);
    if (!this.#warned.has(chosen)) {
      this.#warned.add(chosen);
      const { warnings } = loaded instanceof Engine ? loaded.config : loaded;
      const fresh = new Map(warnings.map((warning) => [JSON.stringify(warning), warning]));
      for (const key of this.#reported) fresh.delete(key);
      for (const key of fresh.keys()) this.#reported.add(key);
      this.#options.onWarnings?.([...fresh.values()]);
    }
    if (loaded instanceof Engine) return loaded;
    throw loaded;
  }

  /** Answers, and when nobody has said which version applies, adds a note if another version would answer differently. */
  async ask<T extends Answer>(question: Question<T>, version: ShiroVersion | undefined): Promise<T> {
    const compare = this.#options.onNote && !this.#compared && version === undefined;
    try {
      const engine = this.engine(version);
      engine.forget();
      const answer = await question(engine);
      if (compare) await this.#compare(question, answer.verdict);
      return answer;
    } catch (error) {
      if (compare && error instanceof StartFailure) await this.#compare(question, NO_START);
      throw error;
    }
  }

  async #compare(question: Question, verdict: string): Promise<void> {
    const differing = new Map<string, ShiroVersion[]>();
    for (const version of otherPossibleVersions(this.source.rc)) {
      const other = await this.#verdict(question, version);
      if (other !== verdict && (other !== STARTS || verdict === NO_START))
        getOrCreate(differing, other, () => []).push(version);
    }
    if (differing.size === 0) return;
    this.#compared = true;
    const others = [...differing].map(
      ([other, versions]) => `${nameVersions(versions)} would ${PHRASES[other] ?? other}`,
    );
    const { file } = this.source.document;
    this.#options.onNote?.(
      `${file} was read as ${nameVersions([this.source.rc.shiro ?? DEFAULT_VERSION])}; ${others.join(", and ")}. Choose with --shiro, or in .shirorc`,
    );
  }

  async #verdict(question: Question, version: ShiroVersion): Promise<string> {
    try {
      const loaded = this.#load(version);
      if (!(loaded instanceof Engine)) return NO_START;
      // A server is not asked again, since each wrong password that it is sent counts towards locking the account.
      return loaded.serverRealms.length > 0 ? STARTS : (await question(loaded)).verdict;
    } catch (error) {
      if (error instanceof ShiroError) return "error";
      throw error;
    }
  }

  #load(version: ShiroVersion): Engine | StartFailure {
    return getOrCreate(this.#loaded, version, () => {
      try {
        return announcing(new Engine(loadConfig(this.source, version)), this.#options);
      } catch (error) {
        if (error instanceof StartFailure) return error;
        throw error;
      }
    });
  }
}

const NO_START = "not start";
const STARTS = "start";
const PHRASES: Readonly<Record<string, string>> = {
  unknown: "give an answer that we cannot know",
  error: "give an error",
};

/** Has the engine say which servers it connects to. */
export function announcing(engine: Engine, { onNote }: ReviewOptions): Engine {
  engine.onConnect = ({ name, address }) => onNote?.(`connecting to ${address} for ${name}`);
  return engine;
}

export function versionIn({ shiro }: Pick<ReviewOptions, "shiro">): ShiroVersion | undefined {
  return shiro === undefined ? undefined : parseVersion(shiro);
}

/** The versions that a config may be for, besides the one that it is read as. A product's file may be for an older release. */
export function otherPossibleVersions({ shiro, isShiroAssumed, assumption }: Shirorc): ShiroVersion[] {
  if (assumption) return [...assumption.others];
  if (shiro === undefined) return VERSIONS.filter((version) => version !== DEFAULT_VERSION);
  return isShiroAssumed ? VERSIONS.filter((version) => version < shiro) : [];
}

/** Makes a function that says which release answers, when a `.shirorc` chooses another. It says so once for each. */
export function releaseNoter({ shiro, onNote }: ReviewOptions): (rc: Shirorc) => void {
  const noted = new Set<string | undefined>();
  return ({ release, assumption }) => {
    const note = assumption?.note ?? releaseNote(release);
    if (shiro !== undefined || noted.has(note)) return;
    noted.add(note);
    if (note) onNote?.(note);
  };
}

/** Opens a config, runs `work` on it, and closes its databases. */
export async function withPolicy<T>(
  name: string,
  options: ReviewOptions,
  work: (policy: Policy, version: ShiroVersion | undefined) => T | Promise<T>,
): Promise<T> {
  const version = versionIn(options);
  const policy = await Policy.open(name, options);
  try {
    return await work(policy, version);
  } finally {
    await policy.close();
  }
}

export function sourceNamed(name: string, options: ReviewOptions): Promise<Source> {
  return openSource(name, sourceOptions(options));
}

export function sourceOptions({
  env = process.env,
  product,
  encoding,
  application,
  profile,
  connect,
  onNote,
}: ReviewOptions): SourceOptions {
  return { env, product, encoding, application, profile, connect, onNote };
}

/** Adds the accounts that the `realm` option names. */
export async function withRealm(
  source: Source,
  { realm, product, encoding, env = process.env }: ReviewOptions,
): Promise<Source> {
  if (realm !== undefined && isFolder(realm))
    throw badArgument("--realm names a folder, which holds no accounts", "Name a shiro.ini or a realm database");
  return realm === undefined ? source : { ...source, realm: await openSource(realm, { env, product, encoding }) };
}

/** The answer for one file of a project is easily taken for the application's. */
export async function noteProject(file: string, { onNote }: ReviewOptions): Promise<void> {
  if (!onNote || !isFile(file)) return;
  const folder = (await import("../../sources/spring/project/tree.js")).projectFolderOf(file);
  if (folder !== undefined)
    onNote(
      `only this file was read: settings and annotations such as @RequiresRoles were not read, and may change the result. For the whole application, pass -c ${folder}`,
    );
}

export function checkApplication(
  name: string,
  { application, profile }: Pick<ReviewOptions, "application" | "profile">,
): void {
  if (application !== undefined && isFile(name) && !isDatabase(name))
    throw badArgument("--application goes only with a database or a project's folder", "Leave it out");
  if (profile !== undefined && isFile(name))
    throw badArgument("--profile goes only with a project's folder", "Name the folder with -c, or leave it out");
}
