// An application's realms with their directories and data sources, as the [main] of a shiro.ini that holds only them.

import { ifKnown } from "../../../base/answer.js";
import { STOCK_PREFIX, simpleName } from "../../../engine/config/catalogue.js";
import type { Entries, Entry } from "../../../engine/ini/entry.js";
import type { Beans } from "../beans/container.js";
import { type JavaObject, type JavaValue, textOf } from "../java/values.js";
import { computed, entryOf } from "../rule-entries.js";
import { HOLE, type Text, textAt } from "../text.js";
import { classNameOf } from "./filters.js";

export interface NamedRealm {
  readonly name: string;
  readonly realm: JavaObject;
  /** The lines that give it its matcher. Undefined if it has one that we cannot follow. */
  readonly matcherLines: ReadonlyMap<string, Text> | undefined;
}

const DEEPEST = 3;
/** The matcher has lines of its own, and the others decide nothing about who gets in. */
const LEFT_OUT = /^(credentialsMatcher|name)$|[cC]ach(e|ing)/;
const BOOT_DATA_SOURCE = { url: "jdbcUrl", username: "username", password: "password" };

/** Whether it is exactly one of Shiro's classes, whose settings we have all seen. */
export function isStock(object: JavaObject): boolean {
  return object.isNew && !object.declared && classNameOf(object).startsWith(STOCK_PREFIX);
}

export function realmLines(realms: readonly NamedRealm[], manager: JavaObject | undefined, beans: Beans): Entries {
  const lines = new RealmLines(beans);
  for (const { name, realm, matcherLines } of realms) {
    if (isStock(realm)) lines.addObject(name, realm, 0);
    else
      lines.add(
        name,
        textAt(realm.declared ? classNameOf(realm) : `application.${simpleName(realm.type)}`, realm.start),
      );
    if (!matcherLines) lines.addUnseen(`${name}.credentialsMatcher`, realm.start);
    for (const [key, text] of matcherLines ?? []) lines.add(key, text);
  }
  const start = manager?.start ?? realms[0]?.realm.start ?? 0;
  lines.add("securityManager.realms", textAt(realms.map(({ name }) => `$${name}`).join(", "), start));
  for (const part of ["authenticator", "authorizer"]) {
    const given = manager?.properties.get(part);
    const isPlain = given?.kind === "object" && isStock(given) && realms.length === 1;
    if (given && !isPlain) lines.addUnseen(`securityManager.${part}`, given.kind === "object" ? given.start : start);
  }
  return lines.entries;
}

class RealmLines {
  readonly entries = new Map<string, Entry>();
  readonly #beans: Beans;

  constructor(beans: Beans) {
    this.#beans = beans;
  }

  add(key: string, text: Text): void {
    const entry = entryOf(key, text.start, text, this.#beans.machine.offsets);
    const doubt = text.value.includes(HOLE) ? computed(`${simpleName(key)} is set`, entry) : undefined;
    this.entries.set(key, doubt ? { ...entry, doubt } : entry);
  }

  /** Sets a property to an object of a class that we cannot see into. */
  addUnseen(key: string, start: number): void {
    const name = this.#freeName(key);
    this.add(name, textAt(`application.${simpleName(key).replace(/^./, (first) => first.toUpperCase())}`, start));
    this.add(key, textAt(`$${name}`, start));
  }

  addObject(name: string, object: JavaObject, depth: number): void {
    this.add(name, textAt(classNameOf(object), object.start));
    for (const [property, value] of object.ready().properties)
      if (!LEFT_OUT.test(property) && value.kind !== "null")
        this.#set(`${name}.${property}`, value, object.start, depth);
  }

  #set(key: string, value: JavaValue, start: number, depth: number): void {
    if (value.kind !== "object") this.add(key, literal(textOf(value, start)));
    else if (/Map$|^Properties$|^Hashtable$/.test(value.base)) this.add(key, mapText(value));
    else if (value.isNew && !value.declared && depth < DEEPEST) {
      const name = this.#freeName(key);
      this.addObject(name, value, depth + 1);
      this.add(key, textAt(`$${name}`, value.start));
    } else if (key.endsWith(".dataSource")) this.#setDataSource(key, start);
    else this.add(key, textAt(HOLE, value.start));
  }

  /** Spring Boot makes a data source from its settings, unless the application has its own. `[addresses]` can supply another. */
  #setDataSource(key: string, start: number): void {
    const { project, definitions, machine } = this.#beans;
    const name = this.#freeName(key);
    this.add(name, textAt("com.zaxxer.hikari.HikariDataSource", start));
    const isBoots = project.isBoot && definitions.ofType("DataSource").length === 0;
    for (const [setting, property] of Object.entries(BOOT_DATA_SOURCE)) {
      const found = project.settings.get(`spring.datasource.${setting}`);
      const { value, at } = ifKnown(found) ?? {};
      if (isBoots && at && typeof value === "string")
        this.add(`${name}.${property}`, literal(textAt(value, machine.offsets.mark(at))));
      else if (isBoots ? found : setting === "url") this.add(`${name}.${property}`, textAt(HOLE, start));
    }
    this.add(key, textAt(`$${name}`, start));
  }

  #freeName(key: string): string {
    let name = simpleName(key);
    for (let count = 2; this.entries.has(name); count++) name = `${simpleName(key)}${count}`;
    return name;
  }
}

/** A value that [main] must not take for a reference. */
function literal({ value, start }: Text): Text {
  return textAt(value.replace(/^\$/, "\\$"), start);
}

/** Unknown if an entry is, or if [main] cannot spell it. */
function mapText({ entries, start, hasEscaped }: JavaObject): Text {
  const pairs = entries.map(({ key, value, conditional }) => {
    const parts = [key.value, textOf(value, start).value];
    return conditional || parts.some((part) => /["\\]/.test(part)) ? HOLE : parts.map((part) => `"${part}"`).join(":");
  });
  return textAt(hasEscaped ? HOLE : pairs.join(", "), start);
}
