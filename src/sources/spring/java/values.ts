// What a Java expression is known to be, without running the application.

import type { SpringChains } from "../chains.js";
import type { Text } from "../text.js";
import { HOLE, textAt } from "../text.js";

/**
 * Identifies a stretch of code that runs once from start to end, if at all. A change to a value that was created in
 * another stretch is treated as conditional.
 */
export type Stretch = symbol;

export type JavaValue =
  | { readonly kind: "text"; readonly text: Text }
  | { readonly kind: "list"; items: readonly JavaValue[] | undefined; readonly stretch: Stretch }
  | { readonly kind: "builder"; text: Text; readonly stretch: Stretch }
  | { readonly kind: "lambda"; call(args: readonly JavaValue[]): JavaValue }
  | JavaObject;

export interface MapEntry {
  readonly key: Text;
  readonly value: JavaValue;
  readonly conditional: boolean;
}

/** Any object. How the code uses it determines whether it is a map, a factory or a filter. */
export class JavaObject {
  readonly kind = "object";
  /** As written. Empty for one that comes from code that we cannot see. */
  type: string;
  readonly start: number;
  readonly stretch: Stretch;
  /** Whether we saw it being made, and so know all that is in it. */
  readonly isNew: boolean;
  /** Whether it is of an anonymous class with methods of its own. */
  overrides = false;
  entries: MapEntry[];
  unordered: SpringChains["unordered"];
  /** What its setters were given, by property. */
  readonly properties = new Map<string, JavaValue>();
  /** Where it is made a Spring bean. */
  beanStart: number | undefined;

  constructor(type: string, start: number, stretch: Stretch, isNew: boolean) {
    this.type = type;
    this.start = start;
    this.stretch = stretch;
    this.isNew = isNew;
    this.entries = [];
    if (!isNew) this.addAnything(start);
  }

  addAnything(start: number): void {
    const hole = textAt(HOLE, start);
    // Unknown entries go last: loading an ini file into the map, for example, could not put its rules anywhere else.
    if (this.entries.at(-1)?.key.value !== HOLE)
      this.entries.push({ key: hole, value: textValue(hole), conditional: true });
  }
}

export function textValue(text: Text): JavaValue {
  return { kind: "text", text };
}

/** `start` is the position to use when the value is not known text. */
export function textOf(value: JavaValue | undefined, start: number): Text {
  if (value?.kind === "text" || value?.kind === "builder") return value.text;
  const items = value?.kind === "list" ? value.items : undefined;
  return textAt(items ? items.map((item) => textOf(item, start).value).join(", ") : HOLE, start);
}
