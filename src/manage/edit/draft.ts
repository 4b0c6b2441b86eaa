import type { Position } from "../../base/answer.js";
import type { Names } from "../../base/suggest.js";
import type { SecurityConfig } from "../../engine/config/model.js";
import type { Credentials } from "../../engine/credentials/expectation.js";
import type { Shirorc } from "../../sources/shirorc/shirorc.js";
import type { UpstreamLines } from "../../sources/upstreams/list.js";

export type Holder = "user" | "role";

/** A user with their roles, or a role with its permissions. */
export interface Holding {
  readonly items: readonly string[];
  readonly at: Position;
}

/**
 * An edit in progress, to a shiro.ini or a realm database. Its methods only apply changes; the operations that call
 * them decide what is allowed.
 */
export interface Draft {
  /** Whether a role can exist without any permission. */
  readonly holdsEmptyRoles: boolean;
  /** A command about the file that is being edited, to print in a remedy. */
  readonly command: (...words: string[]) => string;
  readonly upstreams: UpstreamsDraft;
  /** Loads the config with the changes so far. Throws if Shiro would not start. */
  config(): SecurityConfig;
  names(holder: Holder): Names;
  get(holder: Holder, name: string): Holding | undefined;
  membersOf(role: string): string[];
  addUser(name: string, credentials: Credentials, roles: readonly string[]): void;
  addRole(name: string, permissions: readonly string[]): void;
  grant(holder: Holder, name: string, items: readonly string[]): void;
  /** Takes one item from each of several holders. */
  revoke(holder: Holder, names: readonly string[], item: string): void;
  remove(holder: Holder, name: string): void;
  /** By pattern, in order. */
  rules(): ReadonlyMap<string, { readonly chain: string; readonly at: Position }>;
  /** Adds the rule above the one with the pattern `above`, or else last. */
  addRule(pattern: string, chain: string, above: string | undefined): void;
  moveRule(pattern: string, above: string | undefined): void;
  removeRule(pattern: string): void;
  /** Gives the realm Shiro's `PasswordMatcher`, and returns the lines that do it. */
  wirePasswordMatcher(): readonly string[];
  setPasswords(passwords: ReadonlyMap<string, Credentials>): void;
}

/** The upstreams that an edit can change: a database's own, or those under [upstreams] in a shiro.ini's `.shirorc`. */
export interface UpstreamsDraft {
  /** The `.shirorc` that holds them, if it is in a folder above the config. */
  readonly sharedFile?: string | undefined;
  /** The config's `.shirorc`, with the changes so far. */
  rc(): Shirorc;
  lines(): UpstreamLines;
  set(prefix: string, line: string): void;
  remove(prefix: string): void;
}
