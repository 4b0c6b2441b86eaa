// What a shiro.ini comes to, as plain data. Nothing after this point knows about beans.

import type { Doubt, OrUnknown, Position, Reason } from "../../base/answer.js";
import type { Base64Dialect } from "../../base/java.js";
import type { Matcher } from "../credentials/matcher.js";
import type { FilterMapping } from "../ini/document.js";
import type { Entries } from "../ini/entry.js";
import type { NamePatterns } from "../permissions/wildcard.js";
import type { AccountServer } from "./account-server.js";
import type { AccountStore } from "./account-store.js";
import type { Application } from "./application.js";
import type { FilterKind } from "./filter-kinds.js";
import type { IpRange } from "./ip-range.js";
import type { Traits } from "./versions.js";

export interface SecurityConfig {
  readonly file: string;
  readonly traits: Traits;
  /** Every realm that the file defines, whether or not it is asked. */
  readonly realms: readonly RealmConfig[];
  /** Whether it is only filter chains, from a source that has no place for accounts. */
  readonly accountless: boolean;
  /** The realms that a login goes to, in order. */
  readonly authenticating: OrUnknown<readonly RealmConfig[]>;
  readonly strategy: { readonly value: OrUnknown<Strategy>; readonly at?: Position | undefined };
  /** The realms that are asked for roles and permissions, in order. */
  readonly authorizing: OrUnknown<readonly RealmConfig[]>;
  /** Whether a known Subject is kept in a session. */
  readonly storesSubjects: OrUnknown<boolean>;
  readonly urls: OrUnknown<UrlConfig>;
  /** Set when the host decides requests in its own code, and not by `urls`. */
  readonly requestsElsewhere?: Doubt | undefined;
  /** Every bean that is a filter, or is used as one: true for one of the application's. */
  readonly filterBeans: ReadonlyMap<string, boolean>;
  /** Present when a whole application was read, and not only its chains. */
  readonly application?: Application | undefined;
  /** Matches the start of a URL's path that the product removes before Shiro sees the request. */
  readonly contextPaths?: RegExp | undefined;
  readonly warnings: readonly Reason[];
}

export type Strategy = "atLeastOne" | "first" | "all";

interface RealmBase {
  readonly name: string;
  readonly className: string;
  readonly at?: Position | undefined;
}

/** The lines of [users] and [roles], or their like from elsewhere. Each is split only when it is needed. */
export interface Accounts {
  readonly users: Entries;
  readonly roles: Entries;
  /** The file that they were read from, when that is not the config itself. */
  readonly resource?: string;
}

/** How a realm turns text into permissions. */
export interface Resolvers {
  /** Whether grants keep their case. Shiro settles this when it initialises the realm. */
  readonly grantsKeepCase: OrUnknown<boolean>;
  /** Whether the permission asked for keeps its case. A resolver that is set late changes only this. */
  readonly questionsKeepCase: OrUnknown<boolean>;
  /** Present when the resolver that read the grants expands wildcards inside a name. */
  readonly patterns?: NamePatterns | undefined;
  /** Present when a class of the application gives roles further permissions. */
  readonly furtherGrants?: Doubt | undefined;
}

export interface ReadableRealmBase extends RealmBase {
  readonly matcher: OrUnknown<Matcher>;
  readonly resolvers: Resolvers;
}

export interface TextRealmConfig extends ReadableRealmBase, Accounts {
  readonly kind: "text";
}

/** Where a JdbcRealm finds an account's salt: its `saltStyle`. */
export type SaltStyle = "NO_SALT" | "COLUMN" | "EXTERNAL" | "CRYPT";

/** A JdbcRealm, or a realm with a stand-in, whose accounts are in a database that we can read. */
export interface DatabaseRealmConfig extends ReadableRealmBase {
  readonly kind: "database";
  /** Its file, or its URL without the password. */
  readonly database: string;
  /** False until `permissionsLookupEnabled` is set. */
  readonly readsPermissions: boolean;
  /** Whether it finds accounts with a query of its own, which may take several spellings of a name for one account. */
  readonly hasOwnLoginQuery: boolean;
  readonly saltStyle: SaltStyle;
  readonly saltEncoding: Base64Dialect | "text";
  openStore(): AccountStore;
}

/** A realm whose accounts are on a server that we may connect to. */
export interface ServerRealmConfig extends ReadableRealmBase {
  readonly kind: "server";
  /** The server's address, without a password. */
  readonly address: string;
  /** Explains every permission that it denies. */
  readonly caveat?: Reason | undefined;
  /** Set for a realm that only checks passwords, so that a question about roles or permissions needs no connection. */
  readonly givesNoRoles?: boolean | undefined;
  openServer(): AccountServer;
}

/** A realm whose accounts we cannot see. */
export interface OpaqueRealmConfig extends RealmBase {
  readonly kind: "opaque";
  readonly doubt: Doubt;
  /** Set if its accounts are on a server of a kind that we can ask. */
  readonly isOnServer?: boolean | undefined;
  /** False for a realm that only checks passwords, and gives no roles or permissions. */
  readonly authorizes: boolean;
  /** False for a realm that is known to give at most roles, and no permissions for them. */
  readonly grantsPermissions: boolean;
  /** Set for a realm that takes only tokens of its own, and so refuses every login with a password. */
  readonly takesNoPassword?: boolean | undefined;
  /** What [main] says of its passwords, which is enough to make hashes for it. */
  readonly matcher: OrUnknown<Matcher> | undefined;
  readonly saltStyle: SaltStyle;
  readonly saltEncoding?: "text" | undefined;
  /** Set when the realm's own code works out the salt. */
  readonly unknownSalt?: Doubt | undefined;
}

export type LocalRealmConfig = TextRealmConfig | DatabaseRealmConfig;
export type ReadableRealmConfig = LocalRealmConfig | ServerRealmConfig;
export type RealmConfig = ReadableRealmConfig | OpaqueRealmConfig;

export interface UrlConfig {
  /** In order. The last is Shiro's own `/**` where the file has none. */
  readonly rules: readonly Rule[];
  readonly caseInsensitive: boolean;
  /** Before Shiro 1.5, the rule `/a` does not match `/a/`, nor the other way round. */
  readonly exactFinalSlash?: boolean | undefined;
  /** Set when the rules are in a map that has no order, so that any one that matches may win. */
  readonly unordered?: Doubt | undefined;
  /** Set when the servlet container runs Shiro's filter for only some paths. */
  readonly mapping?: FilterMapping | undefined;
  /** The first that matches a path applies before any rule. One that has no `rule` leaves the path to the rules. */
  readonly detours?: readonly { readonly pattern: string; readonly rule: Rule | undefined }[] | undefined;
}

export interface Rule {
  readonly pattern: string;
  /** As written. */
  readonly chain: string;
  /** Absent for the rule that Shiro adds. */
  readonly at?: Position | undefined;
  /** Set for a rule of a Spring source that is computed or conditional. */
  readonly mayBeAbsent?: boolean | undefined;
  /** Where only some rules are in no order, this is set for the others. */
  readonly keepsPlace?: boolean | undefined;
  /** For a rule whose chain or presence is unknown, what it may be if it is there. Its own `steps` are then unknown. */
  readonly possible?: readonly Rule[] | undefined;
  /** Set for what stands in for a rule where Shiro's filter does not run at all. */
  readonly isUnfiltered?: boolean | undefined;
  /** Set when a detour of the host is the cause of that. */
  readonly detour?: { readonly why: string } | undefined;
  /**
   * Set for one of the `possible` rules that applies exactly when its first step passes. `extensions` are those of
   * file names that the code of this step mentions.
   */
  readonly bypass?: { readonly extensions: readonly string[] } | undefined;
  /** With the global filters first. */
  readonly steps: readonly ChainStep[];
}

/** One filter in one chain. */
export interface ChainStep {
  readonly filter: FilterConfig;
  /** As written, such as `roles[admin]`. */
  readonly text: string;
  /** Those that the filter really uses: the last that the chain gives it. */
  readonly args: readonly string[];
  readonly at?: Position | undefined;
  readonly global: boolean;
  /** Set when it is given roles or permissions whose names are computed. */
  readonly unknownArgs?: Doubt | undefined;
}

export interface FilterConfig {
  readonly name: string;
  readonly kind: OrUnknown<FilterKind>;
  /** Present for a filter of the application that is decided from its source. Its `kind` stays unknown. */
  readonly code?: FilterCode | undefined;
  readonly at?: Position | undefined;
  readonly settings: FilterSettings;
}

export interface FilterCode {
  /** It changes when the filter's code, the code that it calls, or its configuration does. */
  fingerprint(): string;
  /**
   * What its code has looked for in the paths that it was asked about, such as `*.js`, where a star stands for any text.
   * These only suggest paths that are worth trying.
   */
  readonly pathTests?: ReadonlySet<string> | undefined;
  /** Set if it passes every user whose realms answer. The report's page, which does not have the code, relies on this. */
  readonly passesEveryUser?: boolean | undefined;
}

/** The properties that decide requests. A filter reads only those that its class has. */
export interface FilterSettings {
  readonly enabled: OrUnknown<boolean>;
  readonly loginUrl: OrUnknown<string | null>;
  readonly successUrl: OrUnknown<string | null>;
  readonly unauthorizedUrl: OrUnknown<string | null>;
  readonly redirectUrl: OrUnknown<string | null>;
  readonly usernameParam: OrUnknown<string | null>;
  readonly passwordParam: OrUnknown<string | null>;
  readonly authzScheme: OrUnknown<string | null>;
  readonly allowPreFlightRequests: OrUnknown<boolean>;
  readonly postOnlyLogout: OrUnknown<boolean>;
  readonly port: OrUnknown<number>;
  readonly authorizedIps: OrUnknown<readonly IpRange[]>;
  readonly deniedIps: OrUnknown<readonly IpRange[]>;
  /** Present when a class of the application adds to the two lists. */
  readonly ipSource?: Doubt | undefined;
  readonly blockSemicolon: OrUnknown<boolean>;
  readonly blockBackslash: OrUnknown<boolean>;
  readonly blockNonAscii: OrUnknown<boolean>;
  readonly blockTraversal: OrUnknown<boolean>;
  readonly blockRewriteTraversal: OrUnknown<boolean>;
  readonly blockEncodedPeriod: OrUnknown<boolean>;
  readonly blockEncodedForwardSlash: OrUnknown<boolean>;
}
