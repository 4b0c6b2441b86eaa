// The steps that tell of a user's groups, and why a group that looks right gives no role.

import { listed, type Position, plural } from "../../../base/answer.js";
import type { StepListener } from "../../../engine/config/account-server.js";
import { PAGE_SIZE } from "../../directory/account-finder.js";
import type { Directory } from "../../directory/directory.js";
import type { DirectoryEntry } from "../../directory/entry.js";
import { foldDn, foldName } from "../../directory/names.js";
import { note, passed } from "../../directory/steps.js";
import { Groups, isDynamic, type Member, nameOf, queryOfClass, roleOf } from "./groups.js";
import type { SearchingRealm } from "./model.js";

type Tell = (message: string, at: Position, remedy: string) => void;

/** `loginDn` is the DN that the user binds with, which need not be the one that the realm looks for in groups. */
export async function explainGroups(
  member: Member & { readonly loginDn: string | undefined },
  held: readonly DirectoryEntry[],
  realm: SearchingRealm,
  directory: Directory,
  onStep: StepListener,
): Promise<void> {
  const tell: Tell = (message, at, remedy) => onStep(note("near-miss", message, at, remedy));
  const names = held.map((group) => nameOf(group, realm));
  const groups = held.length > 0 ? `${plural(held.length, "group")}: ${listed(names)}` : "no group";
  onStep(passed("groups", `"${member.dn}" is in ${groups}`, realm.groupSearch.memberAttribute.at));
  for (const group of held) {
    const [role, at] = roleOf(group, realm);
    onStep(passed("role", `the group ${nameOf(group, realm)} gives the role ${role}`, at));
    explainSpelling(group, realm, tell);
  }
  if (realm.groupSearch.isInChain || isDynamic(realm.groupSearch)) return;
  const all = await directory.peek({ ...queryOfClass(realm.groupSearch), pageSize: PAGE_SIZE });
  explainMissedGroups(member, held, new Groups(all, realm.groupSearch), realm, tell);
}

function explainSpelling(group: DirectoryEntry, realm: SearchingRealm, tell: Tell): void {
  const { rolesByGroup, loginRoles } = realm;
  const name = nameOf(group, realm);
  for (const [key, role] of rolesByGroup.value.has(name) ? [] : rolesByGroup.value) {
    const isDn = foldDn(key) === foldDn(group.dn);
    if (!isDn && foldName(key) !== foldName(name)) continue;
    const difference = isDn ? "is its DN, not its name" : "differs from it only in letter case or spaces";
    const message = `the group ${name} does not give ${role}: the key "${key}" ${difference}`;
    tell(message, rolesByGroup.at, `Write the key as "${name}"`);
  }
  const [role] = roleOf(group, realm);
  if (loginRoles.value.includes(role)) return;
  const meant = loginRoles.value.find((allowed) => allowed === name || foldName(allowed) === foldName(role));
  if (meant === undefined) return;
  const why = meant === name ? "rolesByGroup renames that group" : "it differs only in letter case or spaces";
  tell(`"${meant}" does not let in the role ${role}: ${why}`, loginRoles.at, `Write "${role}"`);
}

function explainMissedGroups(
  { dn, loginDn }: Member & { readonly loginDn: string | undefined },
  held: readonly DirectoryEntry[],
  all: Groups,
  realm: SearchingRealm,
  tell: Tell,
): void {
  const { objectClass, filter, pageSize, memberTemplate, memberAttribute } = realm.groupSearch;
  const shown = (groups: readonly DirectoryEntry[]) => listed(groups.map((group) => nameOf(group, realm)));
  const seen = new Set(held.map((group) => group.dn));
  const unseen = (groups: readonly DirectoryEntry[]) => groups.filter((group) => !seen.has(group.dn));
  if (all.entries.length === 0 && held.length === 0) {
    const remedy = "Check groupSearchBase, and groupObjectClass: Active Directory's is group";
    tell(`the search finds no entry of the class ${objectClass.value}`, objectClass.at, remedy);
  }
  const direct = all.listing(dn);
  const hidden = unseen(direct);
  if (hidden.length > 0 && filter) {
    const remedy = "Check the filter, in which {0} is the user's name and not the DN, and then pagingSize";
    tell(`the user is also in ${shown(hidden)}, which the search for groups does not return`, filter.at, remedy);
  } else if (hidden.length > 0) {
    const message = `the user is also in ${shown(hidden)}, but ${realm.dialect.title} reads only the first page of the ${all.entries.length} groups`;
    tell(message, pageSize.at, "Raise pagingSize, or search for fewer groups with groupSearchFilter");
  }
  const byLogin = loginDn === undefined ? [] : unseen(all.listing(loginDn)).filter((group) => !direct.includes(group));
  if (byLogin.length > 0) {
    const message = `"${loginDn}" is in ${shown(byLogin)}, but the realm looks for the member "${dn}"`;
    const remedy = "Set userSearchAttributeName, or a memberAttributeValueTemplate that gives the user's DN";
    tell(message, memberTemplate.at, remedy);
  }
  const reached = new Set(direct);
  for (const group of reached) for (const parent of all.listing(group.dn)) reached.add(parent);
  const nested = [...reached].filter((group) => !direct.includes(group));
  if (nested.length > 0) {
    const message = `the user is in ${shown(nested)} only through a nested group, which gives no role`;
    tell(message, memberAttribute.at, realm.dialect.nestingRemedy);
  }
  const large = all.entries.filter(({ attributes }) => [...attributes.keys()].some((name) => /;range=/i.test(name)));
  if (large.length > 0) {
    const message = `the server sends the many members of ${shown(large)} in parts, and the realm reads no part`;
    tell(message, memberAttribute.at, "Use smaller groups, or raise the server's MaxValRange");
  }
}
