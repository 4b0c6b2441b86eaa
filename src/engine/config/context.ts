import type { OrUnknown, Position } from "../../base/answer.js";
import type { Diagnostics } from "../../base/diagnostics.js";
import type { DigestScheme, Matcher } from "../credentials/matcher.js";
import type { IniDocument } from "../ini/document.js";
import type { GrantSyntax } from "../permissions/wildcard.js";
import type { Bean } from "./bean.js";
import type { FilterKind } from "./filter-kinds.js";
import type { DatabaseRealmConfig, FilterCode, ReadableRealmBase, Rule, ServerRealmConfig } from "./model.js";
import type { ProductClass } from "./product-class.js";
import type { Traits } from "./versions.js";

export type Environment = Readonly<Record<string, string | undefined>>;

/** A value from `.shirorc`, with its line. */
export interface Declared<T extends string = string> {
  readonly value: T;
  readonly at: Position;
}

/** What the user has told us about the application's own classes. */
export interface Declarations {
  /** By bean name or class name. */
  readonly filters: Map<string, Declared<FilterKind>>;
  /** By bean name or class name: the file that stands in, or `none` for a bean that is no realm. */
  readonly realms: Map<string, Declared>;
  /** The class of each bean that the application supplies. */
  readonly beans: Map<string, Declared>;
  /** The keys of [servers] and [addresses], which only a `ServerRealmFinder` reads. */
  readonly servers: Map<string, Declared>;
  readonly addresses: Map<string, Declared>;
  /** By bean name or class name. */
  readonly realmSections: Map<string, RealmSection>;
  readonly host?: Host | undefined;
}

/** A section [realm NAME]. What it leaves out is taken from the realm's own lines. */
export interface RealmSection {
  readonly at: Position;
  /** As it is written, perhaps with a password. A file is also among `realms`. */
  readonly database: Declared | undefined;
  readonly queries: Readonly<Record<"password" | "roles" | "permissions", Declared>> | undefined;
  readonly users: Declared | undefined;
  readonly splitsPermissions: boolean;
  readonly matcher: Matcher | undefined;
}

/** The program that embeds Shiro, as far as it changes what the file means. */
export interface Host {
  /** What messages call it, such as `Zeppelin`. */
  readonly title: string;
  /** By their full names. */
  readonly classes?: Readonly<Record<string, ProductClass<Bean>>>;
  /** For the classes that are too many to list, or are in several packages. */
  classNamed?(className: string): ProductClass<Bean> | undefined;
  /** Set if [main] may give the name of a bean of the application in place of a class. */
  readonly findsBeansByName?: true;
  /** For each class that it no longer has, the one that took its place. */
  readonly renamed?: Readonly<Record<string, string>>;
  /** The sections that it reads. Default: all. */
  readonly sections?: readonly string[] | undefined;
  /** The matcher that its code gives the realm of [users], and any other realm of stored passwords that [main] gives none. */
  readonly matcher?: HostMatcher | undefined;
  /** What it makes of the value of a line in [users], before Shiro splits it. */
  readUser?(value: string): string;
  /** The patterns of the paths that it sends through Shiro's filter. Default: all. */
  readonly paths?: readonly string[] | undefined;
  /** What its other settings do with some paths, whatever Shiro's rules say. The first that matches applies. */
  readonly detours?: readonly Detour[] | undefined;
  /** Matches the start of a URL's path that it removes before Shiro sees the request. */
  readonly contextPaths?: RegExp | undefined;
  /** The check that it makes itself on a request that a rule's chain has let through, if any. */
  lastFilter?(rule: Rule, rules: readonly Rule[]): FilterCode | undefined;
  /** Set if it initialises every bean once more, after the security manager has its realms. */
  readonly initialisesAgain?: true;
  /** For a host that builds the permissions that it asks for, without the realm's resolver: how they meet these grants. */
  syntaxOfQuestions?(grants: GrantSyntax): GrantSyntax;
  /** Supplies or replaces beans before [main] runs. */
  beforeMain?(start: Start): void;
  /** Does what its code does to the beans after [main] has run. A fault that it reports means that it does not start. */
  afterMain?(start: Start): void;
}

export interface Detour {
  readonly pattern: string;
  /** Whether the requests go past Shiro, or through it although a later detour matches too. */
  readonly goes: "past" | "through" | "unknown";
  readonly why: string;
  readonly remedy?: string | undefined;
  /** Whether it is what the author most likely wants, as for a login page. */
  readonly isUsual?: boolean;
  readonly at: Position;
}

/** A `PasswordMatcher` with its defaults, or a `HashedCredentialsMatcher`. `at` is the line of `.shirorc` that declares it. */
export type HostMatcher = { readonly at?: Position } & (
  | { readonly kind: "password" }
  | ({ readonly kind: "digest" } & DigestScheme)
);

/** A start of Shiro that is under way. */
export interface Start {
  readonly document: IniDocument;
  readonly beans: Map<string, Bean>;
  readonly context: LoadContext;
  /** Makes a bean of one of Shiro's or the host's classes. It is not yet among `beans`. */
  create(name: string, className: string): Bean;
}

/**
 * Finds the database that holds a realm's accounts: the file `standIn` if `.shirorc` names one, or else the realm's own
 * data source. It returns undefined when that is no database that we can read.
 */
export type DatabaseRealmFinder = (
  bean: Bean,
  standIn: string | undefined,
  base: ReadableRealmBase,
  context: LoadContext,
) => OrUnknown<DatabaseRealmConfig> | undefined;

/**
 * Describes the server that holds a realm's accounts, without connecting or loading a client. It returns undefined for a
 * realm of another kind, and a `Doubt` for settings that we cannot follow.
 */
export type ServerRealmFinder = (
  bean: Bean,
  base: ReadableRealmBase,
  context: LoadContext,
) => OrUnknown<ServerRealmConfig> | undefined;

/** What every step of loading one file for one version of Shiro can see. */
export interface LoadContext {
  readonly file: string;
  /** Where the files that the config names are looked for. */
  readonly folder: string;
  readonly traits: Traits;
  readonly rc: Declarations;
  readonly env: Environment;
  readonly diagnostics: Diagnostics;
  readonly findDatabaseRealm: DatabaseRealmFinder;
  readonly findServerRealm: ServerRealmFinder;
  /** Whether the user lets us reach the servers that the config names. */
  readonly connect: boolean;
}
