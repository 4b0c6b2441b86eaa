import { Doubt } from "../../base/answer.js";
import { Bean } from "../../engine/config/bean.js";
import { STOCK_PREFIX } from "../../engine/config/catalogue.js";
import { isClassName } from "../../engine/config/instantiate.js";
import { JAVA_LDAP_PROVIDER, JNDI_PROPERTIES } from "../../engine/config/setters.js";
import type { LintedFile } from "./linted-file.js";
import type { StockRealm } from "./stock-realms.js";
import { stockRealms, writtenText } from "./stock-realms.js";

/** A DefaultLdapRealm or an ActiveDirectoryRealm, or a product's realm that is built on one. */
export interface Directory extends StockRealm {
  /**
   * The bean that has the URL and the system user, under the names that a JndiLdapContextFactory gives them. Undefined
   * when a class of the application makes the connections.
   */
  readonly connection: Bean | undefined;
}

export function directories(file: LintedFile): Directory[] {
  return stockRealms(file, "DefaultLdapRealm", "ActiveDirectoryRealm").map((found) => ({
    ...found,
    connection: connectionOf(found.bean),
  }));
}

/** Whether a name for `contextFactoryClassName` is that of a class which may be a JNDI provider. */
export function mayBeProvider(name: string): boolean {
  return isClassName(name) && name.includes(".") && !name.startsWith(STOCK_PREFIX);
}

function connectionOf(realm: Bean): Bean | undefined {
  const isActiveDirectory = realm.is("ActiveDirectoryRealm");
  const property = isActiveDirectory ? "ldapContextFactory" : "contextFactory";
  const { value } = realm.get(property);
  // A product's factory that extends Shiro's connects with the same settings.
  const factory = value instanceof Bean && value.is("JndiLdapContextFactory") ? value : realm.part(property);
  if (factory === null) return isActiveDirectory ? realm : undefined;
  if (factory instanceof Doubt) return undefined;
  const connection = factory.is("DefaultLdapContextFactory") ? withJndiNames(factory) : factory;
  const provider = writtenText(connection, "contextFactoryClassName")?.text ?? "";
  return provider !== JAVA_LDAP_PROVIDER && mayBeProvider(provider) ? undefined : connection;
}

/** Shiro 1's older factory calls the mechanism `authentication`, and lets `additionalEnvironment` override the rest. */
function withJndiNames(factory: Bean): Bean {
  const copy = new Bean(factory.origin);
  for (const property of factory.propertiesHeld())
    copy.set(property === "authentication" ? "authenticationMechanism" : property, factory.get(property));
  const { value: environment, at } = factory.get("additionalEnvironment");
  for (const [key, property] of JNDI_PROPERTIES) {
    const value = environment instanceof Map ? environment.get(key) : environment;
    if (value) copy.set(property, { value, at });
  }
  return copy;
}
