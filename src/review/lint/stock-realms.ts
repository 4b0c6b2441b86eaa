// The realms of Shiro's own classes. Only for those do we know what each setting does, and which are needed.

import { ifKnown } from "../../base/answer.js";
import { Bean } from "../../engine/config/bean.js";
import type { RealmConfig } from "../../engine/config/model.js";
import { subjectOf } from "../../engine/config/wiring.js";
import type { Entry } from "../../engine/ini/entry.js";
import type { LintedFile } from "./linted-file.js";
import { hasPlaceholder } from "./placeholders.js";

export interface StockRealm {
  readonly realm: RealmConfig;
  readonly bean: Bean;
}

export interface WrittenText {
  readonly text: string;
  readonly at: Entry;
}

/** The realms of these classes that Shiro asks. */
export function stockRealms(file: LintedFile, ...types: string[]): StockRealm[] {
  return file.engine().activeRealms.flatMap((realm) => {
    const bean = file.beanOf(realm);
    return bean && types.some((type) => bean.is(type)) ? [{ realm, bean }] : [];
  });
}

export function checksLogins(file: LintedFile, realm: RealmConfig): boolean {
  return ifKnown(file.config.authenticating)?.includes(realm) ?? false;
}

/** The text that a line gives a property, if we know what it will be. */
export function writtenText(bean: Bean | undefined, property: string): WrittenText | undefined {
  const { value, at } = bean?.get(property) ?? {};
  return at && typeof value === "string" && !hasPlaceholder(value) ? { text: value, at } : undefined;
}

export function isUnset(bean: Bean, property: string): boolean {
  const { value } = bean.get(property);
  return value === null || value === "";
}

/** False if a line about the bean has a fault, or if a bean of the application holds it and so may set more on it. */
export function isFullySet(file: LintedFile, bean: Bean): boolean {
  const [name] = bean.name.split(".");
  const holds = (other: Bean) =>
    other.propertiesSet().some((property) => [other.get(property).value].flat().includes(bean));
  return !file.faultyKeys().some((key) => subjectOf(key).name === name) && !file.openBeans().some(holds);
}

/** Every bean, with those that Shiro makes as parts of others. */
export function allBeans(file: LintedFile): Set<Bean> {
  const beans = new Set(file.beans.values());
  for (const bean of beans) {
    for (const property of bean.propertiesHeld()) {
      const { value } = bean.get(property);
      if (value instanceof Bean) beans.add(value);
    }
  }
  return beans;
}
