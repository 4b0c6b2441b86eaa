import type { Diagnostics } from "../../base/diagnostics.js";
import { parseChain } from "../../engine/config/chain-syntax.js";
import { BUILT_IN_FILTERS } from "../../engine/config/filter-kinds.js";
import { propertyPairs } from "../../engine/ini/properties.js";
import type { SpringChains } from "./chains.js";
import { FACTORY_SETTINGS } from "./chains.js";
import type { SourceText, Text } from "./text.js";
import { textAt } from "./text.js";

/** `pattern=chain` lines, in the order of the file, with Spring Boot's `shiro.loginUrl` and its like. */
export function chainsOfProperties(source: SourceText, diagnostics: Diagnostics): SpringChains | undefined {
  const pairs = propertyPairs(source.text, source.file, diagnostics);
  const isChain = (value: string) => Object.hasOwn(BUILT_IN_FILTERS, parseChain(value)[0]?.name ?? "");
  // A rule that lacks its slash is still a rule, and must be found to be reported.
  const rules = pairs.filter(({ key, value }) => key.startsWith("/") || (/[/*]/.test(key) && isChain(value)));
  if (rules.length === 0) return undefined;
  const valueText = ({ value, range }: (typeof pairs)[number]): Text => ({
    value,
    start: range[2],
    offsets: Array.from({ length: value.length }, (_, i) => range[2] + i),
  });
  const settings = new Map(
    FACTORY_SETTINGS.flatMap((name) =>
      pairs.filter(({ key }) => key === `shiro.${name}`).map((pair) => [name, valueText(pair)] as const),
    ),
  );
  return {
    puts: rules.map((pair) => ({
      pattern: textAt(pair.key, pair.range[0]),
      chain: valueText(pair),
      conditional: false,
    })),
    filters: [],
    settings,
    urlsElsewhere: !settings.has("loginUrl"),
  };
}
