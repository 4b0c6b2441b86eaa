import { cite, Doubt, ifKnown, listed, type Position, type Reason, reason } from "../../base/answer.js";
import { known } from "../../base/errors.js";
import { lowerCase } from "../../base/java.js";
import { showRole } from "../../base/secrets.js";
import type { AccountStore } from "../../engine/config/account-store.js";
import type { ReadableRealmConfig } from "../../engine/config/model.js";
import { asEnabled, markerOf } from "../../engine/credentials/disabled.js";
import { apparentHash } from "../../engine/credentials/formats.js";
import { type Matcher, matcherKey, passwordMatcher } from "../../engine/credentials/matcher.js";
import { bulkHasher, hashAll, schemeFor } from "../../engine/credentials/scheme.js";
import type { Engine } from "../../engine/subjects/engine.js";
import { canLock, lockAccounts } from "./locked-accounts.js";

export interface ExportedUser {
  readonly name: string;
  password: string;
  salt?: Buffer | undefined;
  readonly roles: readonly string[];
  readonly at: Position;
}

/** The accounts of every realm that we can read, merged into one realm. */
export interface ExportedAccounts {
  readonly users: readonly ExportedUser[];
  /** Includes the roles that users have but that grant nothing. */
  readonly roles: ReadonlyMap<string, readonly string[]>;
  readonly matcher: Matcher;
  readonly caseSensitive: boolean;
  /** How many clear-text passwords the export hashed. */
  readonly hashed: number;
  readonly notes: readonly Reason[];
}

export interface ExportOptions {
  readonly keepPasswords: boolean;
  progress(done: number, of: number): void;
}

interface Source {
  readonly realm: ReadableRealmConfig;
  readonly store: AccountStore;
  readonly names: Iterable<string>;
  /** Undefined if its passwords cannot be exported: a directory keeps them, or no matcher of Shiro's can check them. */
  readonly matcher: Matcher | undefined;
  readonly caseSensitive: boolean;
}

/**
 * Where realms clash, the later realm's account is left out, so that the export never grants more access than its
 * source.
 */
export async function exportAccounts(
  engine: Engine,
  { keepPasswords, progress }: ExportOptions,
): Promise<ExportedAccounts> {
  const notes: Reason[] = [];
  const sources = readableSources(engine, notes);
  const matchers = sources.flatMap((source) => source.matcher ?? []);
  const hashing = matchers.find(({ kind }) => kind === "password" || kind === "digest");
  const first = matchers[0] ?? (sources.length > 0 ? passwordMatcher(engine.config.traits.hashes) : { kind: "clear" });
  const matcher =
    keepPasswords || !(hashing || first.kind === "clear")
      ? first
      : (hashing ?? passwordMatcher(engine.config.traits.hashes));
  const caseSensitive = sources[0]?.caseSensitive ?? false;
  const scheme = keepPasswords ? undefined : schemeFor(matcher);
  const users = new Map<string, ExportedUser>();
  const roles = new Map<string, readonly string[]>();
  const clear: ExportedUser[] = [];

  for (const source of sources) {
    const converts = source.matcher?.kind === "clear" && scheme !== undefined;
    const fits = source.matcher ? converts || matcherKey(source.matcher) === matcherKey(matcher) : canLock(matcher);
    if (!fits || source.caseSensitive !== caseSensitive) {
      notes.push(
        leftOut(
          `realm ${source.realm.name}`,
          "it checks passwords or permissions in another way than the others",
          source.realm.at,
        ),
      );
      continue;
    }
    const added = mergeRealm(source, users, roles, notes);
    for (const user of added) if (converts && asEnabled(user).password !== "") clear.push(user);
    if (!source.matcher && added.length > 0) notes.push(await lockAccounts(added, matcher, source.realm));
  }

  const digests = clear.filter((user) => apparentHash(asEnabled(user).password));
  if (digests[0]) {
    const message = `${listed(digests.map(({ name }) => name))}: the stored value looks like a hash, but the realm has no matcher, so that text stays the password`;
    notes.push(reason("hash-without-matcher", message, digests[0].at, "Give the realm its matcher, and export again"));
  }
  const hashes = scheme
    ? await hashAll(
        bulkHasher(scheme),
        clear.map((user) => ({ password: asEnabled(user).password })),
        progress,
      )
    : [];
  for (const [i, user] of clear.entries()) {
    const password = markerOf(user.password) + hashes[i]?.password;
    Object.assign(user, { salt: undefined }, hashes[i], { password });
  }
  return { users: [...users.values()], roles, matcher, caseSensitive, hashed: clear.length, notes };
}

export function leftOut(what: string, why: string, at?: Position): Reason {
  return reason("not-carried-over", `not carried over: ${what}, as ${why}`, at);
}

function readableSources(engine: Engine, notes: Reason[]): Source[] {
  const { authenticating, authorizing, strategy } = engine.config;
  const [loggingIn, granting] = [known(authenticating), known(authorizing)];
  // A single table of accounts cannot reproduce a strategy under which every realm must accept the login.
  if (loggingIn.length > 1 && known(strategy.value) === "all") {
    notes.push(
      leftOut(
        "AllSuccessfulStrategy",
        "the export is one realm: a login needs only the password exported for it",
        strategy.at,
      ),
    );
  }
  const doubts: Doubt[] = [];
  const sources = engine.activeRealms.flatMap((realm): Source[] => {
    const source = realm.kind === "opaque" ? realm.doubt : sourceOf(realm, engine);
    if (source instanceof Doubt) {
      doubts.push(source);
      notes.push(
        leftOut(
          `realm ${realm.name}`,
          source.reason.message + cite(source.reason.line === realm.at?.line ? undefined : source.reason),
          realm.at,
        ),
      );
      return [];
    }
    if (loggingIn.includes(realm) && granting.includes(realm)) return [source];
    notes.push(leftOut(`realm ${realm.name}`, "it serves only logins, or only roles and permissions", realm.at));
    return [];
  });
  if (sources.length === 0) known(doubts[0]);
  return sources;
}

function sourceOf(realm: ReadableRealmConfig, engine: Engine): Source | Doubt {
  const [store, { resolvers }] = [engine.store(realm), realm];
  const matcher =
    engine.hidesPasswords(realm) || ifKnown(realm.matcher)?.kind === "formula" ? undefined : realm.matcher;
  const { grantsKeepCase, questionsKeepCase, furtherGrants } = resolvers;
  const names = store.userNames();
  if (names instanceof Doubt) return names;
  if (matcher instanceof Doubt) return matcher;
  const doubt = [grantsKeepCase, questionsKeepCase, furtherGrants].find((value) => value instanceof Doubt);
  return (
    doubt ??
    whyPatternsAreLost(realm, store) ?? {
      realm,
      store,
      names: names.keys(),
      matcher,
      caseSensitive: questionsKeepCase === true,
    }
  );
}

/** The exported realm has Shiro's own resolver, to which a wildcard inside a name is plain text. */
function whyPatternsAreLost({ name, at, resolvers }: ReadableRealmConfig, store: AccountStore): Doubt | undefined {
  const { patterns, grantsKeepCase } = resolvers;
  if (!patterns) return undefined;
  if (!grantsKeepCase) {
    const message = `${name} ignores letter case with a resolver that the exported realm would not have`;
    return new Doubt(reason("name-pattern", message, at, "Make the resolver case-sensitive, and export again"));
  }
  const grant = [...store.definedRoles().keys()]
    .flatMap((role) => store.grantsOf(role))
    .find(({ text }) => text.split(/[:,]/).some((word) => word !== "*" && patterns.isPattern(word)));
  const message = "a grant has a wildcard inside a name, which the exported realm would not expand";
  return (
    grant && new Doubt(reason("name-pattern", message, grant.at, "List the names that it stands for, and export again"))
  );
}

/** Adds a realm's roles and users to those so far, and returns the users that it added. */
function mergeRealm(
  { realm, store, names, caseSensitive }: Source,
  users: Map<string, ExportedUser>,
  roles: Map<string, readonly string[]>,
  notes: Reason[],
): ExportedUser[] {
  const fits = new Map<string, boolean>();
  const mergeRole = (role: string): boolean => {
    let fit = fits.get(role);
    if (fit !== undefined) return fit;
    const grants = [...new Set(store.grantsOf(role).flatMap(({ text }) => asGranted(text, realm, caseSensitive)))];
    const earlier = roles.get(role) ?? grants;
    const known = new Set(earlier);
    fit = earlier.length === grants.length && grants.every((grant) => known.has(grant));
    if (fit) roles.set(role, earlier);
    else
      notes.push(
        leftOut(
          `role ${role} of ${realm.name}`,
          "an earlier realm gives that role other permissions",
          store.definedRoles().get(role),
        ),
      );
    fits.set(role, fit);
    return fit;
  };
  for (const role of store.definedRoles().keys()) mergeRole(role);

  const roleless = ifKnown(store.namesWithoutAccount?.()) ?? [];
  if (roleless.length > 0)
    notes.push(leftOut(`the roles of ${listed(roleless)}`, "there is no password for them", realm.at));
  const added: ExportedUser[] = [];
  for (const name of names) {
    const account = store.account(name);
    const unsure = store.doubtAboutAccount?.(name) ?? store.doubtAboutAccess?.(name);
    if (unsure) notes.push(leftOut(`user ${name} of ${realm.name}`, unsure.reason.message, realm.at));
    if (!account || unsure) continue;
    const held = [...store.rolesOf(name).keys()];
    let why: string | undefined;
    if (users.has(name)) why = "an earlier realm has that name";
    else if (held.some((role) => role !== "" && showRole(role) !== role)) why = "its Argon2 hash lacks its quotes";
    else if (account.isHidden && ifKnown(realm.matcher)?.kind === "allowAll")
      why = "it is disabled, and the matcher takes any password";
    else if (account.defect) why = account.defect.message;
    else if (!held.every(mergeRole)) why = "one of its roles is not";
    if (why) notes.push(leftOut(`user ${name} of ${realm.name}`, why, account.at));
    else added.push({ name, password: account.password, salt: account.salt, roles: held, at: account.at });
  }
  const hidden = realm.kind === "text" ? added.filter(({ name }) => realm.users.get(name)?.isHidden) : [];
  if (hidden[0]) {
    const message = `${listed(hidden.map(({ name }) => name))}: still disabled, but a database cannot hide an account, so there Shiro sees its roles`;
    const remedy = "Revoke the roles if Java Shiro may still have a login of theirs, or remember one";
    notes.push(reason("account-disabled", message, hidden[0].at, remedy));
  }
  for (const user of added) users.set(user.name, user);
  return added;
}

/**
 * A realm whose permission resolver was set late treats letter case differently in its grants and in checks. This
 * rewrites a grant so that the exported realm, which has one resolver, gives the same answers.
 */
function asGranted(text: string, { resolvers }: ReadableRealmConfig, caseSensitive: boolean): string[] {
  if (resolvers.grantsKeepCase === caseSensitive) return [text];
  if (caseSensitive) return [lowerCase(text)];
  return text === lowerCase(text) ? [text] : [];
}
