import type { Diagnostics } from "../../../base/diagnostics.js";
import { failure } from "../../../base/errors.js";
import { simpleName } from "../../../engine/config/catalogue.js";
import { parseChain } from "../../../engine/config/chain-syntax.js";
import type { Environment } from "../../../engine/config/context.js";
import { BUILT_IN_FILTERS } from "../../../engine/config/filter-kinds.js";
import type { Put, SpringChains, SpringFilter } from "../chains.js";
import { computedPut, FACTORY_SETTINGS, putsOfDefinitions } from "../chains.js";
import type { SourceText } from "../text.js";
import { Interpreter } from "./interpreter.js";
import { Members } from "./members.js";
import type { JavaNode } from "./syntax.js";
import { enclosing, JavaFile } from "./syntax.js";
import type { JavaObject, JavaValue } from "./values.js";
import { textOf } from "./values.js";

const CONFIGURES =
  /\b(setFilterChainDefinition(s|Map)|getFilterChainDefinitionMap|addPathDefinitions?|getFilterChainMap)\b|FilterFactoryBean\b|ShiroFilterChainDefinition\b/;

export function chainsOfJava(source: SourceText, diagnostics: Diagnostics, env: Environment): SpringChains | undefined {
  if (!CONFIGURES.test(source.text)) return undefined;
  const java = new JavaFile(source);
  checkSyntax(java);
  const members = new Members(java);
  const interpreter = new Interpreter(java, members, env);
  const { definitions, beans } = runAll(java, members, interpreter);

  const hasChains = ({ properties }: JavaObject) => properties.has("filterChainDefinitionMap");
  const made = interpreter.objects.filter(
    (object) => object.isNew && (hasChains(object) || /ShiroFilterFactoryBean$/.test(object.type)),
  );
  const factories = made.length > 0 ? made : interpreter.objects.filter(hasChains);
  const maps =
    factories.length > 0 ? factories.map(({ properties }) => properties.get("filterChainDefinitionMap")) : definitions;
  if (maps.length === 0) return undefined;
  const [factory] = factories;
  const [map] = maps;

  // With two factories or definitions, the one in use is chosen elsewhere. A subclass can also add rules of its own.
  const another = factories[1] ?? (factory ? undefined : definitions.slice(1).find((other) => other.kind === "object"));
  const isSubclass = factory?.isNew && (factory.overrides || simpleName(factory.type) !== "ShiroFilterFactoryBean");
  const own = map ? putsOf(map, source, diagnostics) : [];
  const puts = [
    ...(another?.kind === "object" ? [computedPut(another.start)] : []),
    ...own,
    ...(isSubclass ? [computedPut(factory.start)] : []),
  ];
  const settings = FACTORY_SETTINGS.flatMap((name) =>
    factory?.properties.has(name) ? [[name, textOf(factory.properties.get(name), factory.start)] as const] : [],
  );
  return {
    puts,
    filters: filtersOf(factory, own, beans, interpreter.objects, java),
    settings: new Map(settings),
    unordered: map?.kind === "object" ? map.unordered : undefined,
    urlsElsewhere: !factory?.isNew && !factory?.properties.has("loginUrl"),
  };
}

/** The parser recovers from a syntax error by guessing, which is not acceptable in code that defines rules. */
function checkSyntax(java: JavaFile): void {
  const matters = (node: JavaNode) => {
    const member = enclosing(node, /^(Method|Field|Constructor)Declaration$|^StaticInitializer$/);
    return !member || CONFIGURES.test(java.text(member)) || /\bput\w*\(|"/.test(java.text(member));
  };
  const error = java.all("⚠").find(matters);
  if (error)
    throw failure(
      "ERR_SHIRO_INPUT",
      "bad-java",
      "cannot read this as Java",
      java.source.position(error.from),
      "Check that the file compiles",
    );
}

/**
 * Runs the code that Spring would run, and then the rest as code that may or may not be called. Returns the chain
 * definitions and the named beans.
 */
function runAll(
  java: JavaFile,
  members: Members,
  interpreter: Interpreter,
): { definitions: JavaValue[]; beans: Map<string, JavaValue> } {
  const { methods } = members;
  const initialisers = [
    ...java.all("StaticInitializer"),
    ...java
      .all("Block")
      .filter(({ parent }) => parent?.name === "ClassBody" && parent.parent?.name !== "ObjectCreationExpression"),
    ...java.all("ConstructorDeclaration"),
  ];
  for (const each of [...initialisers, ...methods.filter((method) => java.annotation(method, /^PostConstruct$/))])
    interpreter.run(each);

  const called = new Set(java.all("MethodName").map((node) => java.text(node)));
  const isBean = (method: JavaNode) => members.beanNames(method).length > 0;
  const isEntry = (method: JavaNode) =>
    isBean(method) || (!called.has(java.nameOf(method)) && CONFIGURES.test(java.text(method)));
  const results = new Map(methods.filter(isEntry).map((method) => [method, interpreter.run(method)]));
  const rest = methods
    .filter((method) => !isEntry(method))
    .sort((a, b) => Number(called.has(java.nameOf(a))) - Number(called.has(java.nameOf(b))));
  for (const method of rest) if (!interpreter.hasRun(method)) results.set(method, interpreter.run(method, false));

  const supplies = (method: JavaNode) =>
    java.typeOf(method).endsWith("ShiroFilterChainDefinition") || java.nameOf(method) === "getFilterChainMap";
  const supplied = [...results].flatMap(([method, result]) =>
    supplies(method) ? [result.kind === "lambda" ? result.call([]) : result] : [],
  );
  const made = interpreter.objects.filter(
    ({ type, isNew }) => isNew && type.endsWith("DefaultShiroFilterChainDefinition"),
  );
  return {
    definitions: [...new Set(supplied.length > 0 ? supplied : made)],
    beans: new Map(
      [...results].flatMap(([method, result]) => members.beanNames(method).map((name) => [name, result] as const)),
    ),
  };
}

function putsOf(map: JavaValue, source: SourceText, diagnostics: Diagnostics): Put[] {
  if (map.kind !== "object") return putsOfDefinitions(textOf(map, 0), source, diagnostics);
  const definitions = map.properties.get("definitions");
  const entries = map.entries.map(({ key, value, conditional }) => ({
    pattern: key,
    chain: textOf(value, key.start),
    conditional,
  }));
  // The interpreter runs a loop's body twice, so remove the duplicate entries.
  const once = [
    ...new Map(
      entries.map((put, i) => [put.conditional ? `${put.pattern.start} ${put.pattern.value}` : i, put]),
    ).values(),
  ];
  return [...(definitions ? putsOf(definitions, source, diagnostics) : []), ...once];
}

function filtersOf(
  factory: JavaObject | undefined,
  puts: readonly Put[],
  beans: ReadonlyMap<string, JavaValue>,
  objects: readonly JavaObject[],
  java: JavaFile,
): SpringFilter[] {
  const map = factory?.properties.get("filters");
  const listed = map?.kind === "object" ? map.entries : [];
  const used = new Set(puts.flatMap(({ chain }) => parseChain(chain.value).map((item) => item.name)));
  // Shiro also takes each Filter bean under its own name.
  const named = [...beans].filter(
    ([name, bean]) =>
      bean.kind === "object" && (Object.hasOwn(BUILT_IN_FILTERS, name) ? /Filter$/.test(bean.type) : used.has(name)),
  );
  // Spring Boot does not auto-register a filter that has its own FilterRegistrationBean. A registration whose filter is
  // unknown may be for any filter.
  const registered = objects
    .filter(({ type, isNew }) => isNew && type.endsWith("FilterRegistrationBean"))
    .map(({ properties }) => properties.get("filter"));
  const isRegistered = (filter: JavaObject) =>
    registered.some(
      (other) =>
        other === filter ||
        (other?.kind === "object" && !other.isNew && /^(|Filter)$/.test(other.type)) ||
        (other?.kind === "object" && !other.isNew && other.type === filter.type),
    );

  const filterOf = (name: string, value: JavaValue, start: number, conditional: boolean): SpringFilter => {
    if (value.kind !== "object") return { name, className: undefined, start, properties: new Map() };
    const isExact = value.isNew && !value.overrides && !conditional;
    // A value that is declared as one of Shiro's classes may still be any subclass.
    const className = value.type === "" || conditional ? undefined : java.qualified(value.type);
    return {
      name,
      className:
        isExact || (className && !/^(org\.apache\.shiro|javax|jakarta)\.|(^|\.)Filter$/.test(className))
          ? className
          : undefined,
      start,
      properties: new Map([...value.properties].map(([property, text]) => [property, textOf(text, start)])),
      beanStart: isRegistered(value) ? undefined : value.beanStart,
    };
  };
  const filters = [
    ...named.map(([name, bean]) => filterOf(name, bean, bean.kind === "object" ? bean.start : 0, false)),
    ...listed.map(({ key, value, conditional }) => filterOf(key.value, value, key.start, conditional)),
  ];
  return [...new Map(filters.map((filter) => [filter.name, filter])).values()];
}
