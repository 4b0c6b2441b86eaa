// What the engine needs from a directory or database server. `sources/` implements it, and only with `--connect`.

import type { OrUnknown, Reason } from "../../base/answer.js";
import type { Password } from "../credentials/password.js";
import type { Account, HeldRoles, WrittenGrant } from "./account-store.js";

/** What one realm holds under one name, as the name was typed. */
export interface ServerUser {
  /**
   * Undefined if there is none. In doubt where only a login can tell. A directory's has an empty password. One that is
   * disabled or expired has a `defect`, which ends its sessions. One that is only locked by failed logins has none.
   */
  readonly account: OrUnknown<Account | undefined>;
  /** In doubt where Shiro's own look-up would throw. */
  readonly roles: OrUnknown<HeldRoles>;
}

/** One thing that a login did. `code` names it, and the position is the line that decides it. */
export interface LoginStep extends Reason {
  /** A `note` is a near miss, or something else that helps to explain the result. */
  readonly outcome: "ok" | "failed" | "note";
  /** The realm that took the step. The engine fills it in. */
  readonly realm?: string | undefined;
}

export type StepListener = (step: LoginStep) => void;

export interface ServerLogin {
  readonly verdict: "allow" | "deny" | "unknown";
  readonly reasons: readonly Reason[];
  /** The name that the realm gives the Subject, if it is not the one that was typed. */
  readonly principal?: string | undefined;
  /** What Active Directory says of the account that it refused, in words that do not hold the name. */
  readonly accountState?: string | undefined;
}

/**
 * The accounts of one realm. It connects at the first call, and may be called concurrently. Every method rejects with
 * `ERR_SHIRO_UNAVAILABLE` if the server cannot be reached, and never resolves to an answer that an outage caused.
 * With `onStep` it explains what it does, and may send further searches to find near misses.
 */
export interface AccountServer {
  /**
   * Present where the server checks passwords, as a directory does. It sends the password at most once. Otherwise the
   * engine compares the password with the account's.
   */
  logIn?(user: string, password: Password, onStep?: StepListener): Promise<ServerLogin>;
  lookUp(user: string, onStep?: StepListener): Promise<ServerUser>;
  /** In doubt where Shiro's own look-up would throw. */
  grantsOf(role: string): Promise<OrUnknown<readonly WrittenGrant[]>>;
  /** Everyone who has an account or a role, by the name that they log in with. In doubt if they cannot be listed. */
  listUsers(): Promise<OrUnknown<ReadonlyMap<string, ServerUser>>>;
  /**
   * The one spelling for all those that reach an account, and for no other account: the server's own where it can be
   * read, else a folded one, such as `kim` for `KIM `. The gateway counts failed logins under it, and gives it to the
   * application as the user's name. A name with no account is folded too. It tries no password.
   */
  canonicalName(user: string): Promise<string>;
  /** Makes one round trip, as the service account if there is one. It tells the gateway whether there is an outage. */
  ping(): Promise<void>;
  close(): Promise<void>;
}
