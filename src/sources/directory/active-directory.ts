// `ActiveDirectoryRealm`, which binds as the user, and then searches for the user's groups as the service account.

import { Doubt, doubt, ifKnown, type OrUnknown, type Position } from "../../base/answer.js";
import { isUnavailable } from "../../base/errors.js";
import { hasText, lowerCase } from "../../base/java.js";
import type { ServerUser, StepListener } from "../../engine/config/account-server.js";
import type { Matcher } from "../../engine/credentials/matcher.js";
import { AccountFinder } from "./account-finder.js";
import type { Directory } from "./directory.js";
import type { DirectoryEntry } from "./entry.js";
import { explainGroups, type GroupRoles, rolesOf } from "./group-roles.js";
import { below, dnOfJndiName, escapeDnValue, foldDn, foldName } from "./names.js";
import type { DirectoryAccounts } from "./realm.js";
import { type RoleSearch, searchFor, searchForAll } from "./role-search.js";
import { note } from "./steps.js";
import { logInByBind, refusedAtOnce } from "./stock-login.js";

export interface ActiveDirectoryRealm extends RoleSearch {
  readonly principalSuffix: string;
  /** The line of `principalSuffix`, or of the realm. */
  readonly at: Position;
  readonly groupRoles: GroupRoles;
  readonly escapesNames: boolean;
  readonly factoryAppendsSuffix: boolean;
  readonly matcher: OrUnknown<Matcher>;
  /** For a product's realm: the name of its bind and the argument of its search, and the property that decides its filter. */
  readonly names?: { bindName(user: string): string; argumentFor(user: string): string };
  readonly filterProperty?: string;
}

export function activeDirectoryAccounts(directory: Directory, realm: ActiveDirectoryRealm): DirectoryAccounts {
  const { suffix, mechanism } = directory.settings;
  const bindName = (user: string) =>
    realm.names?.bindName(user) ?? (realm.factoryAppendsSuffix ? user + suffix : argumentFor(user, realm));
  const finder = new AccountFinder(directory, { bindName, at: realm.at });
  return {
    async logIn(user, password, onStep) {
      if (mechanism.value === "simple" && password.reveal() !== "" && !hasText(password.reveal()))
        return refusedAtOnce(finder, "Shiro refuses a password of only spaces", onStep);
      return logInByBind(finder, realm.matcher, user, password, onStep);
    },
    lookUp: (user, onStep) => lookUp(user, realm, finder, onStep),
    listUsers: () => listUsers(realm, finder),
    canonicalName: (user) => finder.canonicalName(user),
  };
}

/** What stands for `{0}` in `searchFilter`. Where it is escaped as for a DN, the escapes are searched for too. */
function argumentFor(user: string, { escapesNames, principalSuffix, names }: ActiveDirectoryRealm): string {
  if (names) return names.argumentFor(user);
  const name = escapesNames ? escapeDnValue(user) : user;
  return lowerCase(name).endsWith(lowerCase(principalSuffix)) ? name : name + principalSuffix;
}

async function lookUp(
  user: string,
  realm: ActiveDirectoryRealm,
  finder: AccountFinder,
  onStep?: StepListener,
): Promise<ServerUser> {
  const found = await searchFor(argumentFor(user, realm), realm, finder.directory, onStep);
  const entries = ifKnown(found)?.entries ?? [];
  if (onStep && !(found instanceof Doubt))
    await explain(user, entries, realm, finder, onStep).catch((error) => {
      if (!isUnavailable(error)) throw error;
    });
  const sent = foldName(finder.naming.bindName(user));
  const own = entries.find((entry) => entry.values("userPrincipalName").some((name) => foldName(name) === sent));
  return {
    account: own ? finder.accountOf(own, user) : await finder.account(user),
    roles: found instanceof Doubt ? found : rolesOf(entries, realm.groupRoles),
  };
}

async function explain(
  user: string,
  entries: readonly DirectoryEntry[],
  realm: ActiveDirectoryRealm,
  finder: AccountFinder,
  onStep: StepListener,
): Promise<void> {
  for (const entry of entries) await explainGroups(entry, realm.groupRoles, finder, onStep);
  const own = entries.length === 0 ? ifKnown(await finder.find(user)) : undefined;
  if (!own) return;
  const { searchBase, searchFilter, filterProperty = "searchFilter" } = realm;
  const missed = `${user} logs in as "${own.dn}", but has no roles`;
  const base = below(finder.directory.settings.urls[0]?.base ?? "", dnOfJndiName(searchBase.value ?? "") ?? "");
  if (base && !`,${foldDn(own.dn)}`.endsWith(`,${foldDn(base)}`))
    return onStep(note("near-miss", `${missed}: that entry is outside searchBase`, searchBase.at, "Widen searchBase"));
  const [principal] = own.values("userPrincipalName");
  const isEscaped = realm.escapesNames && escapeDnValue(user) !== user;
  const why = isEscaped
    ? "Shiro searches for the name with a backslash before each special character"
    : `${filterProperty} does not match it`;
  const has = `Its userPrincipalName is ${principal ?? "not set"}, and its sAMAccountName is ${own.values("sAMAccountName")[0] ?? "not set"}`;
  const remedy = `Log in with the name that the filter looks for, or change ${filterProperty} or principalSuffix`;
  onStep(note("near-miss", `${missed}: ${why}. ${has}`, searchFilter.at, remedy));
}

/** Everyone whom the search finds, under the name for which it does, and then the rest of the domain, who have no roles. */
async function listUsers(
  realm: ActiveDirectoryRealm,
  finder: AccountFinder,
): Promise<OrUnknown<Map<string, ServerUser>>> {
  const domain = finder.whyUnlisted() ?? (await finder.domain());
  if (domain instanceof Doubt) return domain;
  if (!domain) {
    const message = "we cannot list who can log in, because the server is no Active Directory";
    return doubt("unlisted-users", message, realm.at, "Ask about each user by name");
  }
  const results = await searchForAll(realm, finder.directory);
  if (results instanceof Doubt) return results;
  const everyone = await finder.everyoneIn(domain);
  if (everyone instanceof Doubt) return everyone;

  const users = new Map<string, ServerUser>();
  const listed = new Set<string>();
  const add = (name: string, entry: DirectoryEntry | undefined) => {
    if (entry) listed.add(entry.dn);
    if (users.get(name)?.account) return;
    const roles = rolesOf(results.resultFor(argumentFor(name, realm)), realm.groupRoles);
    users.set(name, { account: entry && finder.accountOf(entry, name), roles });
  };
  const people = new Set(everyone.map(({ dn }) => dn));
  for (const entry of results.entries) {
    const names = results.argumentsOf(entry).flatMap((argument) => namesFor(argument, realm));
    const own = people.has(entry.dn) ? names.find((name) => finder.reaches(name, entry, domain)) : undefined;
    if (own !== undefined) add(own, entry);
    else if (names[0] !== undefined && rolesOf([entry], realm.groupRoles).size > 0) add(names[0], undefined);
  }
  for (const entry of everyone) {
    const name = listed.has(entry.dn) ? undefined : finder.loginName(entry, domain);
    if (name !== undefined) add(name, entry);
  }
  return users;
}

/** What a user can type so that the search gets this argument, the shorter first. */
function namesFor(argument: string, realm: ActiveDirectoryRealm): string[] {
  const short = argument.slice(0, argument.length - realm.principalSuffix.length);
  return [short, argument].filter((name) => foldName(argumentFor(name, realm)) === foldName(argument));
}
