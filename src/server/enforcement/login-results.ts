import type { Identity } from "./identity-reader.js";

/** What is known of a name before its password is tried. */
export interface Claim {
  /** The names that a failure counts against, in order. */
  readonly counts: readonly string[];
  readonly mayExist: boolean;
  /** Undefined unless it is certainly an account's, since it may be a password typed in the wrong field. */
  readonly loggedName: string | undefined;
}

/** A login that worked. */
export interface Authenticated {
  readonly identity: Identity;
  /** Whether a server treats the name in any letter case as this account. */
  readonly ignoresCase: boolean;
}
