// How a realm reaches its directory, read from its context factory.

import { doubt, type Position } from "../../base/answer.js";
import { known } from "../../base/errors.js";
import { hasText, parseInteger } from "../../base/java.js";
import { Bean } from "../../engine/config/bean.js";
import type { LoadContext } from "../../engine/config/context.js";
import { JAVA_LDAP_PROVIDER, JNDI_PROPERTIES } from "../../engine/config/setters.js";
import { replacedAddress, serverSettings } from "../server-sections.js";
import { type DirectoryUrl, directoryUrls } from "./urls.js";

/** A text, and the line to change. For a default, that is the line that defines the bean. */
export interface Written<T = string | null> {
  readonly value: T;
  readonly at: Position | undefined;
}

/** With `none`, Java binds anonymously whatever name and password it is given. */
export type Mechanism = "simple" | "none";

export interface DirectorySettings {
  /** The bean that has these settings, as the start of a key in [main]. */
  readonly owner: string;
  readonly urls: readonly DirectoryUrl[];
  readonly mechanism: Written<Mechanism>;
  readonly systemMechanism: Written<Mechanism>;
  /** As it is sent. Null for anonymous searches. */
  readonly systemUsername: Written;
  readonly systemPassword: Written;
  /** What Shiro 1's older factory appends to every name that it is given as a `String`. */
  readonly suffix: string;
  readonly referral: Written<"follow" | "ignore" | "throw">;
  readonly derefAliases: "always" | "never" | "find" | "search";
  readonly connectTimeoutMs: number;
  readonly readTimeoutMs: number;
  readAuthority(): string | undefined;
}

const ALIASES = { always: "always", never: "never", finding: "find", searching: "search" } as const;
/** The keys of `environment` that change what Java sends in ways that we do not reproduce. */
const UNFOLLOWED = ["java.naming.ldap.factory.socket", "java.naming.ldap.control.connect"];

/** A property of a bean. Throws `ERR_SHIRO_UNKNOWN` if its value is unknown. */
export function written(bean: Bean, property: string): Written {
  return { value: known(bean.text(property)), at: bean.get(property).at ?? bean.origin.at };
}

/**
 * The settings of `factory`, which is a `JndiLdapContextFactory`, a subclass of it, or Shiro 1's
 * `DefaultLdapContextFactory`. It is the realm itself where that makes a factory from its own properties.
 * Throws `ERR_SHIRO_UNKNOWN` for a setting that we cannot reproduce.
 */
export function directorySettings(realm: Bean, factory: Bean, context: LoadContext): DirectorySettings {
  const isOlder = factory === realm ? context.traits.ldap.hasOlderFactory : factory.is("DefaultLdapContextFactory");
  const property = (name: string): Written => {
    const { value, at } = written(factory, name);
    return { value, at: at ?? realm.origin.at };
  };
  const entry = environmentOf(factory, isOlder, property);
  checkEnvironment(factory, entry);

  const url = entry("java.naming.provider.url");
  const beans = [realm.name, factory.name];
  if (url.value === null && !replacedAddress(beans, context)) {
    const remedy = `Set ${factory.name}.url. If the application sets it, give it in .shirorc: [addresses] ${realm.name} = ldaps://HOST`;
    known(doubt("bad-ldap-url", `${realm.name} has no URL, so every login fails`, realm.origin.at, remedy));
  }
  const forcesTls = entry("java.naming.security.protocol").value === "ssl";
  const { timeoutMs, readAuthority } = serverSettings(context.rc);
  const timeout = (key: string) => {
    const own =
      parseInteger(entry(key).value ?? "0") ?? refuse(entry(key), `${key} is no number`, "Write milliseconds");
    return own > 0 ? Math.min(own, timeoutMs) : timeoutMs;
  };
  const mechanism = mechanismOf(entry("java.naming.security.authentication"));
  const suffix = (isOlder && property("principalSuffix").value) || "";
  const orEntry = (own: Written, key: string) => (own.value === null && entry(key).value !== null ? entry(key) : own);
  const { value: name, at } = property("systemUsername");
  return {
    owner: factory.name,
    urls: directoryUrls({ text: url.value ?? "", at: url.at, beans, forcesTls }, context),
    mechanism,
    systemMechanism: mechanism,
    systemUsername: orEntry({ value: name === null ? null : name + suffix, at }, "java.naming.security.principal"),
    systemPassword: orEntry(property("systemPassword"), "java.naming.security.credentials"),
    suffix,
    referral: referralOf(entry("java.naming.referral"), factory === realm || isOlder),
    derefAliases: aliasesOf(entry("java.naming.ldap.derefAliases")),
    connectTimeoutMs: timeout("com.sun.jndi.ldap.connect.timeout"),
    readTimeoutMs: timeout("com.sun.jndi.ldap.read.timeout"),
    readAuthority,
  };
}

/** Throws `ERR_SHIRO_UNKNOWN` for a SASL mechanism. */
export function mechanismOf({ value, at }: Written): Written<Mechanism> {
  const name = value?.toLowerCase() ?? "simple";
  if (name === "simple") return { value: name, at };
  if (name === "none" || name === "anonymous") return { value: "none", at };
  const remedy =
    "Try a copy of the file with the mechanism simple, or give the realm a stand-in under [realms] in .shirorc";
  return known<never>(
    doubt("unknown-value", `the mechanism is ${value}, and we can only send a simple bind`, at, remedy),
  );
}

/** Reads the environment that Java is given. Some of its entries are properties of the factory. */
function environmentOf(factory: Bean, isOlder: boolean, property: (name: string) => Written): (key: string) => Written {
  const { value: map, at } = factory.get(isOlder ? "additionalEnvironment" : "environment");
  known(map);
  return (key) => {
    const name = JNDI_PROPERTIES.get(key);
    const value = map instanceof Map && (isOlder || !name) ? known(map.get(key)) : undefined;
    if (value instanceof Bean) known(value.unseen);
    if (typeof value === "string") return { value, at };
    if (!name) return { value: null, at };
    const own = property(isOlder && name === "authenticationMechanism" ? "authentication" : name);
    return own.value === null || hasText(own.value) ? own : { ...own, value: null };
  };
}

function checkEnvironment(factory: Bean, entry: (key: string) => Written): void {
  const provider = entry("java.naming.factory.initial");
  const isDefault = provider.value === null && !factory.get("contextFactoryClassName").at;
  if (!isDefault && provider.value !== JAVA_LDAP_PROVIDER) {
    const message = "this line replaces or removes Java's LDAP provider, so Shiro may never ask the directory";
    const remedy = `Set ${factory.name}.contextFactoryClassName = ${JAVA_LDAP_PROVIDER} after it`;
    known(doubt("unknown-class", message, provider.at, remedy));
  }
  const version = entry("java.naming.ldap.version").value ?? "3";
  const key = version === "3" ? UNFOLLOWED.find((name) => entry(name).value !== null) : "java.naming.ldap.version";
  if (key === undefined) return;
  const remedy = "Try a copy of the file without it. A private authority goes in .shirorc: [servers] ca = FILE";
  known(doubt("unknown-value", `we cannot connect as Java does with ${key}`, entry(key).at, remedy));
}

function referralOf(setting: Written, followsByDefault: boolean): DirectorySettings["referral"] {
  const value = setting.value?.replace(/^follow-scheme$/, "follow") ?? (followsByDefault ? "follow" : "ignore");
  if (value === "follow" || value === "ignore" || value === "throw") return { value, at: setting.at };
  return refuse(setting, `referral cannot be "${value}"`, "Write follow, ignore or throw");
}

function aliasesOf(setting: Written): DirectorySettings["derefAliases"] {
  const found = Object.entries(ALIASES).find(([name]) => name === (setting.value ?? "always"));
  return found?.[1] ?? refuse(setting, "Java knows no such derefAliases", "Write always, never, finding or searching");
}

function refuse({ at }: Written, problem: string, remedy: string): never {
  return known<never>(doubt("bad-ldap-setting", `${problem}, so every login fails`, at, remedy));
}
