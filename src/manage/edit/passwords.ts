// The operations that store passwords, each in the form that the realm's matcher checks.

import { ifKnown, listed, plural } from "../../base/answer.js";
import { badArgument, failure, known, withPosition } from "../../base/errors.js";
import { getOrCreate } from "../../base/lazy.js";
import type { LocalRealmConfig, RealmConfig } from "../../engine/config/model.js";
import { asEnabled, isDisabled } from "../../engine/credentials/disabled.js";
import type { Credentials } from "../../engine/credentials/expectation.js";
import { misfit } from "../../engine/credentials/fit.js";
import { apparentHash } from "../../engine/credentials/formats.js";
import { generatePassword } from "../../engine/credentials/generate.js";
import { DECLARE_MATCHER, describeMatcher, type Matcher, passwordMatcher } from "../../engine/credentials/matcher.js";
import {
  bulkHasher,
  checkHashable,
  DEFAULT_COSTS,
  defaultScheme,
  hashAll,
  hashPassword,
  NO_SALT,
  type Scheme,
  schemeFor,
} from "../../engine/credentials/scheme.js";
import { openStore } from "../../engine/realms/readable-realm.js";
import { checkNew, checkRoles, existing } from "./accounts.js";
import type { Draft } from "./draft.js";
import { ownRealm } from "./own-realm.js";
import type { Report } from "./report.js";

/**
 * A password to store. An edit is rehearsed before it takes the lock, and this class caches the hash for the real run.
 */
export class NewPassword {
  readonly #text: string;
  readonly #hashes = new Map<string, Promise<Credentials>>();

  readonly #versionIsKnown: boolean;

  constructor(text: string, versionIsKnown: boolean) {
    this.#versionIsKnown = versionIsKnown;
    if (text === "") throw badArgument("the password is empty", "Give a password");
    this.#text = text;
  }

  async credentialsFor(user: string, draft: Draft, report: Report): Promise<Credentials> {
    const password = this.#text;
    const scheme = schemeToStore(draft, report, this.#versionIsKnown);
    if (scheme)
      return getOrCreate(this.#hashes, JSON.stringify(scheme), () => hashPassword(scheme, { user, password }));
    checkClearText(password);
    return { password };
  }
}

/** What an account holds until its password has been hashed. It is never written. */
export const PENDING: Credentials = { password: "to be set" };

export function checkClearText(password: string): void {
  if (isDisabled({ password }))
    throw badArgument("this password starts like the marker of a disabled account", "Choose another");
}

/** How the edited realm wants a new password hashed. Undefined if it keeps clear text. */
export function schemeToStore(draft: Draft, report: Report, versionIsKnown: boolean): Scheme | undefined {
  const config = draft.config();
  const realm = ownRealm(config);
  const matcher = known(realm.matcher);
  let scheme = matcher.kind === "allowAll" ? defaultScheme(config.traits.hashes) : schemeOfRealm(realm, matcher);
  if (scheme?.costs.kind === "argon2" && !versionIsKnown && hasOnlyShiro1Hashes(realm)) {
    const message = "the other hashes are all $shiro1$, so this one is too: Shiro 1 could not verify Argon2";
    report.warn("version-unknown", message, undefined, "Choose with --shiro, or in .shirorc");
    scheme = { ...scheme, costs: DEFAULT_COSTS.digest };
  }
  if (matcher.kind === "allowAll") report.warn("any-password", "the realm's matcher takes any password", matcher.at);
  if (scheme) return scheme;
  if (matcher.kind !== "clear") {
    throw failure(
      "ERR_SHIRO_CONFIG",
      "unusable-matcher",
      `no password can match under ${describeMatcher(matcher)}`,
      matcher.at,
      "Mend the realm's credentialsMatcher first",
    );
  }
  report.warn(
    "clear-text-password",
    "the password is stored as clear text, like the others: the realm has no matcher",
    undefined,
    matcher.setBy ? DECLARE_MATCHER : `Run ${draft.command("hash", "--in-place")}`,
  );
  return undefined;
}

function hasOnlyShiro1Hashes(realm: LocalRealmConfig): boolean {
  const store = openStore(realm);
  let found = false;
  for (const name of ifKnown(store.userNames())?.keys() ?? []) {
    const stored = asEnabled(store.account(name) ?? PENDING).password;
    if (stored.startsWith("$shiro2$")) return false;
    found ||= stored.startsWith("$shiro1$");
  }
  return found;
}

const SALT_BY_STYLE = new Map<string, Scheme["salt"]>([
  ["COLUMN", "random"],
  ["EXTERNAL", "user"],
]);

/** The scheme whose hashes a realm checks, with the salt that the realm supplies. */
export function schemeOfRealm(realm: RealmConfig, matcher: Matcher): Scheme | undefined {
  const style = "saltStyle" in realm ? realm.saltStyle : "NO_SALT";
  const scheme = schemeFor(matcher, SALT_BY_STYLE.get(style) ?? NO_SALT);
  return scheme && { ...scheme, saltAsText: "saltEncoding" in realm && realm.saltEncoding === "text" };
}

export async function addUser(
  draft: Draft,
  report: Report,
  name: string,
  password: NewPassword,
  roles: readonly string[],
): Promise<void> {
  checkNew(draft, "user", name);
  const isFirst = draft.names("user").size === 0;
  // The realm, and with it the matcher, exists only once there is an account.
  draft.addUsers([{ name, credentials: PENDING, roles: checkRoles(draft, report, roles) }]);
  if (isFirst) wireFirstMatcher(draft, report);
  draft.setPasswords(new Map([[name, await password.credentialsFor(name, draft, report)]]));
  report.added("user", name);
}

export async function changePassword(draft: Draft, report: Report, name: string, password: NewPassword): Promise<void> {
  if (existing(draft, "user", name).marker)
    report.warn(
      "account-disabled",
      `${name} stays disabled`,
      undefined,
      `Run ${report.command("user", "enable", name)}`,
    );
  const credentials = await password.credentialsFor(name, draft, report);
  report.tracking("user", [name], () => draft.setPasswords(new Map([[name, credentials]])), true);
}

export interface Conversion {
  /** Receives the scheme that the realm expects, and may change it. */
  choose(fitting: Scheme): Scheme;
  /** Treats each stored value as what it looks like, hash or clear text, even if that changes who can log in. */
  readonly force: boolean;
  /** Writes one hash of a random password for everyone, since a dry run needs only hashes of the right form. */
  readonly skipHashing: boolean;
  progress(done: number, of: number): void;
}

/** Hashes the clear-text passwords and wires the matcher, so that everyone logs in as before. */
export async function convertPasswords(
  draft: Draft,
  report: Report,
  { choose, force, skipHashing, progress }: Conversion,
): Promise<void> {
  const config = draft.config();
  const realm = ownRealm(config);
  const matcher = known(realm.matcher);
  if (matcher.kind === "digest") {
    report.warn("already-hashed", `the passwords are digests already: ${describeMatcher(matcher)}`, matcher.at);
    return;
  }
  if (matcher.kind === "clear" && matcher.setBy)
    throw badArgument(`${matcher.setBy} does not read [main], so no matcher can be added there`, DECLARE_MATCHER);
  if (matcher.kind !== "clear" && matcher.kind !== "password") {
    throw badArgument(
      `the realm checks ${describeMatcher(matcher)}, so wiring a matcher would change who logs in`,
      "Remove its credentialsMatcher first",
    );
  }

  const store = openStore(realm);
  // An empty password needs no hash: it matches the same way before and after.
  const accounts = [...draft.names("user").keys()]
    .flatMap((name) => store.account(name) ?? [])
    .map(asEnabled)
    .filter(({ password }) => password !== "");
  const readsDigests = matcher.kind === "password" && matcher.bare !== undefined;
  const isHash = ({ password }: Credentials) =>
    (readsDigests || password.startsWith("$")) && apparentHash(password) !== undefined;
  const [hashed, clear] = [accounts.filter(isHash), accounts.filter((account) => !isHash(account))];
  const names = (list: typeof accounts) => listed(list.map(({ name }) => name));
  if (!force && matcher.kind === "clear" && hashed[0]) {
    const message = `${names(hashed)}: the stored value looks like a hash, but without a matcher it is itself the password`;
    throw failure(
      "ERR_SHIRO_INPUT",
      "hash-without-matcher",
      message,
      hashed[0].at,
      "Pass --force to keep it as a hash, which its real password then matches",
    );
  }
  if (!force && matcher.kind === "password" && clear[0]) {
    const message = `${names(clear)}: the stored value is no hash, so no password logs in now, and hashing it would let one`;
    throw failure(
      "ERR_SHIRO_INPUT",
      "clear-text-under-matcher",
      message,
      clear[0].at,
      `Pass --force to make it the password, or run ${draft.command("user", "passwd", clear[0].name)}`,
    );
  }
  const digests = clear.filter(({ password }) => apparentHash(password));
  if (digests[0])
    report.warn(
      "hash-without-matcher",
      `${plural(digests.length, "password")} looked like a digest, and stayed the password: ${names(digests)}`,
      digests[0].at,
    );

  const scheme = choose(schemeFor(matcher) ?? defaultScheme(config.traits.hashes));
  const problem = misfit(scheme, matcher.kind === "clear" ? passwordMatcher(config.traits.hashes) : matcher);
  if (problem) throw badArgument(`nobody could log in with such a hash: ${problem}`, "Choose another algorithm");
  for (const account of clear) withPosition(account.at, () => checkHashable(scheme, { password: account.password }));
  const inputs = clear.map(({ password }) => ({ password }));
  const placeholder = skipHashing && (await hashPassword(scheme, { password: generatePassword() }));
  const hashes = placeholder ? inputs.map(() => placeholder) : await hashAll(bulkHasher(scheme), inputs, progress);
  report.loginsGained = (matcher.kind === "clear" ? hashed : clear)
    .map(({ name }) => name)
    .filter((name) => !isDisabled(store.account(name)));
  if (matcher.kind === "clear") wireMatcher(draft, report);
  for (const at of draft.config().warnings.filter(({ code }) => realm.kind === "text" && /^repeated-/.test(code))) {
    report.warn(
      "clear-text-password",
      "a password on the earlier lines that this replaces stays clear text",
      { file: config.file, line: at.line },
      "Delete them",
    );
  }
  const passwords = new Map(clear.map(({ name }, i) => [name, hashes[i] as Credentials]));
  report.tracking("user", [...passwords.keys()], () => draft.setPasswords(passwords), true);
}

/** The first user brings a PasswordMatcher, since there is no existing login that it could break. */
export function wireFirstMatcher(draft: Draft, report: Report): void {
  const matcher = known(ownRealm(draft.config()).matcher);
  if (matcher.kind === "clear" && !matcher.setBy) wireMatcher(draft, report);
}

function wireMatcher(draft: Draft, report: Report): void {
  const lines = draft.wirePasswordMatcher();
  for (const line of lines) report.add("main", undefined, line);
  if (ownRealm(draft.config()).kind === "database") {
    const message = "Java Shiro does not read the database's settings, so logins fail until it has the new matcher too";
    report.warn(
      "matcher-needed",
      message,
      undefined,
      "Add the [main] lines of this change to the application's shiro.ini",
    );
  }
  // A later line, such as shiro.credentialsMatcher, can override the one that we added.
  const { kind, at } = known(ownRealm(draft.config()).matcher);
  if (kind !== "password")
    throw failure("ERR_SHIRO_INPUT", "cannot-edit", "this line would override the new matcher", at, "Remove it first");
}
