import type { Position } from "../../base/answer.js";
import { Doubt, ifKnown } from "../../base/answer.js";
import { getOrCreate, once } from "../../base/lazy.js";
import type { Account, AccountStore, WrittenGrant } from "../../engine/config/account-store.js";
import type { Bean } from "../../engine/config/bean.js";
import type { ChainStep, LocalRealmConfig, SecurityConfig } from "../../engine/config/model.js";
import { asEnabled } from "../../engine/credentials/disabled.js";
import type { Expectation } from "../../engine/credentials/expectation.js";
import { expectationOf } from "../../engine/credentials/expectation.js";
import type { Unreadable } from "../../engine/credentials/formats.js";
import type { Formula } from "../../engine/credentials/formula.js";
import type { Matcher } from "../../engine/credentials/matcher.js";
import type { Entry } from "../../engine/ini/entry.js";
import { valuePosition } from "../../engine/ini/entry.js";
import type { NamePatterns } from "../../engine/permissions/wildcard.js";
import type { Engine } from "../../engine/subjects/engine.js";
import { listedUsers, namesIn, unseenAccounts } from "../../engine/subjects/inventory.js";
import type { Source } from "../../sources/source.js";
import { namedRealms } from "../../sources/spring-realms.js";
import type { Observation } from "./finding.js";
import { hasPlaceholder } from "./placeholders.js";
import { bareQuery } from "./sql-text.js";

/** An account's stored password, as its realm's matcher reads it. */
export interface StoredPassword {
  readonly account: Account;
  readonly matcher: Matcher;
  readonly expectation: Expectation;
  /** Where the value begins. */
  readonly at: Position;
  /** Absent for an account in a database. */
  readonly entry: Entry | undefined;
}

export interface RoleLine {
  readonly role: string;
  readonly grants: readonly WrittenGrant[];
  readonly at: Position;
  readonly keepsCase: boolean;
  readonly patterns: NamePatterns | undefined;
}

/** The part of a file being linted that the facts are worked out from. */
interface LoadedFile {
  readonly source: Source;
  readonly config: SecurityConfig;
  engine(): Engine;
  beanOf(realm: LocalRealmConfig): Bean | undefined;
  rules(): readonly { readonly steps: readonly ChainStep[] }[];
  slippedMainLines(): ReadonlySet<Entry>;
  hasLostLines(): boolean;
  hasFaultAbout(topic: RegExp): boolean;
}

/** What the rules need to know of the accounts, worked out once. */
export class AccountFacts {
  /** Those that Shiro asks and we can list. */
  readonly realms: readonly { readonly realm: LocalRealmConfig; readonly store: AccountStore }[];
  /** Whether these are all the accounts that there are. */
  readonly complete: boolean;
  readonly #file: LoadedFile;

  constructor(file: LoadedFile) {
    const engine = file.engine();
    this.#file = file;
    this.realms = engine.activeRealms.flatMap((realm) =>
      realm.kind === "opaque" || realm.kind === "server" || this.#cannotBeQueried(realm)
        ? []
        : [{ realm, store: engine.store(realm) }],
    );
    // A stand-in has some accounts to ask about, not the application's own.
    const allOwn = this.realms.every(({ realm }) => !this.standsIn(realm));
    this.complete =
      allOwn &&
      this.realms.length === engine.activeRealms.length &&
      !file.hasLostLines() &&
      unseenAccounts(engine).length === 0 &&
      !file.hasFaultAbout(/realm/i) &&
      this.users().length > 0;
  }

  readonly users = once(() => listedUsers(this.#file.engine()));

  /** Each role that someone has, with the users who have it and where. */
  readonly members = once(() => {
    const members = new Map<string, { user: string; at: Position }[]>();
    for (const { realm, store } of this.realms) {
      for (const user of namesIn(store)) {
        if (this.#isMainLine(realm, "users", user)) continue;
        for (const [role, at] of store.rolesOf(user)) getOrCreate(members, role, () => []).push({ user, at });
      }
    }
    return members;
  });

  readonly roleLines = once((): RoleLine[] =>
    this.realms.flatMap(({ realm, store }) => {
      // A resolver of the application gives the text a meaning of its own.
      const keepsCase = ifKnown(realm.resolvers.grantsKeepCase);
      if (keepsCase === undefined || realm.resolvers.questionsKeepCase instanceof Doubt || this.standsIn(realm))
        return [];
      return [...store.definedRoles()]
        .filter(([role]) => !this.#isMainLine(realm, "roles", role))
        .map(([role, at]) => ({
          role,
          at,
          keepsCase,
          patterns: realm.resolvers.patterns,
          grants: store.grantsOf(role),
        }));
    }),
  );

  readonly definedRoles = once(() => new Set(this.realms.flatMap(({ store }) => [...store.definedRoles().keys()])));

  /** Every argument of every filter, which for a filter of the application may well be a role, and of every annotation. */
  readonly namedInRules = once(
    () =>
      new Set([
        ...this.#file.rules().flatMap(({ steps }) => steps.flatMap((step) => step.args)),
        ...(this.#file.config.application?.endpoints ?? []).flatMap(({ guards }) =>
          guards.flatMap(({ names }) => names),
        ),
      ]),
  );

  /** The names that are certain to be meant as roles, whether or not anyone has them. */
  readonly askedOrDefinedRoles = once(() => new Set([...this.definedRoles(), ...this.namedInRules()]));

  readonly passwords = once((): StoredPassword[] => {
    if (this.#file.hasFaultAbout(/match|hash|passwordService|credential|^(iniRealm|securityManager)$/i)) return [];
    return this.realms.flatMap(({ realm, store }) => {
      const matcher = ifKnown(realm.matcher);
      if (!matcher || this.standsIn(realm)) return [];
      return [...(ifKnown(store.userNames())?.keys() ?? [])].flatMap((name) => {
        const stored = store.account(name);
        // What is wrong with a disabled account's password is still in the file, and counts again once it is enabled.
        const account = stored && asEnabled(stored);
        if (!account || account.defect || hasPlaceholder(account.password)) return [];
        // Shiro cuts a line such as {% if x %} into a name and a password.
        if (/^(\{[{%]|<%)$/.test(name) || this.#isMainLine(realm, "users", name)) return [];
        const entry = realm.kind === "text" ? realm.users.get(name) : undefined;
        return {
          account,
          matcher,
          entry,
          expectation: expectationOf(matcher, account),
          at: entry ? valuePosition(entry) : account.at,
        };
      });
    });
  });

  /** The password recipes that `.shirorc` gives this file's realms. */
  *recipes(): Iterable<{ readonly realm: string; readonly formula: Formula; readonly at: Position }> {
    const { source, config } = this.#file;
    const { realmSections } = source.rc;
    for (const { name, className } of realmSections.size > 0 ? namedRealms(source.document, config) : []) {
      const section = realmSections.get(name) ?? realmSections.get(className);
      if (section?.matcher?.kind === "formula")
        yield { realm: name, formula: section.matcher.formula, at: section.matcher.at ?? section.at };
    }
  }

  /** The accounts that no password can match, for one cause. */
  *lockedOut(cause: Unreadable["cause"]): Iterable<Observation & { readonly entry: Entry | undefined }> {
    for (const { account, expectation, at, entry } of this.passwords()) {
      if (expectation.kind !== "nothing" || expectation.cause !== cause) continue;
      yield {
        at,
        entry,
        message: `${account.name} can never log in: ${expectation.problem}`,
        remedy: expectation.remedy,
      };
    }
  }

  /** Asking such a database would end the run, where bad-query reports the line among the other findings. */
  #cannotBeQueried(realm: LocalRealmConfig): boolean {
    const bean = realm.kind === "database" ? this.#file.beanOf(realm) : undefined;
    if (!bean?.is("JdbcRealm")) return false;
    return ["userRolesQuery", ...(bean.flag("permissionsLookupEnabled") ? ["permissionsQuery"] : [])].some(
      (property) => {
        const sql = bean.text(property);
        return typeof sql === "string" && /^select\s/i.test(sql) && !/[?:@$]/.test(bareQuery(sql));
      },
    );
  }

  #isMainLine(realm: LocalRealmConfig, section: "users" | "roles", name: string): boolean {
    const entry = realm.kind === "text" ? realm[section].get(name) : undefined;
    return entry !== undefined && this.#file.slippedMainLines().has(entry);
  }

  standsIn({ name, className }: LocalRealmConfig): boolean {
    const { realms } = this.#file.source.rc;
    const standIn = realms.get(name) ?? realms.get(className);
    return standIn !== undefined && standIn.value !== this.#file.config.file;
  }
}
