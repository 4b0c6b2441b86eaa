import type { Doubt, OrUnknown, Position, Reason } from "../../base/answer.js";
import type { Credentials } from "../credentials/expectation.js";

/** The roles of one user, each with the place where it is given. */
export type HeldRoles = ReadonlyMap<string, Position>;

export interface Account extends Credentials {
  readonly name: string;
  readonly at: Position;
  /** Why no login to it can succeed, whatever the password. */
  readonly defect?: Reason | undefined;
}

export interface WrittenGrant {
  readonly text: string;
  readonly at: Position;
}

/** The accounts and roles of a realm that we can read. Text realms have theirs in the engine; `sources/` supplies the others. */
export interface AccountStore {
  account(user: string): Account | undefined;
  /** A database can give roles to a name that has no account. For what Shiro sees, use `rolesInForce`. */
  rolesOf(user: string): HeldRoles;
  grantsOf(role: string): readonly WrittenGrant[];
  /** Changes when the grants may have. */
  revision(): string;
  /** In doubt where the realm's queries can look a name up, but not list them. */
  userNames(): OrUnknown<ReadonlySet<string> | ReadonlyMap<string, unknown>>;
  /** The names that have roles here but no password, as when another realm checks logins. Unknown if they cannot be listed. */
  namesWithoutAccount?(): OrUnknown<readonly string[]>;
  /** The columns in which different spellings of a name are the same, each with its collation or type. */
  looseColumns?(): readonly string[];
  /** Why the user may have an account although `account` gives none. Only a server leaves such doubts. */
  doubtAboutAccount?(user: string): Doubt | undefined;
  /** Why the user may have roles or grants that the other methods do not give. */
  doubtAboutAccess?(user: string): Doubt | undefined;
  /** The first such doubt about anyone. */
  whyIncomplete?(): Doubt | undefined;
  /** The disabled accounts, for a store whose rows change in place. */
  disabledUsers?(): readonly string[];
  close?(): void;
  /** The roles that are defined, each with its place. */
  definedRoles(): ReadonlyMap<string, Position>;
}

/** A hidden account keeps its roles for the day that it is enabled, but Shiro does not see them. */
export function rolesInForce(store: AccountStore, user: string, account = store.account(user)): HeldRoles {
  return account?.isHidden ? new Map() : store.rolesOf(user);
}
