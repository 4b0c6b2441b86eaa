// Everyone who can log in to the realm or has a role in it. The application sends no such search.

import { Doubt, doubt, type OrUnknown, type Position, reason } from "../../../base/answer.js";
import type { ServerUser } from "../../../engine/config/account-server.js";
import type { Account } from "../../../engine/config/account-store.js";
import type { AccountFinder } from "../../directory/account-finder.js";
import { escapeFilterValue } from "../../directory/filter.js";
import { escapeDnValue, foldDn } from "../../directory/names.js";
import { searchForAll } from "../../directory/role-search.js";
import { templateAccounts } from "../../directory/template-realm.js";
import { namesOfMembers, withRoles } from "../group-members.js";
import { isDynamic, queryOfClass } from "./groups.js";
import type { Line, SearchingRealm, UserSearch } from "./model.js";
import { roleReader } from "./roles.js";
import { findDn, NoDn, templateDn, type UserDn } from "./users.js";

type People = Map<string, { readonly account: Account | undefined; readonly login: UserDn | NoDn }>;

export async function listUsers(
  realm: SearchingRealm,
  finder: AccountFinder,
): Promise<OrUnknown<ReadonlyMap<string, ServerUser>>> {
  const { userSearch, authorizes, loginRoles, groupSearch } = realm;
  const people = await (userSearch ? foundBySearch(userSearch, realm, finder) : namedByTemplate(realm, finder));
  if (people instanceof Doubt) return people;
  const needsRoles = authorizes.value || loginRoles.value.length > 0;
  // Where a template gives the member's DN, a name has roles even without an account, as when another realm checks logins.
  const isByName = !(groupSearch.usesLoginDn && userSearch) && !isDynamic(groupSearch);
  const others = authorizes.value && isByName && groupSearch.base.value !== null ? await members(realm, finder) : [];
  if (others instanceof Doubt) return others;
  const rolesOf = roleReader(finder.directory, realm);
  return withRoles(people.keys(), others, async (name) => {
    const { account, login = templateDn(name, realm) } = people.get(name) ?? {};
    const roles = needsRoles ? await rolesOf(name, login) : new Map();
    if (roles instanceof Doubt) return { account: loginRoles.value.length > 0 ? roles : account, roles };
    const isShutOut = loginRoles.value.length > 0 && !loginRoles.value.some((role) => roles.has(role));
    const defect = isShutOut
      ? reason("role", `${name} has none of the roles that may log in`, loginRoles.at)
      : undefined;
    return {
      account: account && { ...account, defect: account.defect ?? defect },
      roles: authorizes.value ? roles : new Map(),
    };
  });
}

function members({ groupSearch, dnTemplate }: SearchingRealm, { directory }: AccountFinder) {
  const { memberAttribute, memberTemplate, objectClass, usesLoginDn } = groupSearch;
  const isPosix = objectClass.value.toLowerCase() === "posixgroup";
  const template = usesLoginDn ? dnTemplate.value : memberTemplate.value.join("{0}");
  return namesOfMembers(directory, queryOfClass(groupSearch), memberAttribute.value, isPosix ? undefined : template);
}

/** The template with `{0}` for the whole name. In doubt if it takes the name apart. */
function overWholeName({ value, at }: Line, { dialect, namePattern }: SearchingRealm): OrUnknown<string> {
  const template = namePattern ? value : value.replace(dialect.wholeName, "{0}");
  return /\{(?!0\})/.test(template) ? unlisted("this line uses parts of a name", at) : template;
}

/** A product may read a backslash or a dollar sign in a name as an instruction, unless a backslash comes before it. */
function spellings(name: string): string[] {
  return [name, name.replace(/[\\$]/g, "\\$&")];
}

async function namedByTemplate(realm: SearchingRealm, finder: AccountFinder): Promise<OrUnknown<People>> {
  const { dnTemplate, dialect, namePattern } = realm;
  const { at } = dnTemplate;
  const template = overWholeName(dnTemplate, realm);
  if (template instanceof Doubt) return template;
  if (template.split("{0}").length !== 2) return unlisted("userDnTemplate does not hold the name once", at);
  const escapesNames = dialect.fill(template, [","], "dn") !== template.replace("{0}", ",");
  const stock = { template, at, escapesNames, matcher: { kind: "allowAll" } } as const;
  const users = await templateAccounts(finder.directory, stock).listUsers();
  if (users instanceof Doubt) return users;
  const people: People = new Map();
  for (const [own, { account }] of users) {
    if (account instanceof Doubt) return account;
    const dn = template.replace("{0}", () => (escapesNames ? escapeDnValue(own) : own));
    const name = spellings(own).find((typed) => foldDn(finder.naming.bindName(typed)) === foldDn(dn));
    if (name !== undefined) people.set(name, { account: account && { ...account, name }, login: { dn, at } });
    else if (namePattern) return unlisted(`principalRegex may take another spelling of ${own}`, namePattern.at);
  }
  return people;
}

async function foundBySearch(
  search: UserSearch,
  realm: SearchingRealm,
  finder: AccountFinder,
): Promise<OrUnknown<People>> {
  const { base, scope, filter } = search;
  if (/\{\d+\}/.test(base.value)) return unlisted("the base of the search for users holds the name", base.at);
  const template = overWholeName(filter, realm);
  if (template instanceof Doubt) return template;
  const searchFilter = { ...filter, value: template };
  const all = await searchForAll({ name: realm.name, searchBase: base, searchFilter, scope }, finder.directory);
  if (all instanceof Doubt)
    return all.reason.code === "unlisted-users"
      ? unlisted("we cannot tell which names this filter finds", filter.at)
      : all;
  if (all.entries.length === 0) return unlisted("the search finds nobody", base.at);
  const people: People = new Map();
  for (const entry of all.entries) {
    for (const own of all.argumentsOf(entry)) {
      // Only the server can say which of several entries comes first, or what a product makes of a special character.
      const isPlain = !realm.namePattern && !/[*()\\${\p{C}]/u.test(own) && all.resultFor(own).length === 1;
      const reached = isPlain
        ? { name: own, login: { dn: entry.dn, at: filter.at, entry } }
        : await firstReaching(own, entry.dn, realm, finder);
      if (reached instanceof Doubt) return reached;
      if (!reached?.login.entry) continue;
      people.set(reached.name, { account: finder.accountOf(reached.login.entry, reached.name), login: reached.login });
    }
  }
  return people;
}

/** The name itself if it leads to this DN, or else the spelling that the product sends as an exact value. */
async function firstReaching(own: string, dn: string, realm: SearchingRealm, { directory }: AccountFinder) {
  const { dialect, namePattern } = realm;
  const plain = await findDn(own, realm, directory);
  if ("dn" in plain && plain.dn === dn) return { name: own, login: plain };
  const escaped = escapeFilterValue(own);
  const isSentAsIs = (name: string) => dialect.fill("{0}", [name], "filter") === escaped;
  const name = [own, ...spellings(escaped)].find(isSentAsIs);
  if (name === undefined) return undefined;
  const login = name === own ? plain : await findDn(name, realm, directory);
  if (!(login instanceof NoDn)) return login instanceof Doubt ? login : { name, login };
  return namePattern && unlisted(`principalRegex may take another spelling of ${own}`, namePattern.at);
}

function unlisted(why: string, at: Position): Doubt {
  return doubt("unlisted-users", `we cannot list the users, because ${why}`, at, "Ask about each user by name");
}
