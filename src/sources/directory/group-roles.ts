// How `ActiveDirectoryRealm` turns groups into roles, and why a group that looks right gives none.

import { ifKnown, listed, type Position, plural } from "../../base/answer.js";
import { split } from "../../base/java.js";
import type { StepListener } from "../../engine/config/account-server.js";
import type { HeldRoles } from "../../engine/config/account-store.js";
import type { AccountFinder } from "./account-finder.js";
import type { DirectoryEntry } from "./entry.js";
import { escapeFilterValue } from "./filter.js";
import { foldDn, foldName, parseDn } from "./names.js";
import { note, passed } from "./steps.js";

/** `groupRolesMap`: for the DN of each group, its roles with commas between them. */
export interface GroupRoles {
  readonly map: ReadonlyMap<string, string>;
  readonly at: Position;
}

/** Active Directory's rule for "directly, or through other groups". */
export const IN_CHAIN = "1.2.840.113556.1.4.1941";
const MOST_KEYS_READ = 50;

/** Shiro reads only an attribute with exactly this name. */
function groupsOf(entry: DirectoryEntry): readonly string[] {
  return entry.attributes.get("memberOf") ?? [];
}

function rolesOfGroup(group: string, { map }: GroupRoles): string[] {
  const roles = map.get(group);
  return roles === undefined ? [] : split(roles, ",");
}

export function rolesOf(entries: readonly DirectoryEntry[], mapping: GroupRoles): HeldRoles {
  const roles = entries.flatMap(groupsOf).flatMap((group) => rolesOfGroup(group, mapping));
  return new Map(roles.map((role) => [role, mapping.at]));
}

export async function explainGroups(
  entry: DirectoryEntry,
  mapping: GroupRoles,
  finder: AccountFinder,
  onStep: StepListener,
): Promise<void> {
  const { map, at } = mapping;
  const groups = groupsOf(entry);
  const names = groups.map((group) => `"${group}"`);
  onStep(
    passed(
      "groups",
      `memberOf lists ${groups.length > 0 ? `${plural(groups.length, "group")}: ${listed(names)}` : "no group"}`,
    ),
  );
  const tell = (message: string, remedy: string) => onStep(note("near-miss", message, at, remedy));
  if ([...entry.attributes.keys()].some((name) => /^memberOf;range=/i.test(name)))
    tell(
      "the server sends this user's many groups in parts, and Shiro reads no part",
      "Raise the server's MaxValRange",
    );
  else if (groups.length === 0 && (await hidesGroups(entry, finder)))
    tell(
      "the user has a memberOf, but the server sends it only to those who ask for it by name, and Shiro does not",
      "Use a realm that searches the groups for their members. This one gets no groups from OpenLDAP's memberof overlay",
    );

  const unused = new Set([...map.keys()].filter((key) => !groups.includes(key)));
  for (const group of groups) {
    const roles = rolesOfGroup(group, mapping);
    if (roles.length > 0)
      onStep(passed("role", `"${group}" gives ${roles.length > 1 ? "the roles" : "the role"} ${roles.join(", ")}`, at));
    for (const role of roles.filter((name) => name !== name.trim()))
      tell(`the space is part of the name of the role "${role}"`, "Remove the spaces around the commas between roles");
    for (const key of unused) {
      const difference = differenceOf(key, group);
      if (!difference) continue;
      tell(
        `the group "${group}" does not give ${map.get(key)}: the key "${key}" ${difference}`,
        `Write the key as "${group}"`,
      );
      unused.delete(key);
    }
  }
  if (map.size === 0)
    tell("no group gives a role, because groupRolesMap is not set", 'Set it to "DN of a group":"role"');
  if (unused.size > 0) await explainIndirectGroups(entry, [...unused], mapping, finder, tell);
}

async function hidesGroups({ dn }: DirectoryEntry, finder: AccountFinder): Promise<boolean> {
  const query = { ...finder.query(dn, "base", "(objectClass=*)"), attributes: ["memberOf"] };
  return (await finder.directory.peek(query)).some((entry) => groupsOf(entry).length > 0);
}

function differenceOf(key: string, group: string): string | undefined {
  if (key.toLowerCase() === group.toLowerCase()) return "differs from it only in letter case";
  if (foldDn(key) === foldDn(group)) return "differs from it only in spaces, escapes or letter case";
  const [first] = parseDn(group) ?? [];
  const isShort =
    first && [first.value, `${first.attribute}=${first.value}`].some((name) => foldName(name) === foldName(key));
  return isShort ? "is not its whole DN" : undefined;
}

async function explainIndirectGroups(
  entry: DirectoryEntry,
  keys: readonly string[],
  { map }: GroupRoles,
  finder: AccountFinder,
  tell: (message: string, remedy: string) => void,
): Promise<void> {
  const { directory } = finder;
  const domain = ifKnown(await finder.domain());
  if (!domain) return;
  const chain = await directory.peek(
    finder.query(domain.dn, "sub", `(member:${IN_CHAIN}:=${escapeFilterValue(entry.dn)})`),
  );
  const nested = new Set(chain.map(({ dn }) => foldDn(dn)));
  const [primary] = entry.values("primaryGroupID");
  for (const [index, key] of keys.entries()) {
    const lacks = `"${key}" does not give ${map.get(key)}`;
    if (nested.has(foldDn(key))) {
      const remedy = "Map the group that the user is directly in, or add the user to this one";
      tell(`${lacks}: the user is in it only through a nested group, and Shiro reads only memberOf`, remedy);
    } else if (primary && index < MOST_KEYS_READ) {
      const [group] = await directory.peek({
        ...finder.query(key, "base", "(objectClass=*)"),
        attributes: ["primaryGroupToken"],
      });
      if (group?.values("primaryGroupToken")[0] === primary)
        tell(`${lacks}: it is the user's primary group, which memberOf never lists`, "Map another group");
    }
  }
}
