// One search, with the result that JNDI would give for it.

import { Control, PagedResultsControl, SearchEntry, SearchRequest } from "ldapts";
import { type Doubt, doubt, listed, type OrUnknown, type Position, reason } from "../../base/answer.js";
import { utf8 } from "../../base/java.js";
import { shownAddress } from "../server-sections.js";
import type { Connection, Result } from "./connection.js";
import { DirectoryEntry } from "./entry.js";
import { parseFilter } from "./filter.js";
import { below, dnOfJndiName } from "./names.js";
import { explain, RESULT } from "./results.js";
import type { DirectorySettings } from "./settings.js";
import { outage } from "./steps.js";
import { WireFilter } from "./wire-filter.js";

export interface Search {
  /** As Java's code gives it to JNDI, in a `String`. It is relative to the DN in the URL. */
  readonly base: string;
  /** Set if `base` is a full DN, to be sent as it is. */
  readonly isAbsolute?: boolean;
  /** Set if what the server refers to does not matter. */
  readonly staysOnServer?: boolean;
  readonly scope: "base" | "one" | "sub";
  /** With its arguments filled in, as by `formatFilter`. */
  readonly filter: string;
  /** Default: all but the operational ones. */
  readonly attributes?: readonly string[] | undefined;
  /** Of the attributes that arrive, the ones to keep in memory. Default: all. */
  readonly keeps?: ((attribute: string) => boolean) | undefined;
  /** Default: no paging. */
  readonly pageSize?: number | undefined;
  /** Set if the application never asks for a second page. */
  readonly stopsAfterOnePage?: boolean;
  /** Set if the application ignores referrals in this search, whatever its factory says. */
  readonly ignoresReferrals?: boolean;
  /** The most entries that are wanted. Default: all. */
  readonly limit?: number | undefined;
  /** The lines to change if the base or the filter is at fault. */
  readonly baseAt?: Position | undefined;
  readonly filterAt?: Position | undefined;
}

export interface Found {
  /** The full DN that was searched. */
  readonly base: string;
  readonly entries: readonly DirectoryEntry[];
  /**
   * The parts of the tree that the server left to others. After the last entry, Java's `hasMore` throws for them, unless it
   * follows them with success. Its `hasMoreElements` never throws.
   */
  readonly references: readonly string[];
}

/** JNDI sends it unless it follows or throws referrals. It asks the server to treat them as ordinary entries. */
const MANAGE_DSA_IT = "2.16.840.1.113730.3.4.2";
/** A search from the root of a domain refers to these parts of Active Directory, which hold no users or groups. */
const WITHOUT_ACCOUNTS = /^ldaps?:\/\/[^/]*\/(CN=Schema,)?(CN=Configuration|DC=(Domain|Forest)DnsZones),DC=/i;
const MOST_ENTRIES = 1_000_000;
const MOST_PAGES = 100_000;

/**
 * In doubt with the code `bad-search-base`, `no-search-base`, `bad-search-filter`, `referral`,
 * `cut-short` or `search-refused`.
 */
export async function search(
  connection: Connection,
  query: Search,
  settings: DirectorySettings,
): Promise<OrUnknown<Found>> {
  const { scope, attributes = [], pageSize, limit, baseAt } = query;
  const relative = query.isAbsolute ? query.base : dnOfJndiName(query.base);
  if (relative === undefined) {
    const message = `Java cannot search ${query.base}, because it reads a slash or quote there as part of a JNDI name`;
    return doubt("bad-search-base", message, baseAt, "Write a DN, with \\/ for each slash");
  }
  const filter = parseFilter(utf8(query.filter).toString());
  if (!filter) {
    const remedy = "Check its parentheses, and write each comparison as (attribute=value)";
    return doubt("bad-search-filter", `${query.filter} is not a well-formed filter`, query.filterAt, remedy);
  }
  const base = query.isAbsolute ? relative : below(connection.url.base, relative);
  const found = { base, entries: [] as DirectoryEntry[], references: [] as string[] };
  const paging = new PagedResultsControl({ value: { size: pageSize ?? 0 } });
  const request = new SearchRequest({
    messageId: 0,
    baseDN: base,
    scope,
    filter: new WireFilter(filter),
    attributes: [...attributes],
    derefAliases: settings.derefAliases,
    sizeLimit: limit ?? 0,
    timeLimit: 0,
    controls: [
      ...(query.ignoresReferrals || settings.referral.value === "ignore" ? [new Control(MANAGE_DSA_IT)] : []),
      ...(pageSize ? [paging] : []),
    ],
  });
  for (let page = 0; page < MOST_PAGES && found.entries.length < MOST_ENTRIES; page++) {
    const result = await connection.send("search", request, settings.readTimeoutMs, (part) => {
      if (part instanceof SearchEntry) found.entries.push(new DirectoryEntry(part, query.keeps));
      else found.references.push(...part.uris.slice(0, 1));
    });
    if (result.status === RESULT.sizeLimit && found.entries.length === limit) return found;
    if (result.status !== RESULT.success) return whyFailed(result, base, query, connection, settings);
    const cookie = result.controls?.find((control) => control instanceof PagedResultsControl)?.value?.cookie;
    if (!pageSize || !cookie?.length || query.stopsAfterOnePage)
      return query.staysOnServer ? found : (unfollowed(found, query, settings) ?? found);
    paging.value = { size: pageSize, cookie };
  }
  return doubt(
    "cut-short",
    `the search of ${base} finds more than we read`,
    baseAt,
    "Search a smaller part of the tree",
  );
}

function whyFailed(
  result: Result,
  base: string,
  query: Search,
  { url }: Connection,
  settings: DirectorySettings,
): Doubt {
  const { status } = result;
  const message = `the search of ${base || "the root"} failed: ${explain(result)}`;
  if ([51, 52, 80].includes(status)) throw outage(reason("search", message, url.at, "Check the server"));
  const relativeTo = url.base && !query.isAbsolute ? `. It is relative to ${url.base}, the DN in the URL` : "";
  const checkBase = `Check the search base, and that the service account may read it${relativeTo}`;
  if (status === RESULT.noSuchObject) return doubt("no-search-base", message, query.baseAt, checkBase);
  if (status === RESULT.invalidDn) return doubt("bad-search-base", message, query.baseAt, checkBase);
  if (status === RESULT.referral)
    return doubt(
      "referral",
      message,
      query.baseAt,
      "We follow no referral. Check the search base, or name the server that holds it",
    );
  if ([3, 4, 11].includes(status))
    return doubt(
      "cut-short",
      message,
      query.baseAt,
      "Raise the limit for the service account, or search a smaller part of the tree",
    );
  const remedy = `Set ${settings.owner}.systemUsername and systemPassword to an account that may search there`;
  return doubt("search-refused", message, settings.systemUsername.at, remedy);
}

/** We follow no referral, since the service account's password would go to whatever address it names. */
function unfollowed({ references }: Found, { baseAt }: Search, { referral }: DirectorySettings): Doubt | undefined {
  const elsewhere = references.filter((url) => !WITHOUT_ACCOUNTS.test(url)).map(shownAddress);
  if (referral.value !== "follow" || elsewhere.length === 0) return undefined;
  const message = `the application would go on to search ${listed(elsewhere, 3)}, and we follow no referral`;
  const remedy = "Search the part of the tree that holds the accounts, or a global catalog (port 3269)";
  return doubt("referral", message, baseAt, remedy);
}
