// `DefaultLdapRealm` and `JndiLdapRealm`, which bind with the name that a template gives, and have no roles.

import { Doubt, doubt, type OrUnknown, type Position } from "../../base/answer.js";
import { hasText } from "../../base/java.js";
import type { ServerUser } from "../../engine/config/account-server.js";
import type { Matcher } from "../../engine/credentials/matcher.js";
import { AccountFinder, PAGE_SIZE } from "./account-finder.js";
import type { Directory } from "./directory.js";
import type { DirectoryEntry } from "./entry.js";
import { escapeDnValue } from "./names.js";
import type { DirectoryAccounts } from "./realm.js";
import { logInByBind, refusedAtOnce } from "./stock-login.js";

export interface TemplateRealm {
  /** Null if no line sets it. The name is then sent as it is typed. */
  readonly template: string | null;
  readonly at: Position;
  readonly escapesNames: boolean;
  readonly matcher: OrUnknown<Matcher>;
}

export function templateAccounts(directory: Directory, realm: TemplateRealm): DirectoryAccounts {
  const { template, escapesNames, at } = realm;
  const bindName = (user: string) =>
    template?.replace("{0}", () => (escapesNames ? escapeDnValue(user) : user)) ?? user;
  const finder = new AccountFinder(directory, { bindName, at });
  return {
    logIn: async (user, password, onStep) =>
      hasText(user)
        ? logInByBind(finder, realm.matcher, user, password, onStep)
        : refusedAtOnce(finder, "Shiro refuses a blank name", onStep),
    lookUp: async (user) => ({ account: hasText(user) ? await finder.account(user) : undefined, roles: new Map() }),
    listUsers: () => listUsers(finder, realm),
    canonicalName: (user) => finder.canonicalName(user),
    ping: () => directory.ping(false),
  };
}

async function listUsers(finder: AccountFinder, realm: TemplateRealm): Promise<OrUnknown<Map<string, ServerUser>>> {
  const unlisted = finder.whyUnlisted();
  if (unlisted) return unlisted;
  const [, attribute, container] = /^\s*([\w-]+)\s*=\s*\{0\}\s*,(.+)$/s.exec(realm.template ?? "") ?? [];
  const domain = container ? undefined : await finder.domain();
  if (domain instanceof Doubt) return domain;
  let entries: OrUnknown<readonly DirectoryEntry[]>;
  if (attribute && container) entries = await entriesIn(container, attribute, finder, realm);
  else if (domain) entries = await finder.everyoneIn(domain);
  else {
    const message = "we cannot list who can log in, because userDnTemplate names no one container";
    return doubt("unlisted-users", message, realm.at, "Ask about each user by name");
  }
  if (entries instanceof Doubt) return entries;
  const users = new Map<string, ServerUser>();
  for (const entry of entries) {
    const name = finder.loginName(entry, domain);
    if (name !== undefined) users.set(name, { account: finder.accountOf(entry, name), roles: new Map() });
  }
  return users;
}

/** Where names are not escaped, `kim,ou=guests` logs in too, so the entries further down count. */
async function entriesIn(
  base: string,
  attribute: string,
  finder: AccountFinder,
  { escapesNames, at }: TemplateRealm,
): Promise<OrUnknown<readonly DirectoryEntry[]>> {
  const query = finder.query(base, escapesNames ? "one" : "sub", `(${attribute}=*)`);
  const found = await finder.directory.search({ ...query, staysOnServer: false, pageSize: PAGE_SIZE });
  if (found instanceof Doubt) return found;
  if (found.entries.length > 0) return found.entries;
  return doubt(
    "unlisted-users",
    `the service account sees nobody in ${base}`,
    at,
    "Check that it may read the entries there",
  );
}
