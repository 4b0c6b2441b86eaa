// What an Active Directory domain says of itself, and the names by which its accounts can bind.

import { Doubt, type OrUnknown } from "../../base/answer.js";
import type { Directory } from "./directory.js";
import type { DirectoryEntry } from "./entry.js";
import { escapeFilterValue } from "./filter.js";
import { foldName, parseDn } from "./names.js";

export interface Domain {
  readonly dn: string;
  /** Its DNS name and its short name, such as `corp.example.com` and `CORP`. */
  readonly names: readonly string[];
  /** The other domains whose accounts may bind here too. */
  readonly trusted: readonly string[];
}

/** The attributes that name an account, or say whether it may log in. */
export const ACCOUNT_ATTRIBUTES = [
  "userPrincipalName",
  "sAMAccountName",
  "displayName",
  "userAccountControl",
  "accountExpires",
];

/** Undefined if the server is no Active Directory. */
export async function readDomain(directory: Directory): Promise<OrUnknown<Domain | undefined>> {
  const read = (base: string, scope: "base" | "one", filter: string, ...attributes: string[]) =>
    directory.search({ base, isAbsolute: true, scope, filter, attributes });
  const root = await read("", "base", "(objectClass=*)", "defaultNamingContext", "configurationNamingContext");
  if (root instanceof Doubt) return root;
  const [dn] = root.entries[0]?.values("defaultNamingContext") ?? [];
  const [configuration] = root.entries[0]?.values("configurationNamingContext") ?? [];
  if (!dn || !configuration) return undefined;
  const own = await read(
    `CN=Partitions,${configuration}`,
    "one",
    `(nCName=${escapeFilterValue(dn)})`,
    "dnsRoot",
    "nETBIOSName",
  );
  if (own instanceof Doubt) return own;
  const trusts = await read(`CN=System,${dn}`, "one", "(objectClass=trustedDomain)", "trustPartner");
  if (trusts instanceof Doubt) return trusts;
  return {
    dn,
    names: own.entries.flatMap((entry) => [...entry.values("dnsRoot"), ...entry.values("nETBIOSName")]),
    trusted: trusts.entries.flatMap((entry) => entry.values("trustPartner")),
  };
}

/** The attribute and value by which a domain controller looks for the account of a bind, in the order that it tries them. */
export function lookUpsFor(name: string, domain: Domain): (readonly [attribute: string, value: string])[] {
  const isOwn = (text = "") => text === "" || domain.names.some((own) => foldName(own) === foldName(text));
  const [, prefix, afterPrefix] = /^([^\\@]*)\\([^@]+)$/s.exec(name) ?? [];
  if (afterPrefix) return isOwn(prefix) ? [["sAMAccountName", afterPrefix]] : [];
  // Samba reads such a name as Kerberos does, which drops a backslash.
  const principal = name.replace(/\\(.)/gs, "$1");
  const [, beforeSuffix, suffix] = /^(.+)@([^@]+)$/s.exec(principal) ?? [];
  if (beforeSuffix) {
    const explicit = [...new Set([name, principal])].map((value) => ["userPrincipalName", value] as const);
    return isOwn(suffix) ? [...explicit, ["sAMAccountName", beforeSuffix]] : explicit;
  }
  const [, root, last] = /^([^/]+)\/(?:.*\/)?([^/]+)$/s.exec(name) ?? [];
  if (last && isOwn(root)) return [["name", last]];
  if (/^S-1(-\d+)+$/i.test(name)) return [["objectSid", name.toUpperCase()]];
  return [
    ["sAMAccountName", name],
    ["displayName", name],
  ];
}

/** Whether a bind with this name can reach the entry. */
export function isNameOf(entry: DirectoryEntry, name: string, domain: Domain): boolean {
  if (parseDn(name)?.length) return false;
  return lookUpsFor(name, domain).some(([attribute, value]) =>
    entry.values(attribute).some((own) => foldName(own) === foldName(value)),
  );
}

const DISABLED_FLAG = 2;
/** Windows counts time in tenths of a microsecond from 1601. */
const MS_FROM_1601_TO_1970 = 11_644_473_600_000;

/** Why no password works for an account, apart from a lock. */
export function stateOf(entry: DirectoryEntry): "disabled" | "expired" | undefined {
  if (Number(entry.values("userAccountControl")[0]) & DISABLED_FLAG) return "disabled";
  const expires = Number(entry.values("accountExpires")[0]);
  return expires > 0 && expires / 10_000 - MS_FROM_1601_TO_1970 < Date.now() ? "expired" : undefined;
}
