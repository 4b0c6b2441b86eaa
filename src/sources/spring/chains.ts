// What each Spring reader returns: the settings of a ShiroFilterFactoryBean. Positions are numbers of `Offsets`.

import type { Position } from "../../base/answer.js";
import type { Diagnostics } from "../../base/diagnostics.js";
import { parseDecoded, type SpringFacts } from "../../engine/ini/document.js";
import { valuePosition } from "../../engine/ini/entry.js";
import type { Section } from "../../engine/ini/section.js";
import type { Offsets } from "./offsets.js";
import type { Text } from "./text.js";
import { HOLE, replaceIn, textAt } from "./text.js";

/** One rule being put in the map. */
export interface Put {
  readonly pattern: Text;
  readonly chain: Text;
  /** Whether the rule is added only under some condition. */
  readonly conditional: boolean;
  /** Set when that is because code rebuilds the chains at this place. */
  readonly rebuiltAt?: number | undefined;
  /** Set when only other rules pass through a collection that has no order. */
  readonly keepsPlace?: boolean | undefined;
  /** For a chain that is computed, the chains that it is chosen from, if we know them all. */
  readonly choices?: readonly Text[] | undefined;
  /** Set when it stands for something else than rules that are computed, such as a second factory. */
  readonly cause?: { readonly message: string; readonly remedy: string } | undefined;
}

export interface SpringFilter {
  readonly name: string;
  /** Undefined where we cannot tell. */
  readonly className: string | undefined;
  readonly start: number;
  readonly properties: ReadonlyMap<string, Text>;
  /** Where it is made a Spring bean that the servlet container runs too. */
  readonly beanStart?: number | undefined;
}

export interface SpringChains {
  readonly puts: readonly Put[];
  readonly filters: readonly SpringFilter[];
  /** By the factory's property, such as `loginUrl`. */
  readonly settings: ReadonlyMap<string, Text>;
  /** The map that does not keep the order of its entries, if the rules pass through one. */
  readonly unordered?: { readonly type: string; readonly start: number } | undefined;
  /** Set when the factory is configured elsewhere, so that its URLs are taken to be the defaults. */
  readonly urlsElsewhere?: boolean;
  /** The lines of [main] for the realms, sessions and cookies. */
  readonly main?: ReadonlyMap<string, Text> | undefined;
  readonly facts?: Pick<SpringFacts, "passwords" | "mapping" | "dropped" | "realmLines" | "isWhole">;
}

export const FACTORY_SETTINGS = [
  "loginUrl",
  "successUrl",
  "unauthorizedUrl",
  "caseInsensitive",
  "allowAccessByDefault",
  "globalFilters",
];

/** A placeholder for any number of unknown rules, with any patterns. */
export function computedPut(start: number, cause?: Put["cause"]): Put {
  return { pattern: textAt(HOLE, start), chain: textAt(HOLE, start), conditional: true, cause };
}

/** `filterChainDefinitions`, which Shiro reads as an INI file: its [urls], or else the lines before any header. */
export function putsOfDefinitions(written: Text, offsets: Offsets, diagnostics: Diagnostics): Put[] {
  const sections = sectionsOf(written, offsets, diagnostics);
  return sections.get("urls") ?? sections.get("") ?? [];
}

/** The lines of a text in the INI format, by their section. */
export function sectionsOf(written: Text, offsets: Offsets, diagnostics: Diagnostics): Map<string, Put[]> {
  // A computed part that stands alone on its line may expand to any number of rules.
  const text = replaceIn(written, /^[^\S\r\n]*[^\s=:#;]*\ue000[^\s=:]*[^\S\r\n]*$/gm, () => `${HOLE} = ${HOLE}`);
  const lineStarts = [0, ...Array.from(text.value.matchAll(/\r\n?|\n/g), ({ index, 0: end }) => index + end.length)];
  const offsetOf = ({ line = 1, column = 1 }: Partial<Position>) =>
    text.offsets[(lineStarts[line - 1] ?? 0) + column - 1] ?? text.start;
  const { sections, diagnostics: found } = parseDecoded(
    { text: text.value, encoding: "utf-8", byteOrderMark: false },
    offsets.position(text.start).file,
  );
  for (const [reasons, note] of [
    [found.faults, "fault"],
    [found.warnings, "warn"],
  ] as const) {
    for (const { code, message, remedy, ...at } of reasons)
      if (code !== "repeated-key") diagnostics[note](code, message, offsets.position(offsetOf(at)), remedy);
  }
  const putsIn = ({ entries, overridden = [] }: Section) =>
    [...overridden, ...entries.values()]
      .sort((a, b) => a.line - b.line)
      .map((entry) => ({
        pattern: textAt(entry.key, offsetOf(entry)),
        chain: {
          value: entry.value,
          start: offsetOf(valuePosition(entry)),
          offsets: Array.from({ length: entry.value.length }, (_, i) => offsetOf(valuePosition(entry, i))),
        },
        conditional: false,
      }));
  return new Map([...sections].map(([name, section]) => [name, putsIn(section)]));
}
