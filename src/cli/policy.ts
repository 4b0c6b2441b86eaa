import type { Answer } from "../base/answer.js";
import { badArgument, ShiroError } from "../base/errors.js";
import { isFile } from "../base/files.js";
import { getOrCreate } from "../base/lazy.js";
import { DEFAULT_VERSION, nameVersions, parseVersion, type ShiroVersion, VERSIONS } from "../engine/config/versions.js";
import { Engine } from "../engine/subjects/engine.js";
import { isDatabase } from "../sources/database/sqlite.js";
import { openSource } from "../sources/open.js";
import { loadConfig, type Source, StartFailure } from "../sources/source.js";
import type { Invocation } from "./command.js";
import type { Printer } from "./output/printer.js";

/** A question that can be put to any version of Shiro. */
export type Question<T extends Answer = Answer> = (engine: Engine) => T | Promise<T>;

/** One config file. It is read once, loaded at most once for each version, and each warning is printed once. */
export class Policy {
  readonly source: Source;
  readonly #print: Printer;
  readonly #loaded = new Map<ShiroVersion, Engine | StartFailure>();
  readonly #warned = new Set<ShiroVersion>();
  readonly #said = new Set<string>();
  #compared = false;

  private constructor(source: Source, print: Printer) {
    this.source = source;
    this.#print = print;
  }

  static async open(name: string, invocation: Invocation): Promise<Policy> {
    checkApplication(name, invocation);
    return new Policy(await withRealm(await sourceNamed(name, invocation), invocation), invocation.print);
  }

  /** The engine for that version, or for the one in `.shirorc`, or the default. Throws if Shiro would not start. */
  engine(version: ShiroVersion | undefined): Engine {
    const chosen = version ?? this.source.rc.shiro ?? DEFAULT_VERSION;
    const loaded = this.#load(chosen);
    if (!this.#warned.has(chosen)) {
      this.#warned.add(chosen);
      const { warnings } = loaded instanceof Engine ? loaded.config : loaded;
      this.#print.warnings(
        warnings.filter((warning) => this.#said.size < this.#said.add(JSON.stringify(warning)).size),
      );
    }
    if (loaded instanceof Engine) return loaded;
    throw loaded;
  }

  /** Answers, and when nobody has said which version applies, notes on stderr if that matters. */
  async ask<T extends Answer>(question: Question<T>, version: ShiroVersion | undefined): Promise<T> {
    const compare = !this.#compared && (version ?? this.source.rc.shiro) === undefined;
    try {
      const answer = await question(this.engine(version));
      if (compare) await this.#compare(question, answer.verdict);
      return answer;
    } catch (error) {
      if (compare && error instanceof StartFailure) await this.#compare(question, NO_START);
      throw error;
    }
  }

  async #compare(question: Question, verdict: string): Promise<void> {
    const differing = new Map<string, ShiroVersion[]>();
    for (const version of VERSIONS.filter((other) => other !== DEFAULT_VERSION)) {
      const other = await this.#verdict(question, version);
      if (other !== verdict) getOrCreate(differing, other, () => []).push(version);
    }
    if (differing.size === 0) return;
    this.#compared = true;
    const others = [...differing].map(
      ([other, versions]) => `${nameVersions(versions)} would ${PHRASES[other] ?? other}`,
    );
    const { file } = this.source.document;
    this.#print.note(
      `${file} was read as ${nameVersions([DEFAULT_VERSION])}; ${others.join(", and ")}. Choose with --shiro, or in .shirorc`,
    );
  }

  async #verdict(question: Question, version: ShiroVersion): Promise<string> {
    try {
      const loaded = this.#load(version);
      return loaded instanceof Engine ? (await question(loaded)).verdict : NO_START;
    } catch (error) {
      if (error instanceof ShiroError) return "error";
      throw error;
    }
  }

  #load(version: ShiroVersion): Engine | StartFailure {
    return getOrCreate(this.#loaded, version, () => {
      try {
        return new Engine(loadConfig(this.source, version));
      } catch (error) {
        if (error instanceof StartFailure) return error;
        throw error;
      }
    });
  }
}

const NO_START = "not start";
const PHRASES: Readonly<Record<string, string>> = {
  unknown: "give an answer that we cannot know",
  error: "give an error",
};

export function configFile({ options, io }: Invocation): string {
  return options.config ?? (io.env.SHIRO_CONFIG || "shiro.ini");
}

export function namesConfig({ options, io }: Invocation): boolean {
  return options.config !== undefined || Boolean(io.env.SHIRO_CONFIG);
}

export function chosenVersion({ options }: Invocation): ShiroVersion | undefined {
  return options.shiro === undefined ? undefined : parseVersion(options.shiro);
}

export interface OpenPolicy {
  readonly policy: Policy;
  readonly version: ShiroVersion | undefined;
}

/** The config that the command line names, and the version that it asks for. */
export async function openPolicy(invocation: Invocation): Promise<OpenPolicy> {
  const version = chosenVersion(invocation);
  return { policy: await Policy.open(configFile(invocation), invocation), version };
}

export function sourceNamed(name: string, { options, io }: Invocation): Promise<Source> {
  return openSource(name, { env: io.env, encoding: options.encoding, application: options.application });
}

/** With the accounts of `--realm`. */
export async function withRealm(source: Source, { options: { realm, encoding }, io }: Invocation): Promise<Source> {
  return realm === undefined ? source : { ...source, realm: await openSource(realm, { env: io.env, encoding }) };
}

export function checkApplication(name: string, { options }: Invocation): void {
  if (options.application !== undefined && isFile(name) && !isDatabase(name))
    throw badArgument("--application goes only with a database", "Leave it out");
}
