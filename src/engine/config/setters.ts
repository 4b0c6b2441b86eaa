// Most properties just store their value. The setters here also validate it, or have a side effect.
import { Doubt, doubt } from "../../base/answer.js";
import { fault } from "../../base/errors.js";
import { hasText } from "../../base/java.js";
import { type Entry, valuePosition } from "../ini/entry.js";
import { Bean, type Setting, type Value } from "./bean.js";
import { parseIpRange } from "./ip-range.js";
import { describeIfNot } from "./library-classes.js";

type Setter = (bean: Bean, value: Value, at: Entry) => void;

const MANAGER = "RealmSecurityManager";

const SETTERS: Readonly<Record<string, readonly (readonly [type: string, setter: Setter])[]>> = {
  realm: [[MANAGER, (bean, value, at) => setRealms(bean, value === null ? null : [value], at)]],
  realms: [
    [MANAGER, setRealms],
    ["ModularRealmAuthorizer", (bean, value, at) => setAuthorizerRealms(bean, { value, at })],
  ],
  authenticator: [[MANAGER, required("authenticator")]],
  authorizer: [[MANAGER, required("authorizer")]],
  sessionMode: [["WebSecurityManager", setSessionMode]],
  permissionResolver: [
    ["Realm", required("permissionResolver")],
    ["ModularRealmAuthorizer", setResolver("permissionResolver")],
  ],
  rolePermissionResolver: [["ModularRealmAuthorizer", setResolver("rolePermissionResolver")]],
  authorizedIps: [["IpFilter", setAddresses("authorizedIps")]],
  deniedIps: [["IpFilter", setAddresses("deniedIps")]],
  authorizedHosts: [["HostFilter", required("authorizedHosts")]],
  deniedHosts: [["HostFilter", required("deniedHosts")]],
  blockPathTraversal: [["InvalidRequestFilter", (bean, value, at) => setTraversalMode(bean, { value, at })]],
  blockTraversal: [["InvalidRequestFilter", traversalSwitch("blockTraversal", "NORMAL", "NO_BLOCK")]],
  blockRewriteTraversal: [["InvalidRequestFilter", traversalSwitch("blockRewriteTraversal", "NORMAL", "NO_BLOCK")]],
  blockEncodedPeriod: [["InvalidRequestFilter", traversalSwitch("blockEncodedPeriod", "STRICT", "NORMAL")]],
  blockEncodedForwardSlash: [["InvalidRequestFilter", traversalSwitch("blockEncodedForwardSlash", "STRICT", "NORMAL")]],
  name: [["SimpleCookie", required("name")]],
  userDnTemplate: [["DefaultLdapRealm", setUserDnTemplate]],
  environment: [["JndiLdapContextFactory", setEnvironment]],
};

export const JAVA_LDAP_PROVIDER = "com.sun.jndi.ldap.LdapCtxFactory";

/** The properties of a JndiLdapContextFactory that are only entries of its `environment`, by their keys there. */
export const JNDI_PROPERTIES: ReadonlyMap<Value, string> = new Map([
  ["java.naming.provider.url", "url"],
  ["java.naming.security.authentication", "authenticationMechanism"],
  ["java.naming.factory.initial", "contextFactoryClassName"],
  ["java.naming.referral", "referral"],
]);

/** The properties that hold a bean or a map, and have no getter. */
const WRITE_ONLY = new Set(["dataSource", "ldapContextFactory", "groupRolesMap", "additionalEnvironment"]);

export function setProperty(bean: Bean, property: string, value: Value, at: Entry): void {
  const setters = Object.hasOwn(SETTERS, property) ? SETTERS[property] : undefined;
  const setter = setters?.find(([type]) => bean.is(type))?.[1];
  if (setter) setter(bean, value, at);
  else bean.set(property, { value, at });
}

/** Runs `bean.property[key] = value` on a map. */
export function setMapEntry(bean: Bean, property: string, key: Value, value: Value, at: Entry): void {
  checkReadable(bean, property, at);
  const whole = bean.get(property).value;
  bean.set(property, { value: (whole instanceof Map ? whole : new Map<Value, Value>()).set(key, value), at });
  const alias = bean.is("JndiLdapContextFactory") ? JNDI_PROPERTIES.get(key) : undefined;
  if (alias) bean.set(alias, { value, at });
}

/** Throws if a key leads through a property that Shiro can set, but not read. */
export function checkReadable(bean: Bean, property: string, at: Entry): void {
  if (!bean.has(property) || !WRITE_ONLY.has(property)) return;
  const remedy =
    bean.stock?.properties.get(property)?.type === "Map"
      ? `Set the whole of ${property} on one line`
      : `Set it on a bean of its own, and set ${property} to that bean`;
  throw fault("unknown-property", `${at.key} goes through ${property}, which Shiro can set but not read`, at, remedy);
}

/**
 * The security manager passes its realms to its current authenticator and authorizer. Ones that are set later do not
 * get them.
 */
export function handOutRealms(manager: Bean, realms: Setting): void {
  manager.set("realms", realms);
  const [authenticator, authorizer] = [manager.part("authenticator"), manager.part("authorizer")];
  if (authenticator instanceof Bean) authenticator.set("realms", realms);
  if (authorizer instanceof Bean && authorizer.has("realms")) setAuthorizerRealms(authorizer, realms);
}

export function addressList(text: string): string[] {
  return text.split(/[, \t]/).filter((item) => item !== "");
}

function refuse(at: Entry, problem: string, remedy: string): Error {
  return fault("bad-value", `${at.key} ${problem}`, valuePosition(at), remedy);
}

function required(property: string): Setter {
  return (bean, value, at) => {
    if (value === null || (typeof value === "string" && !hasText(value))) {
      throw refuse(at, "cannot be null or empty", "Give it a value, or remove the line");
    }
    bean.set(property, { value, at });
  };
}

function setRealms(manager: Bean, value: Value, at: Entry): void {
  if (value === null) throw refuse(at, "cannot be null", "Name at least one realm, or remove the line");
  for (const item of Array.isArray(value) ? value : []) {
    if (item instanceof Bean) item.usedAs.add("Realm");
    if (item instanceof Doubt || (item instanceof Bean && canBeListedAsRealm(item))) continue;
    if (item instanceof Bean) throw refuse(at, `lists $${item.name}, which is no realm`, "List only realms");
    throw fault("missing-dollar", `${at.key} lists text, not a realm`, valuePosition(at), "Write each realm as $name");
  }
  handOutRealms(manager, { value, at });
}

function canBeListedAsRealm(bean: Bean): boolean {
  return bean.stock ? bean.is("Realm") : describeIfNot("Realm", bean.origin.className) === undefined;
}

/** The new map replaces the old one, and with it what the properties that are kept there had been set to. */
function setEnvironment(factory: Bean, value: Value, at: Entry): void {
  factory.set("environment", { value, at });
  for (const [key, property] of JNDI_PROPERTIES) {
    const entry = value instanceof Map ? value.get(key) : undefined;
    factory.set(property, { value: value instanceof Doubt ? value : (entry ?? null), at });
  }
}

function setAuthorizerRealms(authorizer: Bean, realms: Setting): void {
  authorizer.set("realms", realms);
  passDown(authorizer, "permissionResolver");
  passDown(authorizer, "rolePermissionResolver");
}

function setResolver(property: string): Setter {
  return (authorizer, value, at) => {
    authorizer.set(property, { value, at });
    passDown(authorizer, property);
  };
}

function passDown(authorizer: Bean, property: string): void {
  const resolver = authorizer.get(property);
  const realms = authorizer.get("realms").value;
  if (resolver.value === null || !Array.isArray(realms)) return;
  for (const realm of realms) if (realm instanceof Bean) realm.set(property, resolver);
}

function setSessionMode(manager: Bean, value: Value, at: Entry): void {
  if (value instanceof Doubt) {
    manager.set("sessionManager", { value, at });
    return;
  }
  const mode = String(value).toLowerCase();
  if (mode !== "http" && mode !== "native") throw refuse(at, "is neither http nor native", "Use one of the two");
  const className = `web.session.mgt.${mode === "http" ? "ServletContainerSessionManager" : "DefaultWebSessionManager"}`;
  const sessions = Bean.builtIn(`${manager.name}.sessionManager`, className, manager.origin.version);
  manager.set("sessionManager", { value: sessions ?? null, at });
}

/** An empty list leaves the earlier one in place. */
function setAddresses(property: string): Setter {
  return (filter, value, at) => {
    if (value instanceof Doubt) return filter.set(property, { value, at });
    const addresses = addressList(typeof value === "string" ? value : "");
    const malformed = addresses.find((address) => parseIpRange(address) === "malformed");
    if (malformed)
      throw refuse(at, `lists "${malformed}", which is no address`, "Write addresses such as 10.1.2.3 or 10.0.0.0/8");
    const host = addresses.find((address) => parseIpRange(address) === "host name");
    const unresolved =
      host &&
      doubt("host-name", `${at.key} lists ${host}, which Shiro looks up when it starts`, at, "Write its address");
    if (addresses.length > 0) filter.set(property, { value: unresolved || value, at });
  };
}

/** Shiro 1 has four separate switches. Later versions keep their names, but each just picks one of three modes. */
function traversalSwitch(property: string, on: string, off: string): Setter {
  return (filter, value, at) => {
    if (!filter.has("pathTraversalBlockMode")) filter.set(property, { value, at });
    else if (value instanceof Doubt) setTraversalMode(filter, { value, at });
    else setTraversalMode(filter, { value: value ? on : off, at });
  };
}

function setTraversalMode(filter: Bean, { value: mode, at }: Setting): void {
  const blocks = (...modes: string[]) => ({ value: mode instanceof Doubt ? mode : modes.includes(String(mode)), at });
  filter.set("blockTraversal", blocks("NORMAL", "STRICT"));
  filter.set("blockEncodedPeriod", blocks("STRICT"));
  filter.set("blockEncodedForwardSlash", blocks("STRICT"));
}

function setUserDnTemplate(realm: Bean, value: Value, at: Entry): void {
  if (!realm.overrides("userDnTemplate") && !(value instanceof Doubt) && !String(value).includes("{0}")) {
    throw refuse(at, "has no {0}", "Put {0} where the user name goes");
  }
  realm.set("userDnTemplate", { value, at });
}
