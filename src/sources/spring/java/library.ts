// What the methods of the JDK, Guava and Shiro do to the values that we follow.

import { getOrCreate } from "../../../base/lazy.js";
import { LIMITS } from "../../../base/limits.js";
import { simpleName } from "../../../engine/config/catalogue.js";
import type { Text } from "../text.js";
import { HOLE, joinTexts, replaceIn, textAt } from "../text.js";
import type { JavaValue, MapEntry, Stretch } from "./values.js";
import { JavaObject, textOf, textValue } from "./values.js";

export interface Call {
  readonly name: string;
  readonly args: readonly JavaValue[];
  /** The source offset of each argument. `start` is that of the call itself. */
  readonly starts: readonly number[];
  readonly start: number;
  readonly stretch: Stretch;
}

const ORDERED = /^(LinkedHashMap|ImmutableMap|LinkedCaseInsensitiveMap|ListOrderedMap|LinkedMap|Section)$/;
const UNORDERED =
  /^(HashMap|Hashtable|ConcurrentHashMap|TreeMap|ConcurrentSkipListMap|WeakHashMap|IdentityHashMap|HashedMap|Properties|Map\.of)$/;
const ONLY_READS = /^(get|is|has|contains|size|toString|equals|hashCode|forEach|stream|length)/;

const unknown = ({ start, stretch }: Call) => new JavaObject("", start, stretch, false);

/**
 * Text from a constant gets the argument's position, because the constant's own position would not lead to the rule.
 */
function argumentText({ args, starts, start }: Call, index: number): Text {
  const at = starts[index] ?? start;
  const text = textOf(args[index], at);
  return text.start >= at && text.start <= at + 3 ? text : textAt(text.value, at);
}

export function construct(type: string, call: Call): JavaValue {
  const { args, start, stretch } = call;
  const name = type === "Map.of" ? type : simpleName(type);
  const [first] = args;
  if (/^String(Builder|Buffer)?$/.test(name)) {
    return {
      kind: "builder",
      stretch,
      text:
        first && !(first.kind === "text" && /^\d+$/.test(first.text.value)) ? textOf(first, start) : textAt("", start),
    };
  }
  if (/^(Array|Linked)List$/.test(name)) {
    if (first?.kind === "list") return { kind: "list", stretch, items: first.items };
    return { kind: "list", stretch, items: first?.kind === "object" ? undefined : [] };
  }
  const isMap = ORDERED.test(name) || UNORDERED.test(name);
  const made = new JavaObject(type, start, stretch, true);
  if (UNORDERED.test(name)) made.unordered = { type: name, start };
  else if (!isMap && /Map$/.test(name)) made.addAnything(start);
  if (isMap && first?.kind === "object") putAll(made, first, call);
  else if (/FilterRegistrationBean$/.test(name) && first) made.properties.set("filter", first);
  else for (const arg of args) markEscaped(arg, start);
  return made;
}

/** A call on a class. Undefined for one that we do not know. */
export function callStatic(owner: string, call: Call): JavaValue | undefined {
  const { name, args, start, stretch } = call;
  const whole = `${simpleName(owner)}.${name}`;
  const mapOf = (type: string, pairs: readonly Call[]) => {
    const map = construct(type, { ...call, args: [] }) as JavaObject;
    for (const pair of pairs) put(map, pair);
    return map;
  };
  const pairs = Array.from({ length: args.length >> 1 }, (_, i) => ({
    ...call,
    args: args.slice(2 * i),
    starts: call.starts.slice(2 * i),
  }));
  if (
    /^(Arrays.asList|(List|Stream|ImmutableList).of|Lists.newArrayList|Collections.(singletonList|emptyList))$/.test(
      whole,
    )
  ) {
    const [only] = args;
    return args.length === 1 && only?.kind === "list"
      ? only
      : { kind: "list", stretch, items: only?.kind === "object" ? undefined : args };
  }
  if (/^Collections.(unmodifiable|synchronized)(Map|List)$/.test(whole)) return args[0];
  if (whole === "Map.of") return mapOf("Map.of", pairs);
  if (/^(ImmutableMap.(of|builder)|Collections.(singletonMap|emptyMap)|(Map)?.entry)$/.test(whole))
    return mapOf("ImmutableMap", pairs);
  if (/^(Map.(ofEntries|copyOf)|ImmutableMap.copyOf)$/.test(whole)) {
    const map = mapOf(owner.endsWith("ImmutableMap") ? "ImmutableMap" : "Map.of", []);
    for (const arg of args) putAll(map, arg, call);
    return map;
  }
  const guava = /^(?:Maps|CollectionUtils|LinkedHashMap|HashMap)?\.new(\w+Map)(WithExpectedSize)?$/.exec(whole)?.[1];
  if (guava) return construct(guava === "ConcurrentMap" ? "ConcurrentHashMap" : guava, call);
  if (whole === "System.lineSeparator") return textValue(textAt("\n", start));
  if (whole === "String.format") return formatted(textOf(args[0], start), args.slice(1));
  if (whole === "String.join") {
    const [separator, first] = args;
    const items = first?.kind === "list" ? (first.items ?? [unknown(call)]) : args.slice(1);
    return textValue(
      joinTexts(
        items.flatMap((item, i) => [...(i > 0 ? [textOf(separator, start)] : []), textOf(item, start)]),
        start,
      ),
    );
  }
  return undefined;
}

function formatted(format: Text, args: readonly JavaValue[]): JavaValue {
  const rest = [...args];
  return textValue(
    replaceIn(format, /%[^a-zA-Z%]*./g, ([code]) => {
      if (code === "%n") return "\n";
      if (code === "%%") return "%";
      return code === "%s" ? textOf(rest.shift(), 0).value : HOLE;
    }),
  );
}

/** A call on a value. Undefined for one that we do not know. */
export function callOn(target: JavaValue, call: Call): JavaValue | undefined {
  const { name, args, start, stretch } = call;
  const [first] = args;
  if (target.kind === "object") return callOnObject(target, call);
  if (target.kind === "lambda") return /^(andThen|compose)$/.test(name) ? undefined : target.call(args);
  if (target.kind === "list") {
    if (name === "forEach" && first?.kind === "lambda" && target.items)
      return target.items.map((item) => first.call([item])).at(-1) ?? target;
    if (!ONLY_READS.test(name))
      target.items =
        name === "add" && args.length === 1 && stretch === target.stretch
          ? target.items && [...target.items, ...args]
          : undefined;
    return name === "add" ? target : undefined;
  }
  if (name === "toString" || name === "intern") return textValue(target.text);
  if (target.kind === "text") {
    if (name === "concat") return textValue(joinTexts([target.text, textOf(first, start)]));
    if (name === "formatted") return formatted(target.text, args);
    return name === "trim" ? textValue(replaceIn(target.text, /^\s+|\s+$/g, () => "")) : undefined;
  }
  if (ONLY_READS.test(name)) return undefined;
  target.text =
    name === "append" ? appended(target.text, textOf(first, start), stretch !== target.stretch) : textAt(HOLE, start);
  return target;
}

/** Text that is appended conditionally becomes a `HOLE`, which keeps its own lines if the text had them. */
export function appended(text: Text, more: Text, conditional: boolean): Text {
  const { value, start } = more;
  return joinTexts(
    [
      text,
      conditional
        ? textAt(`${/^\s*\n/.test(value) ? "\n" : ""}${HOLE}${/\n\s*$/.test(value) ? "\n" : ""}`, start)
        : more,
    ],
    text.start,
  );
}

function callOnObject(target: JavaObject, call: Call): JavaValue | undefined {
  const { name, args, start, stretch } = call;
  const [first] = args;
  const conditional = stretch !== target.stretch;
  const key = first && argumentText(call, 0);
  const has = (entry: MapEntry) => entry.key.value === key?.value;
  const [, accessor, initial = "", rest = ""] = /^(set|get)([A-Z])(\w*)$/.exec(name) ?? [];
  const property = initial.toLowerCase() + rest;

  if ((name === "put" || name === "addPathDefinition") && args.length === 2) put(target, call);
  else if ((name === "putAll" || name === "addPathDefinitions") && first) putAll(target, first, call);
  else if (name === "putIfAbsent") {
    if (!target.entries.some((entry) => has(entry) && !entry.conditional)) put(target, call);
  } else if (/^(remove|clear)$/.test(name) && !conditional && !key?.value.includes(HOLE) && args.length < 2) {
    target.entries = target.entries.filter((entry) => key && !has(entry));
  } else if (/^(remove|clear|replace|compute|merge|retain)/.test(name)) {
    const affected = (entry: MapEntry) => !key || key.value.includes(HOLE) || has(entry);
    target.entries = target.entries.map((entry) => (affected(entry) ? { ...entry, conditional: true } : entry));
    if (key && /^(compute|merge)/.test(name)) target.entries.push({ key, value: unknown(call), conditional: true });
  } else if (accessor === "set" && first && args.length === 1) {
    // Both setters give the factory its map, and the later one wins.
    const stored = property === "filterChainDefinitions" ? "filterChainDefinitionMap" : property;
    const keeps = first.kind === "object" || first.kind === "list" || stored !== property;
    if (conditional) target.properties.set(stored, unknown(call));
    else if (!keeps) target.properties.set(stored, textValue(argumentText(call, 0)));
    else target.properties.set(stored, first.kind === "builder" ? textValue(first.text) : first);
  } else if (accessor === "get" && /^(filters|filterChainDefinitionMap)$/.test(property))
    return mapProperty(target, property, start);
  else if (!/^(getFilterChainMap|build|buildOrThrow|getObject)$/.test(name)) return undefined;
  return target;
}

/** The factory's own map, which can be filled through its getter. */
function mapProperty(factory: JavaObject, property: string, start: number): JavaValue {
  const isKnown = factory.isNew || property === "filters";
  const value = getOrCreate(
    factory.properties,
    property,
    () => new JavaObject("LinkedHashMap", start, factory.stretch, isKnown),
  );
  if (value.kind === "object") return value;
  const map = new JavaObject("LinkedHashMap", start, factory.stretch, true);
  map.properties.set("definitions", value);
  factory.properties.set(property, map);
  return map;
}

function put(map: JavaObject, call: Call): void {
  const value = call.args[1] as JavaValue;
  const stored = value.kind === "object" ? value : textValue(argumentText(call, 1));
  map.entries.push({ key: argumentText(call, 0), value: stored, conditional: call.stretch !== map.stretch });
}

function putAll(map: JavaObject, other: JavaValue, { start, stretch }: Call): void {
  if (other.kind !== "object" || !other.isNew) map.addAnything(start);
  if (other.kind !== "object") return;
  const entries = other.isNew ? other.entries : other.entries.slice(1);
  if (map.entries.length + entries.length > LIMITS.lineBytes) map.addAnything(start);
  else
    map.entries = [
      ...map.entries,
      ...entries.map((entry) => ({ ...entry, conditional: entry.conditional || stretch !== map.stretch })),
    ];
  if (entries.length > 1) map.unordered ??= other.unordered;
}

/** Marks a value as passed to code that we cannot see, which may add to it. */
export function markEscaped(value: JavaValue, start: number): void {
  if (value.kind === "list") value.items = undefined;
  if (value.kind === "builder") value.text = appended(value.text, textAt("\n", start), true);
  if (value.kind !== "object") return;
  value.addAnything(start);
  if (/FactoryBean$/.test(value.type)) markEscaped(mapProperty(value, "filterChainDefinitionMap", start), start);
}
