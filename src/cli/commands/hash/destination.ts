// Where a hash is to be pasted: the version of Shiro and, when there is a config, the realm that will check it.

import { Doubt, doubt, type Reason, reason } from "../../../base/answer.js";
import { failure, known, ShiroError } from "../../../base/errors.js";
import { isFile } from "../../../base/files.js";
import { matcherLines, showLines } from "../../../engine/config/matcher-lines.js";
import type { RealmConfig } from "../../../engine/config/model.js";
import { DEFAULT_VERSION, TRAITS } from "../../../engine/config/versions.js";
import { misfit, typicalRecipe } from "../../../engine/credentials/fit.js";
import { DECLARE_MATCHER, type HashSupport } from "../../../engine/credentials/matcher.js";
import { defaultScheme, matcherFor, type Scheme } from "../../../engine/credentials/scheme.js";
import { weaknesses } from "../../../engine/credentials/weakness.js";
import { freeBeanName } from "../../../manage/edit/ini-draft.js";
import { findOwnRealm } from "../../../manage/edit/own-realm.js";
import { schemeOfRealm } from "../../../manage/edit/passwords.js";
import { commandOn } from "../../../review/questions/command-line.js";
import { sourceNamed } from "../../../review/questions/policy.js";
import { JDBC_REALM } from "../../../sources/database/jdbc-realm.js";
import { loadConfig } from "../../../sources/source.js";
import type { Invocation } from "../../command.js";
import { configFile, declaredVersion, namesConfig, reviewOptions, usualVersion } from "../../policy.js";
import { choosesScheme, chosenSalt, chosenScheme, type DigestOptions, type SchemeOptions } from "./scheme-options.js";

export const COMPARES_CLEAR_TEXT = "the application's matcher compares passwords as clear text, so no hash fits it";
const CHANGE_MATCHER =
  "Give the realm a PasswordMatcher. If its own code hashes, say how with --algorithm and --format";

export interface Destination {
  readonly support: HashSupport;
  readonly realm?: RealmConfig | undefined;
  /** Whether the user named the config explicitly. The default `./shiro.ini` does not choose the scheme. */
  readonly named: boolean;
  /** Set for a Spring application, which has no [main] to add lines to. */
  readonly isSpring?: boolean | undefined;
  /** Set when we do not have the realm's source, and so cannot tell whether it adds a salt. */
  readonly mayAddSalt?: boolean | undefined;
  /** What to call a new matcher. */
  readonly bean: string;
  /** The command that hashes the config's clear-text passwords. */
  readonly inPlace: string;
}

export async function destinationOf(invocation: Invocation): Promise<Destination> {
  const file = configFile(invocation);
  const version = declaredVersion(invocation) ?? usualVersion(invocation, file) ?? DEFAULT_VERSION;
  const inPlace = commandOn(file, { ...reviewOptions(invocation), realm: undefined }, ["hash", "--in-place"]);
  const bare = { support: TRAITS[version].hashes, named: namesConfig(invocation), bean: "passwordMatcher", inPlace };
  if (!bare.named && !isFile(file)) return bare;
  try {
    const source = await sourceNamed(file, reviewOptions(invocation));
    // A project's build files may name the version.
    const config = loadConfig(
      { ...source, neverConnects: true },
      declaredVersion(invocation) ?? source.rc.shiro ?? version,
    );
    const asked = config.authenticating instanceof Doubt ? config.realms : config.authenticating;
    const own = findOwnRealm(config);
    const realm = own && asked.includes(own) ? own : (asked.find(({ matcher }) => matcher) ?? own);
    const dropped = source.document.spring?.dropped?.filter(({ code }) => code === "unknown-salt") ?? [];
    invocation.print.warnings(bare.named ? dropped : []);
    return {
      ...bare,
      support: config.traits.hashes,
      realm: config.accountless ? soleMatcher(asked) : realm,
      bean: freeBeanName(source.document),
      isSpring: source.document.spring !== undefined,
      mayAddSalt: dropped.length > 0,
    };
  } catch (error) {
    if (bare.named || !(error instanceof ShiroError)) throw error;
    return bare;
  }
}

/** A Spring application may have several realms, and we cannot tell which of them a hash is for. */
function soleMatcher(realms: readonly RealmConfig[]): RealmConfig | undefined {
  const hashing = realms.filter(({ matcher }) => matcher instanceof Doubt || matcher?.kind !== "allowAll");
  const [first = realms[0]] = hashing;
  const kinds = new Set(
    hashing.map((realm) =>
      JSON.stringify([{ ...realm.matcher, at: undefined }, "saltStyle" in realm && realm.saltStyle]),
    ),
  );
  if (first?.kind !== "opaque" || kinds.size === 1) return first;
  const names = realms.map(({ name }) => name).join(" and ");
  const message =
    kinds.size > 1 ? `${names} check passwords in different ways` : `the code of ${names} checks passwords itself`;
  return {
    ...first,
    matcher: doubt("unknown-matcher", message, { file: first.doubt.reason.file ?? "" }, "Choose with --algorithm"),
  };
}

/** Throws if the realm's own code works out a salt, and the user has not given it. */
export function checkSalt({ realm, named }: Destination, options: DigestOptions): void {
  const isDigest = !(realm?.matcher instanceof Doubt) && realm?.matcher?.kind === "digest";
  if (named && isDigest && realm?.kind === "opaque" && !chosenSalt(options)) known(realm.unknownSalt);
}

/** The scheme that the destination expects, with the user's flags taking precedence. */
export function schemeAt(destination: Destination, options: SchemeOptions): Scheme {
  const { support, realm, named } = destination;
  checkSalt(destination, options);
  const matcher = named ? realm?.matcher : undefined;
  const usable = matcher instanceof Doubt && choosesScheme(options) ? undefined : matcher && known(matcher);
  if (destination.isSpring && usable?.kind === "clear" && !choosesScheme(options))
    throw failure("ERR_SHIRO_UNKNOWN", "clear-text-matcher", COMPARES_CLEAR_TEXT, usable.at, CHANGE_MATCHER);
  return chosenScheme(options, (realm && usable && schemeOfRealm(realm, usable)) ?? defaultScheme(support));
}

/** Why that version of Shiro cannot verify the scheme's hashes under any matcher, if it cannot. */
function unverifiable(scheme: Scheme, support: HashSupport): string | undefined {
  return misfit(scheme, matcherFor(scheme, support));
}

export function weakHashWarnings(scheme: Scheme): Reason[] {
  const weak = weaknesses(typicalRecipe(scheme));
  const remedy = "Use the default unless an application needs just this";
  return weak.length > 0 ? [reason("weak-hash", `this hash is weak: ${weak.join(", ")}`, undefined, remedy)] : [];
}

/** Explains what would keep the hashes from working at login, and gives the [main] lines that fix it. */
export function advise(
  scheme: Scheme,
  { support, realm, named, bean, inPlace, isSpring }: Destination,
  forUsersSection: boolean,
): { warnings: Reason[]; main: string[] } {
  const warnings = weakHashWarnings(scheme);
  const warn = (...parts: Parameters<typeof reason>) => warnings.push(reason(...parts));
  const never = unverifiable(scheme, support);
  if (never) {
    warn("unverifiable-hash", `Shiro ${support.release} cannot verify this hash: ${never}`, undefined, "Check --shiro");
    return { warnings, main: [] };
  }
  const saltless =
    named &&
    (realm?.kind === "text" ||
      (realm?.className === JDBC_REALM && "saltStyle" in realm && realm.saltStyle === "NO_SALT"));
  if ((forUsersSection || saltless) && scheme.format !== "shiro" && typicalRecipe(scheme).salt.length > 0) {
    warn("salt-lost", "the realm has no place for this salt, so no login would work", undefined, "Use --format shiro");
  }
  const matcher = realm?.matcher;
  const problem = matcher && !(matcher instanceof Doubt) ? misfit(scheme, matcher) : undefined;
  if (!(forUsersSection || named) || matcher instanceof Doubt || (matcher && !problem)) return { warnings, main: [] };
  if (isSpring && matcher?.kind === "clear") {
    warn("matcher-conflict", COMPARES_CLEAR_TEXT, matcher.at, "Give the realm a matcher for this hash");
    return { warnings, main: [] };
  }
  if (problem && matcher?.setBy) {
    const remedy =
      matcher.kind === "clear" ? DECLARE_MATCHER : "Pass -c, and leave out the options that choose the hash";
    warn("matcher-conflict", `${matcher.setBy} would not accept this hash: ${problem}`, matcher.at, remedy);
    return { warnings, main: [] };
  }
  if (problem && matcher?.kind !== "clear") {
    const remedy = named ? "Leave out the options that choose the hash" : "Pass -c to fit the hash to that file";
    warn("matcher-conflict", `the realm would not accept this hash: ${problem}`, matcher?.at, remedy);
    // A recipe describes the application's own code, which no line of [main] replaces.
    if (matcher?.kind === "formula") return { warnings, main: [] };
  } else if (realm?.kind === "text" && realm.users.size > 0) {
    const message = `${realm.name} has clear-text passwords, which stop working once it has a matcher`;
    warn("clear-text-password", message, undefined, `First run ${inPlace}`);
  }
  return { warnings, main: showLines(matcherLines(matcherFor(scheme, support), realm?.name ?? "iniRealm", bean)) };
}

export function printAdvice({ warnings, main }: ReturnType<typeof advise>, { print }: Invocation): void {
  print.warnings(warnings);
  if (main.length > 0) print.note("Shiro needs these lines to check such a hash:", ["[main]", ...main]);
}
