import { Doubt, doubt, type OrUnknown, type Position } from "../../base/answer.js";
import type { Entry } from "../ini/entry.js";
import type { GrantSyntax } from "../permissions/wildcard.js";
import { STOCK_PREFIX, type StockClass, stockClass } from "./catalogue.js";
import type { FilterKind } from "./filter-kinds.js";
import type { ProductClass } from "./product-class.js";
import type { ShiroVersion } from "./versions.js";

export type Value = null | string | number | boolean | Buffer | Bean | Doubt | Value[] | Map<Value, Value>;

/** A property's value, and the line that set it. A default has no line. */
export interface Setting<T = Value> {
  readonly value: T;
  readonly at?: Entry | undefined;
}

export interface BeanOrigin {
  readonly name: string;
  readonly className: string;
  readonly version: ShiroVersion;
  /** Absent for a built-in bean. */
  readonly at?: Position | undefined;
  /** Absent for a class that we cannot see into. */
  readonly stock?: StockClass | undefined;
  /**
   * Set for an application's filter that is known to us or has a stand-in. It has the properties of `stock`, and may
   * have others.
   */
  readonly actsAs?: FilterKind | undefined;
  /** Set for a class of the product that embeds Shiro. `stock` then lists its properties. */
  readonly ofProduct?: ProductClass<Bean> | undefined;
  /** For the object that a factory makes, as by a look-up in JNDI. */
  readonly factory?: Bean | undefined;
}

/** An object of [main], as data: its class and what has been set on it. */
export class Bean {
  readonly origin: BeanOrigin;
  /**
   * The types of the properties that this bean was assigned to. For an application's bean, they are the only evidence
   * of its type.
   */
  readonly usedAs = new Set<string>();
  /** For a realm, the value of {@link grantSyntax} each time Shiro initialised it, which is when it parses its grants. */
  readonly syntaxAtInit: OrUnknown<GrantSyntax>[] = [];
  /**
   * The lines that reach this bean, but whose effect on it we cannot follow, by the rest of their key. An example is
   * `pool.size` for `realm.pool.size = 5`, where `realm` is of an application's class.
   */
  readonly unfollowedLines = new Map<string, Entry>();
  readonly #settings = new Map<string, Setting>();

  constructor(origin: BeanOrigin) {
    this.origin = origin;
  }

  /** A bean that Shiro makes by itself, if this version has the class. */
  static builtIn(name: string, stockName: string, version: ShiroVersion): Bean | undefined {
    const stock = stockClass(stockName, version);
    return stock && new Bean({ name, className: STOCK_PREFIX + stockName, version, stock });
  }

  get name(): string {
    return this.origin.name;
  }

  get stock(): StockClass | undefined {
    return this.origin.stock;
  }

  /** Whether it may have properties that we do not know. */
  get open(): boolean {
    const { stock, actsAs, ofProduct } = this.origin;
    return ofProduct ? ofProduct.hasMoreProperties === true : !stock || actsAs !== undefined;
  }

  is(type: string): boolean {
    return this.stock?.is.has(type) ?? false;
  }

  has(property: string): boolean {
    return this.stock?.properties.has(property) ?? false;
  }

  /** Whether a product's class has its own version of the property, to which Shiro's checks do not apply. */
  overrides(property: string): boolean {
    return Object.hasOwn(this.origin.ofProduct?.properties ?? {}, property);
  }

  get(property: string): Setting {
    const setting = this.#settings.get(property);
    if (setting) return setting;
    const known = this.stock?.properties.get(property);
    if (known?.defaultClass === undefined) return { value: known?.default ?? null };
    const value = Bean.builtIn(`${this.name}.${property}`, known.defaultClass, this.origin.version) ?? null;
    this.set(property, { value });
    return { value };
  }

  set(property: string, setting: Setting): void {
    this.#settings.set(property, setting);
  }

  /** The names of all properties that hold a value of their own, whether a line set it or Shiro did. */
  propertiesHeld(): string[] {
    return [...this.#settings.keys()];
  }

  /** The names of the properties that the file sets explicitly. */
  propertiesSet(): string[] {
    return [...this.#settings].flatMap(([name, { at }]) => (at ? name : []));
  }

  initialise(): void {
    if (this.is("Realm")) this.syntaxAtInit.push(this.grantSyntax);
  }

  /** For a realm, how its permission resolver reads a permission. */
  get grantSyntax(): OrUnknown<GrantSyntax> {
    const { value } = this.get("permissionResolver");
    const patterns = value instanceof Bean ? value.origin.ofProduct?.namePatterns : undefined;
    const resolver = patterns && value instanceof Bean ? value : stockBean(value);
    const keepsCase = resolver instanceof Bean ? resolver.flag("caseSensitive") : (resolver ?? false);
    return keepsCase instanceof Doubt ? keepsCase : { keepsCase, patterns };
  }

  text(property: string): OrUnknown<string | null> {
    const { value } = this.get(property);
    return value instanceof Doubt || typeof value === "string" ? value : null;
  }

  flag(property: string, unset = false): OrUnknown<boolean> {
    const { value } = this.get(property);
    return value instanceof Doubt || typeof value === "boolean" ? value : unset;
  }

  number(property: string): OrUnknown<number> {
    const { value } = this.get(property);
    return value instanceof Doubt || typeof value === "number" ? value : 0;
  }

  /** The stock bean that a property holds. An application's own bean is unknown, since it may do anything. */
  part(property: string): OrUnknown<Bean | null> {
    return stockBean(this.get(property).value);
  }

  /** The `Doubt` to return when an answer depends on what this bean does. */
  get unseen(): Doubt {
    const { name, className, at } = this.origin;
    return doubt("unknown-class", `${name} is ${className}, and we cannot see what that does`, at);
  }
}

export function stockBean(value: Value): OrUnknown<Bean | null> {
  if (value instanceof Bean) {
    const { stock, ofProduct } = value.origin;
    return stock && (!ofProduct || ofProduct.isLikeSuperclass) ? value : value.unseen;
  }
  return value instanceof Doubt ? value : null;
}
