// Helps to list the users of a realm that looks for a name among the members of groups.

import { Doubt, type OrUnknown } from "../../base/answer.js";
import type { ServerUser } from "../../engine/config/account-server.js";
import { PAGE_SIZE } from "../directory/account-finder.js";
import type { Directory } from "../directory/directory.js";
import { foldDn, foldName, spellingsIn } from "../directory/names.js";
import type { Search } from "../directory/search.js";

const AT_ONCE = 8;

/** The names from which `template` makes the members of these groups. Without one, the members are names. */
export async function namesOfMembers(
  directory: Directory,
  groups: Search,
  attribute: string,
  template: string | undefined,
): Promise<OrUnknown<string[]>> {
  const found = await directory.search({ ...groups, attributes: [attribute], pageSize: PAGE_SIZE });
  if (found instanceof Doubt) return found;
  const values = [...new Set(found.entries.flatMap((group) => group.values(attribute)))];
  if (template === undefined) return values;
  return values.flatMap((dn) => {
    const folded = foldDn(dn);
    const names = spellingsIn(dn).filter((name) => foldDn(template.replace("{0}", () => name)) === folded);
    // A name such as `kim,ou=guests` is only another way to write an account that is further down.
    return names.slice(0, 1).filter((name) => template.startsWith("{0}") || !/[,=]/.test(name));
  });
}

/** Looks up everyone with an account, and of the `others` those who turn out to have a role. */
export async function withRoles(
  withAccount: Iterable<string>,
  others: readonly string[],
  lookUp: (name: string) => Promise<ServerUser>,
): Promise<Map<string, ServerUser>> {
  const own = new Set(withAccount);
  const folded = new Set(Array.from(own, foldName));
  const names = [...own, ...others.filter((name) => !folded.has(foldName(name)))];
  const users = new Map<string, ServerUser>();
  for (let start = 0; start < names.length; start += AT_ONCE) {
    const some = names.slice(start, start + AT_ONCE).map(async (name) => [name, await lookUp(name)] as const);
    for (const [name, user] of await Promise.all(some))
      if (own.has(name) || user.roles instanceof Doubt || user.roles.size > 0) users.set(name, user);
  }
  return users;
}
