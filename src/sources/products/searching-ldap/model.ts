import type { Position } from "../../../base/answer.js";
import type { LoginStep } from "../../../engine/config/account-server.js";
import type { WrittenGrant } from "../../../engine/config/account-store.js";
import type { Search } from "../../directory/search.js";

/** What `principalRegex` matched: the whole name, and then each group. */
export type NameParts = readonly (string | undefined)[];

/** The ways in which one product's realm differs from another's. */
export interface Dialect {
  readonly title: string;
  /** Puts a name into a template. Undefined where the product throws, or never finishes. */
  fill(template: string, parts: NameParts, place: "dn" | "filter"): string | undefined;
  /** Matches the placeholders that stand for the whole name while `principalRegex` has its default. */
  readonly wholeName: RegExp;
  /** What comes before the name in a member's DN when `memberAttributeValueTemplate` is not set. */
  readonly memberPrefix: string;
  /** Whether it stops after the first page of groups. */
  readonly readsOnePage: boolean;
  /** Whether a failed look-up of roles throws. Otherwise the user has none. */
  readonly throwsOnFailure: boolean;
  /** What a failed look-up of roles leads to, as the end of a sentence. */
  readonly afterFailure: string;
  /** The remedy for a user who is in a group only through another. */
  readonly nestingRemedy: string;
  /** What the user should know about how this name is sent. */
  remarkOnName(user: string, at: Position): LoginStep | undefined;
}

export interface Line<T = string> {
  readonly value: T;
  readonly at: Position;
}

export interface UserSearch {
  readonly base: Line;
  readonly scope: Search["scope"];
  readonly filter: Line;
}

export interface GroupSearch {
  readonly base: Line<string | null>;
  readonly scope: Search["scope"];
  readonly objectClass: Line;
  readonly filter: Line | undefined;
  /** Whether Active Directory is asked for the groups that hold the user at any depth. */
  readonly isInChain: boolean;
  readonly pageSize: Line<number>;
  readonly idAttribute: Line;
  readonly memberAttribute: Line;
  /** The text before and after a name in a member's DN. */
  readonly memberTemplate: Line<readonly [string, string]>;
  /** Whether the DN to look for is that of a login. Otherwise `memberTemplate` gives it. */
  readonly usesLoginDn: boolean;
  readonly lowersName: boolean;
}

export interface SearchingRealm {
  readonly name: string;
  readonly dialect: Dialect;
  /** Undefined for the default, which takes every name that is one line. */
  readonly namePattern: Line<RegExp> | undefined;
  readonly dnTemplate: Line;
  /** Undefined if the template gives the DN. */
  readonly userSearch: UserSearch | undefined;
  readonly groupSearch: GroupSearch;
  readonly authorizes: Line<boolean>;
  readonly rolesByGroup: Line<ReadonlyMap<string, string>>;
  /** If there are any, only a user who has one of them can log in. */
  readonly loginRoles: Line<readonly string[]>;
  readonly grants: ReadonlyMap<string, readonly WrittenGrant[]>;
}
