// The search by which `ActiveDirectoryRealm` finds a user's groups, for one user and for everyone.

import { Doubt, doubt, type OrUnknown } from "../../base/answer.js";
import { getOrCreate } from "../../base/lazy.js";
import type { StepListener } from "../../engine/config/account-server.js";
import { PAGE_SIZE } from "./account-finder.js";
import type { Directory } from "./directory.js";
import { ACCOUNT_ATTRIBUTES } from "./domain.js";
import type { DirectoryEntry } from "./entry.js";
import { formatFilter, parseFilter, type SearchFilter } from "./filter.js";
import { foldName } from "./names.js";
import type { Found, Search } from "./search.js";
import type { Written } from "./settings.js";
import { failed } from "./steps.js";

export interface RoleSearch {
  /** The realm's bean. */
  readonly name: string;
  readonly searchBase: Written;
  readonly searchFilter: Written;
  /** Default: the whole subtree. */
  readonly scope?: Search["scope"];
}

/** What the search would find for each argument. */
export interface EveryResult {
  readonly entries: readonly DirectoryEntry[];
  /** The arguments for which it finds an entry. */
  argumentsOf(entry: DirectoryEntry): string[];
  resultFor(argument: string): readonly DirectoryEntry[];
}

/** Asks for all attributes, as Shiro does. OpenLDAP's `memberOf` is not among those. */
export async function searchFor(
  argument: string,
  realm: RoleSearch,
  directory: Directory,
  onStep?: StepListener,
): Promise<OrUnknown<Found>> {
  const query = queryOf(realm, formatFilter(realm.searchFilter.value ?? "", [argument]));
  if (!(query instanceof Doubt)) return directory.search(query, onStep);
  onStep?.(failed({ ...query.reason, code: "search" }));
  return query;
}

/** Sends the filter once, with a wildcard in place of the name. */
export async function searchForAll(realm: RoleSearch, directory: Directory): Promise<OrUnknown<EveryResult>> {
  const template = realm.searchFilter.value ?? "";
  const query = queryOf(realm, formatFilter(template, ["x"]));
  if (query instanceof Doubt) return query;
  const filter = parseFilter(template);
  const slots = filter && slotsOf(filter);
  if (!slots) {
    const message = "we cannot list the users, because we cannot tell for which names searchFilter finds an entry";
    return doubt("unlisted-users", message, realm.searchFilter.at, "Ask about each user by name");
  }
  const found = await directory.search({
    ...query,
    filter: template.replace(/=[^=()]*\{0\}[^()]*/g, "=*"),
    attributes: ["memberOf", ...ACCOUNT_ATTRIBUTES, ...slots.map(({ attribute }) => attribute)],
    pageSize: PAGE_SIZE,
  });
  if (found instanceof Doubt) return found;
  const argumentsOf = (entry: DirectoryEntry) =>
    slots.flatMap(({ attribute, ending }) =>
      entry
        .values(attribute)
        .flatMap((value) => (value.toLowerCase().endsWith(ending) ? value.slice(0, value.length - ending.length) : [])),
    );
  const byArgument = new Map<string, DirectoryEntry[]>();
  for (const entry of found.entries)
    for (const argument of argumentsOf(entry)) getOrCreate(byArgument, foldName(argument), () => []).push(entry);
  return { entries: found.entries, argumentsOf, resultFor: (argument) => byArgument.get(foldName(argument)) ?? [] };
}

function queryOf(
  { name, searchBase, searchFilter, scope = "sub" }: RoleSearch,
  filter: string | undefined,
): OrUnknown<Search> {
  const fails = "so every check of a role or permission throws";
  if (searchBase.value === null)
    return doubt("bad-search-base", `${name} has no searchBase, ${fails}`, searchBase.at, `Set ${name}.searchBase`);
  if (!filter)
    return doubt(
      "bad-search-filter",
      `Java cannot fill in searchFilter, ${fails}`,
      searchFilter.at,
      "Write {0} for the name, and no other braces",
    );
  return { base: searchBase.value, scope, filter, baseAt: searchBase.at, filterAt: searchFilter.at };
}

/** A comparison such as `(mail={0}@example.com)`. */
interface Slot {
  readonly attribute: string;
  readonly ending: string;
}

/** Undefined unless the filter is one slot or a choice of slots, together with conditions that do not depend on the name. */
function slotsOf(filter: SearchFilter): Slot[] | undefined {
  if (filter.kind === "&") {
    const [only, ...more] = filter.parts.filter((part) => JSON.stringify(part).includes("{0}"));
    return only && more.length === 0 ? slotsOf(only) : undefined;
  }
  const slots = (filter.kind === "|" ? filter.parts : [filter]).map((part) => {
    // Active Directory works `anr` out from many attributes, and has no such attribute to read.
    if (part.kind !== "=" || /^(anr$|\d)/i.test(part.attribute)) return undefined;
    const ending = /^\{0\}([^{*\\()=]*)$/.exec(part.value)?.[1];
    return ending === undefined ? undefined : { attribute: part.attribute, ending: ending.toLowerCase() };
  });
  return slots.length > 0 && slots.every((slot) => slot !== undefined) ? slots : undefined;
}
