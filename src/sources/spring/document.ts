// Translates Spring's settings into the equivalent [main] and [urls].

import type { Doubt, Position } from "../../base/answer.js";
import { doubt, positionOf } from "../../base/answer.js";
import type { Diagnostics } from "../../base/diagnostics.js";
import { hasText } from "../../base/java.js";
import { editDistance, probablyMeant } from "../../base/suggest.js";
import { STOCK_PREFIX, simpleName, versionsWithClass } from "../../engine/config/catalogue.js";
import { parseChain } from "../../engine/config/chain-syntax.js";
import { BUILT_IN_FILTERS } from "../../engine/config/filter-kinds.js";
import type { IniDocument } from "../../engine/ini/document.js";
import type { Entries, Entry } from "../../engine/ini/entry.js";
import type { Section } from "../../engine/ini/section.js";
import type { Put, SpringChains, SpringFilter } from "./chains.js";
import type { SourceText, Text } from "./text.js";
import { HOLE, textAt } from "./text.js";

/** The properties of a filter that can decide a request. Any other may hold a secret, and is left behind. */
const ACCESS_PROPERTIES =
  /^(enabled|\w+Url|\w+Param|authzScheme|allowPreFlightRequests|postOnlyLogout|port|(authorized|denied)Ips|block\w+)$/;
/** Under Spring, Shiro treats a filter property that has one of these default values as not set. */
const UNSET: Readonly<Record<string, string>> = { loginUrl: "/login.jsp", successUrl: "/" };
const STOCK_NAMES = new Set(Object.keys(BUILT_IN_FILTERS));

export function springDocument(
  chains: SpringChains,
  source: SourceText,
  diagnostics: Diagnostics,
  fingerprint: string,
): IniDocument {
  const { file } = source;
  const { entries, overridden } = ruleEntries(chains.puts, source);
  const main = new Map(mainEntries(chains, entries, source).map((entry) => [entry.key, entry]));
  const at = { file, line: 1, column: 1 };
  const sections = new Map<string, Section>([
    ["main", { name: "main", at, entries: main }],
    ["urls", { name: "urls", at, entries, overridden }],
  ]);
  const { unordered, urlsElsewhere = false } = chains;
  const spring = {
    fingerprint,
    urlsElsewhere,
    unordered: unordered && { type: unordered.type, at: source.position(unordered.start) },
    filterBeans: chains.filters.flatMap(({ name, beanStart }) =>
      beanStart === undefined ? [] : [{ name, at: source.position(beanStart) }],
    ),
  };
  return { file, sections, headers: [], diagnostics, spring };
}

function entryOf(key: string, start: number, { value, offsets, start: valueStart }: Text, source: SourceText): Entry {
  // Record a fold wherever the value's characters are not contiguous in the source.
  const folds = offsets.flatMap((offset, i) =>
    i > 0 && (offset === offsets[i - 1] || offset === (offsets[i - 1] as number) + 1)
      ? []
      : [{ offset: i, ...source.position(offset) }],
  );
  const at = source.position(start);
  const inLine = folds.length <= 1 && (folds[0]?.line ?? at.line) === at.line;
  return {
    ...at,
    key,
    value,
    valueColumn: source.position(offsets[0] ?? valueStart).column,
    folds: inLine ? undefined : folds,
  };
}

function computed(what: string, at: Position): Doubt {
  return doubt(
    "computed",
    `${what} when the application runs`,
    at,
    "Write it out. If it has a ${NAME}, set NAME in the environment",
  );
}

/** As in a LinkedHashMap, a pattern keeps its first place and takes its last chain. */
function ruleEntries(puts: readonly Put[], source: SourceText): { entries: Map<string, Entry>; overridden: Entry[] } {
  const entries = new Map<string, Entry>();
  const overridden: Entry[] = [];
  const written = new Set(puts.map(({ pattern }) => pattern.value));
  for (const { pattern, chain, conditional } of puts) {
    const isComputed = pattern.value.includes(HOLE);
    let key = isComputed ? widened(pattern.value) : pattern.value;
    // Doubling a `**` matches the same paths, and gives this rule a key that no other rule has.
    while (isComputed && (entries.has(key) || written.has(key))) key = key.replace("/**", "/**/**");
    const entry = entryOf(key, pattern.start, chain, source);
    const earlier = entries.get(key);
    const mayBeAbsent = earlier ? earlier.mayBeAbsent : isComputed || conditional;
    if (mayBeAbsent || conditional || chain.value.includes(HOLE)) {
      let what = "whether this rule is put is decided";
      if (isComputed) what = "rules that may match are computed here";
      else if (chain.value.includes(HOLE)) what = "this chain is computed";
      entries.set(key, {
        ...entry,
        value: "(unknown)",
        folds: undefined,
        doubt: earlier?.doubt ?? computed(what, entry),
        mayBeAbsent,
      });
      continue;
    }
    if (earlier && !earlier.doubt) overridden.push(earlier);
    entries.set(key, entry);
  }
  return { entries, overridden };
}

/** Widens a pattern with computed parts into one that matches every path it could match. */
function widened(pattern: string): string {
  const head = pattern.slice(0, Math.max(0, pattern.lastIndexOf("/", pattern.indexOf(HOLE))));
  const slash = pattern.indexOf("/", pattern.lastIndexOf(HOLE));
  const tail = slash < 0 ? "" : pattern.slice(slash).replace(/\/\*$/, "/**");
  return `${head}/**${tail === "/**" ? "" : tail}`;
}

function mainEntries({ filters, settings }: SpringChains, rules: Entries, source: SourceText): Entry[] {
  const setting = (key: string, text: Text): Entry => {
    const entry = { ...entryOf(key, text.start, text, source), value: text.value.trim().replace(/^\$/, "\\$") };
    return text.value.includes(HOLE) ? { ...entry, doubt: computed(`${simpleName(key)} is set`, entry) } : entry;
  };
  const definition = ({ name, className: written, start }: SpringFilter): Entry => {
    // Some applications keep classes of their own in Shiro's packages.
    const isForeign =
      written?.startsWith(STOCK_PREFIX) && versionsWithClass(written.slice(STOCK_PREFIX.length)).length === 0;
    const className = isForeign ? undefined : written;
    const entry = entryOf(name, start, textAt(className ?? "(unknown)", start), source);
    return className ? entry : { ...entry, doubt: computed(`the filter ${name} is made`, entry) };
  };

  const named = filters.filter(({ name }) => /^[^.\s\ue000]+$/.test(name));
  // A filter whose name is computed may take the place of any other.
  const anyName = filters.find(({ name }) => name.includes(HOLE));
  const defined = new Set(named.map(({ name }) => name));
  const elsewhere = [...rules.values()].flatMap((rule) =>
    (rule.doubt ? [] : parseChain(rule.value)).flatMap(({ name }) => {
      const isNew = !defined.has(name) && (anyName ? /^[\w$-]+$/.test(name) : mayBeBean(name, defined));
      if (isNew) defined.add(name);
      const unknown = computed(`the filter ${name} is made`, anyName ? source.position(anyName.start) : rule);
      return isNew
        ? [
            {
              ...rule,
              ...positionOf(anyName && source.position(anyName.start)),
              key: name,
              value: "(unknown)",
              folds: undefined,
              doubt: unknown,
            },
          ]
        : [];
    }),
  );
  const shared = [...settings].flatMap(([name, text]) => {
    if (name === "globalFilters")
      return setting("filterChainResolver.globalFilters", text.value === "" ? textAt("null", text.start) : text);
    return hasText(text.value)
      ? setting(`${name.endsWith("Url") ? "shiro" : "filterChainResolver"}.${name}`, text)
      : [];
  });
  const own = named.flatMap(({ name, properties }) =>
    [...properties].flatMap(([property, text]) =>
      ACCESS_PROPERTIES.test(property) && text.value !== UNSET[property] && hasText(text.value)
        ? setting(`${name}.${property}`, text)
        : [],
    ),
  );
  return [...named.map(definition), ...elsewhere, ...shared, ...own];
}

/**
 * A chain can name any Filter bean of the application, so an undefined name is a fault only if it is an obvious typo.
 */
function mayBeBean(name: string, defined: ReadonlySet<string>): boolean {
  if (STOCK_NAMES.has(name) || !/^[\w$-]+$/.test(name)) return false;
  const meant = probablyMeant(name, new Set([...STOCK_NAMES, ...defined]));
  const letters = (text: string) => [...text.toLowerCase()].sort().join("");
  const isSlip = meant !== undefined && (letters(meant) === letters(name) || editDistance(meant, name) <= 1);
  return !isSlip || /\d$/.test(name);
}
