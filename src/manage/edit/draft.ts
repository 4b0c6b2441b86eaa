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
  /** What stands before the password of a disabled user. It is as secret as the password. */
  readonly marker?: string;
  /** Whether a disabled user is out of Shiro's sight. */
  readonly isHidden?: boolean | undefined;
}

export interface NewUser {
  readonly name: string;
  readonly credentials: Credentials;
  readonly roles: readonly string[];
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
  /** With its marker, if the user is disabled. Empty if there is no such user. */
  storedPassword(user: string): string;
  membersOf(role: string): string[];
  /** Throws for an account that this kind of config cannot hold. */
  checkUser(name: string, stored: string, roles: readonly string[]): void;
  addUsers(users: readonly NewUser[]): void;
  /** Replaces all the roles of each user. */
  setRoles(roles: ReadonlyMap<string, readonly string[]>): void;
  /** Disables an enabled user, or with the empty string enables a disabled one. */
  setMarker(name: string, marker: string): void;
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
  setChain(pattern: string, chain: string): void;
  removeRule(pattern: string): void;
  /** Gives the realm Shiro's `PasswordMatcher`, and returns the lines that do it. */
  wirePasswordMatcher(): readonly string[];
  /** A disabled user stays disabled. */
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
