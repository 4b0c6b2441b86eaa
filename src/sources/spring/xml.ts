import type { Diagnostics } from "../../base/diagnostics.js";
import { probablyMeant } from "../../base/suggest.js";
import { STOCK_PREFIX, simpleName } from "../../engine/config/catalogue.js";
import { parseChain } from "../../engine/config/chain-syntax.js";
import type { Environment } from "../../engine/config/context.js";
import { BUILT_IN_FILTERS } from "../../engine/config/filter-kinds.js";
import type { SpringChains, SpringFilter } from "./chains.js";
import { computedPut, FACTORY_SETTINGS, type Put, putsOfDefinitions } from "./chains.js";
import type { SourceText, Text } from "./text.js";
import { fillPlaceholders, HOLE, joinTexts, textAt } from "./text.js";
import type { XmlElement } from "./xml-tree.js";
import { parseXml } from "./xml-tree.js";

/**
 * What a property or entry holds: text, or the element that defines its value. An unresolved reference becomes a
 * `HOLE`.
 */
type XmlValue = Text | XmlElement;

const isText = (value: XmlValue): value is Text => "offsets" in value;
/** A depth limit, because references can be circular. */
const MAX_DEPTH = 20;

export function chainsOfXml(source: SourceText, diagnostics: Diagnostics, env: Environment): SpringChains | undefined {
  const beans = new XmlBeans(parseXml(source), env);
  const chainProperties = ["filterChainDefinitions", "filterChainDefinitionMap"];
  const candidates = beans.all.filter(
    (bean) => bean.name === "bean" && bean.attributes.get("abstract")?.value !== "true",
  );
  const isFactory = (bean: XmlElement) =>
    /ShiroFilterFactory/.test(beans.classOf(bean) ?? "") ||
    (beans.properties(bean).has("securityManager") && chainProperties.some((name) => beans.properties(bean).has(name)));
  const [factory, another] = candidates.filter(isFactory);
  if (!factory) return undefined;

  const properties = beans.properties(factory);
  const [name, chains] = [...properties].findLast(([key]) => chainProperties.includes(key)) ?? [];
  const map = chains && name === "filterChainDefinitionMap" ? beans.entries(chains) : undefined;
  let own: Put[] = [];
  if (map) own = map.entries.map(([pattern, chain]) => ({ pattern, chain: beans.text(chain), conditional: false }));
  else if (chains) own = putsOfDefinitions(beans.text(chains), source, diagnostics);
  // Which of two factories is in use is decided elsewhere, and a subclass can add rules of its own.
  const isSubclass = !beans.classOf(factory)?.startsWith(STOCK_PREFIX);
  const puts = [
    ...(another ? [computedPut(another.start)] : []),
    ...own,
    ...(isSubclass ? [computedPut(factory.start)] : []),
  ];

  const filterOf = (filterName: string, bean: XmlValue): SpringFilter => {
    if (isText(bean) || bean.name !== "bean")
      return { name: filterName, className: undefined, start: bean.start, properties: new Map() };
    const texts = [...beans.properties(bean)].map(([key, value]) => [key, beans.text(value)] as const);
    return { name: filterName, className: beans.classOf(bean), start: bean.start, properties: new Map(texts) };
  };
  const listed = properties.has("filters") ? beans.entries(properties.get("filters") as XmlValue).entries : [];
  // Shiro also takes each Filter bean under its own name.
  const used = new Set(own.flatMap(({ chain }) => parseChain(chain.value).map((item) => item.name)));
  const byOwnName = [...beans.byName].filter(([key, bean]) =>
    used.has(key)
      ? !beans.classOf(bean)?.startsWith("java.")
      : Object.hasOwn(BUILT_IN_FILTERS, key) && /Filter/.test(beans.classOf(bean) ?? ""),
  );
  const filters = new Map(
    [
      ...byOwnName.map(([key, bean]) => filterOf(key, bean)),
      ...listed.map(([key, bean]) => filterOf(key.value, bean)),
    ].map((filter) => [filter.name, filter]),
  );
  const settings = FACTORY_SETTINGS.flatMap((key) =>
    properties.has(key) ? [[key, beans.text(properties.get(key) as XmlValue)] as const] : [],
  );
  const names = new Set([...FACTORY_SETTINGS, ...chainProperties, "filters", "securityManager"]);
  for (const [key, { start }] of isSubclass ? [] : properties) {
    const meant = names.has(key) ? undefined : probablyMeant(key, names);
    if (meant)
      diagnostics.fault(
        "unknown-property",
        `the factory has no property ${key}`,
        source.position(start),
        `Did you mean ${meant}?`,
      );
  }
  const parent = factory.attributes.get("parent")?.value;
  const urlsElsewhere = parent !== undefined && !beans.byName.has(parent) && !properties.has("loginUrl");
  return {
    puts,
    filters: [...filters.values()],
    settings: new Map(settings),
    unordered: map?.unordered,
    urlsElsewhere,
  };
}

/** The beans of one file, and Spring's ways to write a value. */
class XmlBeans {
  readonly all: XmlElement[];
  readonly byName = new Map<string, XmlElement>();
  readonly #env: Environment;

  constructor(root: XmlElement, env: Environment) {
    this.#env = env;
    this.all = [root];
    for (const element of this.all) for (const child of element.children) this.all.push(child);
    for (const { attributes, children } of this.all.filter(({ name }) => name === "beans")) {
      const hasFactory = children.some((child) =>
        /ShiroFilterFactory/.test(child.attributes.get("class")?.value ?? ""),
      );
      // A profile may not be active, and a name that two profiles define could refer to either bean.
      const mayBeAbsent = attributes.has("profile") && !hasFactory && children !== root.children[0]?.children;
      for (const element of children) {
        const names = ["id", "name"].flatMap((key) => element.attributes.get(key)?.value.split(/[,;\s]+/) ?? []);
        for (const name of new Set(names))
          this.byName.set(name, mayBeAbsent || this.byName.has(name) ? { ...element, name: "either" } : element);
      }
    }
  }

  classOf(bean: XmlElement): string | undefined {
    const name = this.#lineage(bean)
      .findLast(({ attributes }) => attributes.has("class"))
      ?.attributes.get("class")
      ?.value.trim();
    return name !== undefined && /^[\w.$]+$/.test(name) && !bean.attributes.has("factory-method") ? name : undefined;
  }

  /** A bean's properties, including inherited ones and those in the `p:` namespace. */
  properties(bean: XmlElement): Map<string, XmlValue> {
    return new Map(
      this.#lineage(bean).flatMap(({ children, attributes }) => [
        ...children
          .filter(({ name }) => name === "property")
          .map((property): [string, XmlValue] => [
            // Spring takes the first letter in either case.
            (property.attributes.get("name")?.value ?? "").replace(/^./, (first) => first.toLowerCase()),
            this.#valueIn(property),
          ]),
        ...[...attributes].flatMap(([key, text]): [string, XmlValue][] => {
          const [, name, isReference] = /^p:(.+?)(-ref)?$/.exec(key) ?? [];
          return name
            ? [
                [
                  name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase()),
                  isReference ? this.#named(text) : text,
                ],
              ]
            : [];
        }),
      ]),
    );
  }

  text(value: XmlValue, depth = 0): Text {
    if (isText(value)) return fillPlaceholders(value, this.#env);
    const { name, children, texts, start } = value;
    if (name === "value" || name === "prop") return this.text(joinTexts(texts, start));
    if (name === "null") return textAt("", start);
    const [argument] = children;
    if (depth >= MAX_DEPTH) return textAt(HOLE, start);
    if (name === "list")
      return textAt(children.map((child) => this.text(this.#resolved(child), depth + 1).value).join(", "), start);
    return this.classOf(value) === "java.lang.String" && argument
      ? this.text(this.#valueIn(argument), depth + 1)
      : textAt(HOLE, start);
  }

  entries(map: XmlValue): { entries: [Text, XmlValue][]; unordered?: SpringChains["unordered"] } {
    const hole = textAt(HOLE, map.start);
    if (
      isText(map) ||
      !/^(map|props|properties)$/.test(map.name) ||
      map.attributes.has("location") ||
      map.attributes.get("merge")?.value === "true"
    )
      return { entries: [[hole, hole]] };
    const type =
      map.name === "map" ? simpleName(map.attributes.get("map-class")?.value ?? "LinkedHashMap") : "Properties";
    const entries = map.children
      .filter(({ name }) => name === "entry" || name === "prop")
      .map((entry): [Text, XmlValue] => {
        const inner = entry.children.find(({ name }) => name === "key");
        const key = entry.attributes.get("key") ?? (inner ? this.#valueIn(inner) : textAt(HOLE, entry.start));
        return [this.text(key), entry.name === "prop" ? entry : this.#valueIn(entry)];
      });
    return { entries, unordered: type === "LinkedHashMap" ? undefined : { type, start: map.start } };
  }

  #valueIn({ attributes, children, start }: XmlElement): XmlValue {
    const value = attributes.get("value");
    if (value) return value;
    const reference = attributes.get("ref") ?? attributes.get("value-ref");
    if (reference) return this.#named(reference);
    const child = children.find(({ name }) => name !== "key" && name !== "description" && name !== "meta");
    return child ? this.#resolved(child) : textAt(HOLE, start);
  }

  #resolved(element: XmlElement): XmlValue {
    const name =
      element.name === "ref" ? (element.attributes.get("bean") ?? element.attributes.get("local")) : undefined;
    return name ? this.#named(name) : element;
  }

  #named(name: Text): XmlValue {
    return this.byName.get(name.value) ?? textAt(HOLE, name.start);
  }

  /** The bean and its parent beans, starting with the most distant ancestor. */
  #lineage(bean: XmlElement): XmlElement[] {
    const lineage = [bean];
    for (let parent = bean; lineage.length < MAX_DEPTH; lineage.unshift(parent)) {
      const next = this.byName.get(parent.attributes.get("parent")?.value ?? "");
      if (!next) break;
      parent = next;
    }
    return lineage;
  }
}
