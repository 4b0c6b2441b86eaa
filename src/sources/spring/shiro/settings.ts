// The security manager's realms, sessions and cookies, as the lines of [main] that do the same.

import { Doubt, doubt, type OrUnknown } from "../../../base/answer.js";
import { classNames, STOCK_PREFIX, simpleName } from "../../../engine/config/catalogue.js";
import type { PasswordFacts } from "../../../engine/ini/document.js";
import type { Entries } from "../../../engine/ini/entry.js";
import type { Beans } from "../beans/container.js";
import { bytesOf } from "../java/library/utilities.js";
import { type JavaObject, type JavaValue, stringAt, textOf, valuesOf } from "../java/values.js";
import { HOLE, textAt } from "../text.js";
import { classNameOf } from "./filters.js";
import { MainLines, partOf } from "./main-lines.js";
import { matcherOf, REMEDY, saltOf } from "./matchers.js";
import { isStock, type NamedRealm, realmLines } from "./realm-lines.js";
import { addRememberMe, addSessions, runKeySetters } from "./sessions.js";

/** The parts of a security manager that are read here, or that decide nothing about who gets in. */
const ACCOUNTED = /^(realms?|sessionManager|rememberMeManager|subjectDAO|cacheManager|eventBus)$/;

export class ManagerSettings extends MainLines {
  /** By the name of each realm in `lines`. */
  readonly passwords = new Map<string, PasswordFacts>();
  readonly realms: OrUnknown<JavaObject[]>;
  readonly #beans: Beans;
  readonly #manager: JavaObject | undefined;
  readonly #named: NamedRealm[] = [];

  /** `starter` is the position of Shiro's starter, if it is in use. `taken` has the names that filters use. */
  constructor(factory: JavaObject | undefined, beans: Beans, starter: number | undefined, taken: Iterable<string>) {
    super(beans, taken);
    const { definitions } = beans;
    this.#beans = beans;
    const isMade = (value: JavaValue | undefined): value is JavaObject => value?.kind === "object" && value.isNew;
    const manager = [factory?.properties.get("securityManager"), beans.only(definitions.ofType("SecurityManager"))]
      .find(isMade)
      ?.ready();
    // A manager that the application does not make itself takes its parts from the beans.
    const part = (name: string, type: string) =>
      manager ? manager.properties.get(name) : beans.only(definitions.ofType(type));
    this.#manager = manager;
    this.realms = this.#realmsOf(manager);
    for (const realm of this.realms instanceof Doubt ? [] : this.realms) this.#addRealm(realm);
    addSessions(this, beans, part("sessionManager", "SessionManager"), manager ? undefined : starter);
    runKeySetters(beans);
    addRememberMe(this, beans, part("rememberMeManager", "RememberMeManager"), manager ? undefined : starter);
    const store = part("subjectDAO", "SubjectDAO");
    const evaluator = store
      ? partOf(store, "sessionStorageEvaluator")
      : part("sessionStorageEvaluator", "SessionStorageEvaluator");
    const stores = partOf(evaluator, "sessionStorageEnabled");
    if (stores)
      this.lines.set(
        "securityManager.subjectDAO.sessionStorageEvaluator.sessionStorageEnabled",
        textOf(stores, manager?.start ?? 0),
      );
    for (const [name, value] of manager?.properties ?? [])
      if (!ACCOUNTED.test(name))
        this.drop(
          `the security manager's ${name} is not read`,
          value.kind === "object" ? value.start : (manager?.start ?? 0),
        );
  }

  /** Undefined if no realm can be read: there are no stand-ins, and none is one of Shiro's own. */
  readonly realmLines = (hasStandIns: boolean): Entries | undefined =>
    this.#named.some(({ realm }) => hasStandIns || isStock(realm))
      ? realmLines(this.#named, this.#manager, this.#beans)
      : undefined;

  #realmsOf(manager: JavaObject | undefined): OrUnknown<JavaObject[]> {
    const beans = this.#beans;
    const given = manager ? (manager.properties.get("realms") ?? manager.properties.get("realm")) : undefined;
    const definitions = given ? [] : beans.definitions.ofType("Realm");
    const single = given ? [given] : definitions.map((one) => beans.get(one));
    const listed = given?.kind === "list" ? valuesOf(given) : single;
    const realms = listed?.filter((realm) => realm.kind === "object").map((realm) => realm.ready());
    if (realms && realms.length > 0 && realms.every(({ type }) => type !== "")) return realms;
    const at = manager && beans.machine.offsets.position(manager.start);
    return doubt("unknown-realm", "we cannot tell which realms the security manager has", at);
  }

  #addRealm(realm: JavaObject): void {
    const className = classNameOf(realm);
    const name = this.freeName(simpleName(className.replace(/\$1$/, "Realm")));
    const matcher = matcherOf(realm, this.#beans);
    const salt = saltOf(realm, this.#beans);
    const before = new Map(this.lines);
    // One of Shiro's own realms would need its data source or directory too, which only `realmLines` has.
    this.lines.set(
      name,
      textAt(
        className.startsWith(STOCK_PREFIX) || !realm.isNew ? `application.${simpleName(className)}` : className,
        realm.start,
      ),
    );
    const unknown = matcher instanceof Doubt ? matcher : this.#addMatcher(`${name}.credentialsMatcher`, matcher);
    if (unknown) for (const key of this.lines.keys()) if (!before.has(key)) this.lines.delete(key);
    if (unknown && realm.properties.has("credentialsMatcher"))
      this.dropped.push({ ...unknown.reason, remedy: undefined });
    if (!unknown && salt === undefined)
      this.drop(
        `we do not have the source of ${simpleName(className)}, and so do not know whether it adds a salt`,
        realm.start,
        "unknown-salt",
      );
    this.passwords.set(name, { matcher: unknown, salt });
    const matcherLines = new Map([...this.lines].filter(([key]) => key !== name && !before.has(key)));
    const isFollowed = !unknown && (isStock(realm) || salt === "NO_SALT");
    const isUnseen = realm.properties.has("credentialsMatcher") && !isFollowed;
    this.#named.push({ name, realm, matcherLines: isUnseen ? undefined : matcherLines });
  }

  /** Adds the lines that make an object of Shiro's and set `key` to it. Returns the doubt if some part is unknown. */
  #addMatcher(key: string, object: JavaObject, depth = 0): Doubt | undefined {
    const { start, base } = object.ready();
    const [, family, bits] = /^(Md|Sha)(\d+)CredentialsMatcher$/.exec(base) ?? [];
    const properties = new Map(object.properties);
    if (family && !properties.has("hashAlgorithmName"))
      properties.set("hashAlgorithmName", stringAt(`${family === "Md" ? "MD" : "SHA-"}${bits}`, start));
    const stock = classNames(1).find((one) => simpleName(one) === (family ? "HashedCredentialsMatcher" : base));
    const unknown = (what: string) =>
      doubt(
        "unknown-matcher",
        `${what} is not known from the source`,
        this.#beans.machine.offsets.position(start),
        REMEDY,
      );
    if (!stock || !object.isNew || depth > 3 || (depth > 0 && object.declared))
      return unknown(`the ${simpleName(key)}`);
    const name = this.freeName(simpleName(key));
    this.lines.set(name, textAt(STOCK_PREFIX + stock, start));
    for (const [property, value] of properties) {
      const bytes = property === "privateSalt" ? bytesOf(value) : undefined;
      const text = bytes ? textAt(bytes.toString("base64"), start) : textOf(value, start);
      if (property === "hashSalted") continue;
      if (!this.has(stock, property) || (value.kind !== "object" && text.value.includes(HOLE)))
        return unknown(`the matcher's ${property}`);
      const inner =
        value.kind === "object"
          ? this.#addMatcher(`${name}.${property}`, value, depth + 1)
          : void this.set(`${name}.${property}`, text);
      if (inner) return inner;
    }
    this.lines.set(key, textAt(`$${name}`, start));
    return undefined;
  }
}
