import type { Reason } from "../base/answer.js";
import { badArgument, ShiroError, unanswered } from "../base/errors.js";
import type { ShiroVersion } from "../engine/config/shiro-version.js";
import { DEFAULT_VERSION, parseVersion } from "../engine/config/versions.js";
import { Password } from "../engine/credentials/password.js";
import { explainLogin } from "../engine/subjects/authenticate.js";
import { Engine } from "../engine/subjects/engine.js";
import { RealmSubject, type Subject } from "../engine/subjects/subject.js";
import { openSource } from "./open.js";
import { loadConfig } from "./source.js";

export interface LoadOptions {
  /** The version of Shiro to answer as. Default: the one in `.shirorc`, then 2. */
  readonly shiro?: ShiroVersion | undefined;
  /** The product that embeds Shiro, such as `zeppelin`, or `none`. Default: the one in `.shirorc`, then the one whose classes the file names. */
  readonly product?: string | undefined;
  /** For a file that is not Unicode, such as `windows-1252`. */
  readonly encoding?: string | undefined;
  /** Whose chains to use, in a database or project that holds several applications'. */
  readonly application?: string | undefined;
  /** The Spring profiles that are active in a project. */
  readonly profile?: string | readonly string[] | undefined;
  /** Reach the directories and databases that the config names. Default: false. */
  readonly connect?: boolean | undefined;
  /** Where `${NAME}` in [main] is looked up. Default: `process.env`. */
  readonly env?: Readonly<Record<string, string | undefined>> | undefined;
}

export interface SecurityManager {
  /** What Shiro silently drops or changes in the file. */
  readonly warnings: readonly Reason[];
  /**
   * Rejects with `ERR_SHIRO_AUTHENTICATION`, `ERR_SHIRO_UNKNOWN` or `ERR_SHIRO_UNAVAILABLE`. The error tells an unknown
   * user from a wrong password, so it is for your log, not for the person logging in.
   */
  login(username: string, password: string): Promise<Subject>;
  /** The Subject of a user whom you have identified by other means. It asks no server: with `connect`, use `lookUp`. */
  getSubject(username: string): Subject;
  /** Like `getSubject`, with the roles and permissions that the servers give the user now. */
  lookUp(username: string): Promise<Subject>;
  /** Closes its connections and databases. */
  close(): Promise<void>;
}

/** Reads a shiro.ini. Rejects with `ERR_SHIRO_CONFIG`, and every fault, if Shiro would not start on it. */
export async function loadSecurityManager(file: string, options: LoadOptions = {}): Promise<SecurityManager> {
  const source = await openSource(text(file, "file"), {
    ...options,
    connect: options.connect === true,
    env: options.env ?? process.env,
  });
  const engine = new Engine(loadConfig(source, parseVersion(options.shiro ?? source.rc.shiro ?? DEFAULT_VERSION)));
  return {
    warnings: engine.config.warnings,
    async login(username, password) {
      const token = {
        kind: "password",
        user: text(username, "username"),
        password: new Password(text(password, "password")),
      } as const;
      const { verdict, reasons, principal = username } = await explainLogin(engine, token);
      if (verdict === "allow") return new RealmSubject(await engine.lookUp(principal), true);
      throw verdict === "unknown" ? unanswered(reasons) : new ShiroError("ERR_SHIRO_AUTHENTICATION", reasons);
    },
    lookUp: async (username) => new RealmSubject(await engine.lookUp(text(username, "username")), false),
    close: () => engine.close(),
    getSubject: (username) => new RealmSubject(engine.access(text(username, "username")), false),
  };
}

/** Callers pass on fields of a request body, which may be anything. */
function text(value: unknown, name: string): string {
  if (typeof value !== "string") throw badArgument(`${name} must be a string`);
  return value;
}
