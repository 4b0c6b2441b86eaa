import { Doubt, type Reason } from "../../base/answer.js";
import { stockClass } from "../../engine/config/catalogue.js";
import { FILTER_CLASSES } from "../../engine/config/filter-kinds.js";
import type { SecurityConfig } from "../../engine/config/model.js";
import { subjectOf } from "../../engine/config/wiring.js";
import type { IniDocument } from "../../engine/ini/document.js";
import type { Entry } from "../../engine/ini/entry.js";
import { leftOut } from "./accounts.js";

export interface StoredSetting {
  readonly section: "main" | "filters";
  readonly key: string;
  readonly value: string;
}

const STORAGE_SWITCH = "securityManager.subjectDAO.sessionStorageEvaluator.sessionStorageEnabled";
/** Lines that choose realms and their matchers, which the export makes anew. */
const REALM_WIRING =
  /^(securityManager|shiro)\.(realms?|authenticator|authorizer|credentialsMatcher|permissionResolver)\b/;

/**
 * The session and cookie properties that `serve` reads, and the properties that lead to them from the security manager.
 */
const SESSION_PATH =
  /^(\.(sessionManager|rememberMeManager|globalSessionTimeout|sessionIdCookie(Enabled)?|cookie|name|path|domain|maxAge|httpOnly|secure|sameSite))+$/;

/** The lines that filters and sessions need, as they are written, with a note about the lines that are left out. */
export function filterSettings(
  { sections }: IniDocument,
  config: SecurityConfig,
): { settings: StoredSetting[]; notes: Reason[] } {
  const lines = (["main", "filters"] as const).flatMap((section) => {
    const entries =
      (sections.get(section) ?? (section === "main" ? sections.get("") : undefined))?.entries.values() ?? [];
    return Array.from(entries, (entry) => ({ section, entry, ...subjectOf(entry.key) }));
  });
  const properties = new Set(
    Object.values(FILTER_CLASSES).flatMap((name) => [...(stockClass(name, 3)?.properties.keys() ?? [])]),
  );
  const isFilterLine = ({ entry, name, defines }: (typeof lines)[number]) => {
    if (name === "filterChainResolver" || config.filterBeans.get(name) === false) return true;
    // For an application's filter, keep only the properties that a stand-in reads. The others may be secret.
    const known =
      properties.has(entry.key.slice(name.length + 1)) ||
      /^shiro\.(globalFilters|allowAccessByDefault)$/.test(entry.key);
    return defines ? config.filterBeans.has(name) : known && (name === "shiro" || config.filterBeans.has(name));
  };
  const sessionBeans = new Set(["securityManager"]);
  const sessionLinesOf = (bean: string) =>
    lines.filter(({ name, entry }) => name === bean && SESSION_PATH.test(entry.key.slice(name.length)));
  for (const bean of sessionBeans)
    for (const { entry } of sessionLinesOf(bean)) for (const name of referencesIn(entry)) sessionBeans.add(name);
  const needed = [...lines.filter(isFilterLine), ...[...sessionBeans].flatMap(sessionLinesOf)];
  const referred = new Set(needed.flatMap(({ entry }) => referencesIn(entry)));
  const kept = new Set([...needed, ...lines.filter(({ name, defines }) => defines && referred.has(name))]);

  const replaced = new Set(config.realms.map((realm) => realm.name));
  for (const line of lines.toReversed()) {
    if (replaced.has(line.name) || REALM_WIRING.test(line.entry.key))
      for (const name of referencesIn(line.entry)) replaced.add(name);
  }
  const lost = lines.filter(
    (line) =>
      !kept.has(line) &&
      !replaced.has(line.name) &&
      !REALM_WIRING.test(line.entry.key) &&
      line.entry.key !== STORAGE_SWITCH,
  );
  const settings = lines
    .filter((line) => kept.has(line))
    .map(({ section, entry: { key, value } }) => ({ section, key, value }));
  if (config.storesSubjects === false) settings.unshift({ section: "main", key: STORAGE_SWITCH, value: "false" });

  const kinds =
    config.urls instanceof Doubt ? [] : config.urls.rules.flatMap((rule) => rule.steps.map((step) => step.filter));
  const unseen = [...new Set(kinds)].filter((filter) => filter.kind instanceof Doubt);
  return {
    settings,
    notes: [
      ...lost.map(({ entry }) => leftOut(entry.key, "the accounts, chains and sessions do not need it", entry)),
      ...unseen.map(({ name, at }) =>
        leftOut(`what filter ${name} does`, "it is a class of the application; only its name is kept", at),
      ),
    ],
  };
}

function referencesIn({ value }: Entry): string[] {
  return value.startsWith("$") ? value.split(",").map((item) => item.trim().slice(1)) : [];
}
