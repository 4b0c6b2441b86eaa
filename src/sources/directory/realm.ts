// Describes a directory realm from its beans. It loads no client.

import { Doubt, type OrUnknown, type Reason } from "../../base/answer.js";
import { known, orUnknown } from "../../base/errors.js";
import { once } from "../../base/lazy.js";
import type { AccountServer } from "../../engine/config/account-server.js";
import { Bean } from "../../engine/config/bean.js";
import type { LoadContext, ServerRealmFinder } from "../../engine/config/context.js";
import type { ProductClass } from "../../engine/config/product-class.js";
import type { Directory } from "./directory.js";
import { type DirectorySettings, directorySettings } from "./settings.js";

/** What a realm asks of its directory. Without `grantsOf`, its roles have no permissions. */
export type DirectoryAccounts = Required<Omit<AccountServer, "close" | "grantsOf" | "ping">> &
  Partial<Pick<AccountServer, "grantsOf" | "ping">>;

export interface DirectoryRealm {
  readonly settings: DirectorySettings;
  /** Explains every permission that it denies. */
  readonly caveat?: Reason | undefined;
  /** Set if it only logs people in, so that an outage leaves no role in doubt. */
  readonly givesNoRoles?: true;
  /** Loads the realm's code with `import()`. */
  open(directory: Directory): Promise<DirectoryAccounts>;
}

/** A product's class that has its own way with a directory. Both hooks may throw `ERR_SHIRO_UNKNOWN`. */
export interface DirectoryClass extends ProductClass<Bean> {
  /** For a realm. */
  directory?(realm: Bean, context: LoadContext): OrUnknown<DirectoryRealm>;
  /** For a subclass of `JndiLdapContextFactory`: what it changes in the settings that Shiro's class would use. */
  connection?(settings: DirectorySettings, factory: Bean, context: LoadContext): DirectorySettings;
}

export const findDirectoryRealm: ServerRealmFinder = (bean, base, context) => {
  const realm = orUnknown(() => describe(bean, context));
  if (!realm || realm instanceof Doubt) return realm;
  const { caveat, givesNoRoles } = realm;
  const address = realm.settings.urls.map(({ shown }) => shown).join(" ");
  return { kind: "server", ...base, address, caveat, givesNoRoles, openServer: () => serverOf(realm) };
};

/** The settings of a realm's context factory. Throws `ERR_SHIRO_UNKNOWN` if that is a class of the application. */
export function settingsOfRealm(realm: Bean, context: LoadContext): DirectorySettings {
  const property = realm.is("ActiveDirectoryRealm") ? "ldapContextFactory" : "contextFactory";
  const { value } = realm.get(property);
  const product: DirectoryClass | undefined = value instanceof Bean ? value.origin.ofProduct : undefined;
  if (value instanceof Bean && product?.connection)
    return product.connection(directorySettings(realm, value, context), value, context);
  return directorySettings(realm, known(realm.part(property)) ?? realm, context);
}

function describe(bean: Bean, context: LoadContext): OrUnknown<DirectoryRealm> | undefined {
  const product: DirectoryClass | undefined = bean.origin.ofProduct;
  return product?.directory?.(bean, context);
}

function serverOf(realm: DirectoryRealm): AccountServer {
  let directory: Directory | undefined;
  const accounts = once(async () => {
    const { Directory } = await import("./directory.js");
    directory = new Directory(realm.settings);
    return realm.open(directory);
  });
  return {
    logIn: async (...parts) => (await accounts()).logIn(...parts),
    lookUp: async (...parts) => (await accounts()).lookUp(...parts),
    grantsOf: async (role) => (await accounts()).grantsOf?.(role) ?? [],
    listUsers: async () => (await accounts()).listUsers(),
    canonicalName: async (user) => (await accounts()).canonicalName(user),
    ping: async () => (await accounts()).ping?.() ?? directory?.ping(realm.settings.systemUsername.value !== null),
    close: async () => directory?.close(),
  };
}
