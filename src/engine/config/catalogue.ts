// Shiro's bean classes, as reflection on each version shows them. Names are relative to org.apache.shiro,
// types go by their simple names, and `in` lists the major versions that have a class or property.
import { getOrCreate, once } from "../../base/lazy.js";
import catalogue from "./catalogue.json" with { type: "json" };
import { type ShiroVersion, VERSIONS } from "./versions.js";

export interface Property {
  readonly name: string;
  readonly type: string;
  readonly readOnly?: boolean;
  readonly default?: string | number | boolean | string[];
  /** The class of the bean that the property holds until it is set. */
  readonly defaultClass?: string;
  /** For an enum. */
  readonly values?: readonly string[];
  readonly in?: string;
}

export interface StockClass {
  /** Relative to {@link STOCK_PREFIX}. */
  readonly name: string;
  /** Its own simple name, and those of the supertypes that matter. */
  readonly is: ReadonlySet<string>;
  readonly properties: ReadonlyMap<string, Property>;
}

interface Catalogue {
  readonly classes: Record<string, { in: string; is: string[]; properties: Property[] }>;
  /** The classes of add-on modules, whose properties are not listed. */
  readonly optional: Record<string, string>;
}

export const STOCK_PREFIX = "org.apache.shiro.";

const { classes, optional }: Catalogue = catalogue;
const cache = new Map<string, StockClass>();

export function simpleName(className: string): string {
  return className.slice(Math.max(className.lastIndexOf("."), className.lastIndexOf("$")) + 1);
}

export function stockClass(name: string, version: ShiroVersion): StockClass | undefined {
  const row = Object.hasOwn(classes, name) ? classes[name] : undefined;
  if (!row?.in.includes(`${version}`)) return undefined;
  return getOrCreate(cache, `${version}${name}`, () => ({
    name,
    is: new Set([simpleName(name), ...row.is]),
    properties: new Map(row.properties.filter((p) => p.in?.includes(`${version}`) ?? true).map((p) => [p.name, p])),
  }));
}

export function isAddOnClass(name: string, version: ShiroVersion): boolean {
  return Object.hasOwn(optional, name) && (optional[name] as string).includes(`${version}`);
}

export function classNames(version: ShiroVersion): string[] {
  const all = [...Object.keys(classes), ...Object.keys(optional)];
  return all.filter((name) => versionsWithClass(name).includes(version));
}

export function versionsWithClass(name: string): ShiroVersion[] {
  return VERSIONS.filter((version) => stockClass(name, version) || isAddOnClass(name, version));
}

export function versionsWithProperty(className: string, property: string): ShiroVersion[] {
  return VERSIONS.filter((version) => stockClass(className, version)?.properties.has(property));
}

/** The names of all properties of all stock classes. */
export const propertyNames = once(
  () => new Set(Object.values(classes).flatMap((row) => row.properties.map((property) => property.name))),
);
