// Which groups the realm takes a user to be in. It fetches the groups, and reads their members itself.

import { Doubt, doubt, type OrUnknown, type Position } from "../../../base/answer.js";
import { split } from "../../../base/java.js";
import { getOrCreate } from "../../../base/lazy.js";
import type { StepListener } from "../../../engine/config/account-server.js";
import type { Directory } from "../../directory/directory.js";
import type { DirectoryEntry } from "../../directory/entry.js";
import { escapeFilterValue } from "../../directory/filter.js";
import { IN_CHAIN } from "../../directory/group-roles.js";
import { below } from "../../directory/names.js";
import type { Search } from "../../directory/search.js";
import { javaDnKey } from "./java-dn.js";
import type { GroupSearch, SearchingRealm } from "./model.js";

/** A user, as the search for groups sees one. */
export interface Member {
  readonly name: string;
  readonly dn: string;
}

/** The groups that one search found. */
export class Groups {
  readonly entries: readonly DirectoryEntry[];
  /** The first member that is no DN to Java. */
  readonly malformed: { readonly group: DirectoryEntry; readonly value: string } | undefined;
  readonly #byMember = new Map<string, DirectoryEntry[]>();

  constructor(entries: readonly DirectoryEntry[], search: GroupSearch) {
    this.entries = entries;
    const isPosix = search.objectClass.value.toLowerCase() === "posixgroup";
    const keys = new Map<string, string | undefined>();
    for (const group of search.isInChain || isDynamic(search) ? [] : entries) {
      for (const value of group.values(search.memberAttribute.value)) {
        const key = getOrCreate(keys, value, () => javaDnKey(isPosix ? memberDn(value, search) : value));
        if (key === undefined) this.malformed ??= { group, value };
        else getOrCreate(this.#byMember, key, () => []).push(group);
      }
    }
  }

  /** The groups that list this DN. */
  listing(dn: string): readonly DirectoryEntry[] {
    const key = javaDnKey(dn);
    return (key !== undefined && this.#byMember.get(key)) || [];
  }
}

export function memberDn(name: string, { memberTemplate }: GroupSearch): string {
  return memberTemplate.value.join(name);
}

export function isDynamic({ memberAttribute }: GroupSearch): boolean {
  return memberAttribute.value.toLowerCase() === "memberurl";
}

/** The search for all groups of the class. The realm asks for every attribute, and tells JNDI to ignore referrals. */
export function queryOfClass(search: GroupSearch): Search {
  const wanted = [search.idAttribute, search.memberAttribute].map(({ value }) => value.toLowerCase());
  return {
    base: search.base.value ?? "",
    scope: search.scope,
    filter: `(objectclass=${search.objectClass.value})`,
    keeps: (attribute) => wanted.includes(attribute.toLowerCase().replace(/;.*/s, "")),
    pageSize: search.pageSize.value,
    ignoresReferrals: true,
    staysOnServer: true,
    baseAt: search.base.at,
    filterAt: search.objectClass.at,
  };
}

/** Finds memberships. It sends each search once, so a reader that lists everyone fetches the groups only once. */
export class GroupReader {
  readonly #directory: Directory;
  readonly #realm: SearchingRealm;
  #last: { readonly filter: string; readonly groups: Promise<OrUnknown<Groups>> } | undefined;

  constructor(directory: Directory, realm: SearchingRealm) {
    this.#directory = directory;
    this.#realm = realm;
  }

  async groupsOf(member: Member, onStep?: StepListener): Promise<OrUnknown<readonly DirectoryEntry[]>> {
    const search = this.#realm.groupSearch;
    const { base, idAttribute, memberAttribute, memberTemplate } = search;
    if (base.value === null)
      return this.#fails("there is no base to search for groups", base.at, "Set groupSearchBase");
    const groups = await this.#fetch(member, onStep);
    if (groups instanceof Doubt) return groups;
    const nameless = groups.entries.find((group) => group.values(idAttribute.value).length === 0);
    if (nameless) {
      const remedy = "Set groupIdAttribute to an attribute that every group has";
      return this.#fails(`the group "${nameless.dn}" has no ${idAttribute.value}`, idAttribute.at, remedy);
    }
    if (search.isInChain || groups.entries.length === 0) return groups.entries;
    if (javaDnKey(member.dn) === undefined) {
      const remedy = "Set userSearchAttributeName, so that the realm searches for the DN";
      return this.#realm.dialect.throwsOnFailure
        ? this.#fails(`"${member.dn}" is no DN`, memberTemplate.at, remedy)
        : [];
    }
    if (isDynamic(search)) return this.#dynamicGroups(member.dn, groups.entries);
    if (!groups.malformed) return groups.listing(member.dn);
    const { group, value } = groups.malformed;
    const remedy = "Correct that member. For groups that list plain names, set groupObjectClass = posixGroup";
    return this.#fails(`the member "${value}" of "${group.dn}" gives no DN`, memberAttribute.at, remedy);
  }

  #fetch({ name, dn }: Member, onStep: StepListener | undefined): Promise<OrUnknown<Groups>> {
    const { groupSearch: search, dialect } = this.#realm;
    const query = { ...queryOfClass(search), stopsAfterOnePage: dialect.readsOnePage };
    if (search.isInChain) {
      query.filter = `(&${query.filter}(${search.memberAttribute.value}:${IN_CHAIN}:=${escapeFilterValue(dn)}))`;
    } else if (search.filter) {
      query.filter = dialect.fill(search.filter.value, [name], "filter") ?? "";
      query.filterAt = search.filter.at;
    }
    if (this.#last?.filter !== query.filter) {
      const groups = this.#directory
        .search(query, onStep)
        .then((found) => (found instanceof Doubt ? found : new Groups(found.entries, search)));
      this.#last = { filter: query.filter, groups };
    }
    return this.#last.groups;
  }

  /** The realm tries each group's filter on the user's own entry. */
  async #dynamicGroups(dn: string, groups: readonly DirectoryEntry[]): Promise<OrUnknown<DirectoryEntry[]>> {
    const { memberAttribute } = this.#realm.groupSearch;
    const held: DirectoryEntry[] = [];
    for (const group of groups) {
      for (const url of group.values(memberAttribute.value)) {
        const [location = "", , scope = "", filter] = split(url, "?");
        if (filter === undefined) continue;
        const base = location.slice(location.lastIndexOf("/") + 1);
        if (javaDnKey(base) === undefined)
          return this.#fails(`the memberURL of "${group.dn}" has no DN`, memberAttribute.at, "Correct it");
        // It compares the base as text, and its test of the depth lets nobody into a group of one level.
        if (/^(base|one)$/i.test(scope) || !dn.endsWith(base)) continue;
        const found = await this.#directory.search({
          base: below(this.#directory.settings.urls[0]?.base ?? "", dn),
          isAbsolute: true,
          scope: /^sub$/i.test(scope) ? "sub" : "one",
          filter,
          attributes: ["1.1"],
          limit: 1,
          baseAt: memberAttribute.at,
          filterAt: memberAttribute.at,
        });
        if (found instanceof Doubt) return found;
        if (found.entries.length > 0) held.push(group);
      }
    }
    return held;
  }

  #fails(problem: string, at: Position, remedy: string): Doubt {
    return doubt("roles-fail", `${problem}, so ${this.#realm.dialect.afterFailure}`, at, remedy);
  }
}

/** Of several values, the realm reads the first. */
export function nameOf(group: DirectoryEntry, { groupSearch }: SearchingRealm): string {
  return group.values(groupSearch.idAttribute.value)[0] ?? group.dn;
}

/** A group that `rolesByGroup` does not rename is a role under its own name. */
export function roleOf(group: DirectoryEntry, realm: SearchingRealm): readonly [role: string, at: Position] {
  const name = nameOf(group, realm);
  const renamed = realm.rolesByGroup.value.get(name);
  return renamed === undefined ? [name, realm.groupSearch.base.at] : [renamed, realm.rolesByGroup.at];
}
