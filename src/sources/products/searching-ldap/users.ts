// From the name that a user types to the DN that the realm binds with.

import { Doubt, doubt, type OrUnknown, type Position, type Reason, reason } from "../../../base/answer.js";
import { canRun } from "../../../base/java-regex.js";
import type { StepListener } from "../../../engine/config/account-server.js";
import type { Directory } from "../../directory/directory.js";
import { ACCOUNT_ATTRIBUTES } from "../../directory/domain.js";
import type { DirectoryEntry } from "../../directory/entry.js";
import type { Search } from "../../directory/search.js";
import { failed, note } from "../../directory/steps.js";
import type { Line, NameParts, SearchingRealm, UserSearch } from "./model.js";

/** The realm has no DN for the name, and throws. */
export class NoDn {
  readonly reason: Reason;
  /** Tells it from a `Doubt`. */
  readonly isCertain = true;

  constructor(message: string, at: Position, remedy: string) {
    this.reason = reason("search", message, at, remedy);
  }
}

export interface UserDn {
  readonly dn: string;
  readonly at: Position;
  /** Set if a search found it. */
  readonly entry?: DirectoryEntry;
}

const LINE_BREAK = /[\n\r\x85\u2028\u2029]/;
/** Java and JavaScript disagree on whether `.` and `\s` match these. */
const READ_DIFFERENTLY = /[^\S ]|[\x85\ud800-\udfff]/;

function partsOf(user: string, { namePattern, dnTemplate }: SearchingRealm): OrUnknown<NameParts | NoDn> {
  if (!namePattern)
    return LINE_BREAK.test(user) ? new NoDn("the name has a line break", dnTemplate.at, "Remove it") : [user, user];
  const { value: pattern, at } = namePattern;
  if (READ_DIFFERENTLY.test(user) || !canRun(pattern, user))
    return doubt("unknown-value", `we cannot tell whether principalRegex matches ${user}`, at, "Simplify it");
  const remedy = "Type the name in the form that it describes, or change it";
  return pattern.exec(user) ?? new NoDn(`principalRegex does not match ${user}`, at, remedy);
}

/** The DN that the template gives. It needs no server. */
export function templateDn(user: string, realm: SearchingRealm): OrUnknown<UserDn | NoDn> {
  const parts = partsOf(user, realm);
  if (parts instanceof Doubt || parts instanceof NoDn) return parts;
  const dn = filled(realm.dnTemplate, parts, "dn", realm);
  return dn instanceof NoDn ? dn : { dn, at: realm.dnTemplate.at };
}

export async function findDn(
  user: string,
  realm: SearchingRealm,
  directory: Directory,
  onStep?: StepListener,
): Promise<OrUnknown<UserDn | NoDn>> {
  const { userSearch, dialect, dnTemplate } = realm;
  const remark = onStep && dialect.remarkOnName(user, (userSearch?.filter ?? dnTemplate).at);
  if (remark) onStep(remark);
  if (userSearch) return searchForDn(user, userSearch, realm, directory, onStep);
  const result = templateDn(user, realm);
  return "dn" in result ? result : refused(result, onStep);
}

/** The comparisons of a filter that hold the name, such as `(mail={0}@example.com)`. */
export function slotsOf({ filter }: UserSearch): { attribute: string; before: string; after: string }[] {
  const slots = filter.value.matchAll(/(?<![\w-])([\w-]+)=([^()=*{]*)\{\d+\}([^()*{]*)/g);
  return Array.from(slots, ([, attribute = "", before = "", after = ""]) => ({ attribute, before, after }));
}

async function searchForDn(
  user: string,
  search: UserSearch,
  realm: SearchingRealm,
  directory: Directory,
  onStep: StepListener | undefined,
): Promise<OrUnknown<UserDn | NoDn>> {
  const parts = partsOf(user, realm);
  if (parts instanceof Doubt || parts instanceof NoDn) return refused(parts, onStep);
  const base = filled(search.base, parts, "dn", realm);
  if (base instanceof NoDn) return refused(base, onStep);
  const filter = filled(search.filter, parts, "filter", realm);
  if (filter instanceof NoDn) return refused(filter, onStep);
  const { at } = search.filter;
  const attributes = [...ACCOUNT_ATTRIBUTES, ...slotsOf(search).map(({ attribute }) => attribute)];
  // The realm takes the first entry, so the second is only for a warning, and referrals count only if there is none.
  const query: Search = {
    base,
    scope: search.scope,
    filter,
    attributes,
    limit: 2,
    baseAt: search.base.at,
    filterAt: at,
  };
  let found = await directory.search({ ...query, staysOnServer: true }, onStep);
  if (!(found instanceof Doubt) && found.entries.length === 0 && found.references.length > 0)
    found = await directory.search(query);
  if (found instanceof Doubt) {
    const { code } = found.reason;
    const isAboutName = base !== search.base.value && ["no-search-base", "bad-search-base"].includes(code);
    if (!isAboutName) return found;
  }
  const [entry, other] = found instanceof Doubt ? [] : found.entries;
  if (!entry) {
    const remedy = "Check the name, and the base, scope and filter of the search for users";
    return refused(new NoDn(`the search of ${base} for ${filter} finds no user`, at, remedy), onStep);
  }
  if (other) {
    const message = `several entries match, and only the first can log in, not "${other.dn}"`;
    onStep?.(note("near-miss", message, at, "Search by an attribute that is unique"));
  }
  return { dn: entry.dn, at, entry };
}

function refused<T extends Doubt | NoDn>(why: T, onStep: StepListener | undefined): T {
  onStep?.(failed({ ...why.reason, code: "search" }));
  return why;
}

function filled(template: Line, parts: NameParts, place: "dn" | "filter", { dialect }: SearchingRealm): string | NoDn {
  const remedy = "Check the name, and that principalRegex has a group for each {number}";
  return (
    dialect.fill(template.value, parts, place) ??
    new NoDn(`${dialect.title} cannot put ${parts[0]} into ${template.value}`, template.at, remedy)
  );
}
