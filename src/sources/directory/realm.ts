// What describes a directory realm, whether Shiro's or a product's.

import type { OrUnknown, Reason } from "../../base/answer.js";
import { known } from "../../base/errors.js";
import type { AccountServer } from "../../engine/config/account-server.js";
import { Bean } from "../../engine/config/bean.js";
import type { LoadContext } from "../../engine/config/context.js";
import type { ReadableRealmBase } from "../../engine/config/model.js";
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
  directory?(realm: Bean, context: LoadContext, base: ReadableRealmBase): OrUnknown<DirectoryRealm>;
  /** For a subclass of `JndiLdapContextFactory`: what it changes in the settings that Shiro's class would use. */
  connection?(settings: DirectorySettings, factory: Bean, context: LoadContext): DirectorySettings;
}

/** The settings of a realm's context factory. Throws `ERR_SHIRO_UNKNOWN` if that is a class of the application. */
export function settingsOfRealm(realm: Bean, context: LoadContext): DirectorySettings {
  const property = realm.is("ActiveDirectoryRealm") ? "ldapContextFactory" : "contextFactory";
  const { value } = realm.get(property);
  const product: DirectoryClass | undefined = value instanceof Bean ? value.origin.ofProduct : undefined;
  if (value instanceof Bean && product?.connection)
    return product.connection(directorySettings(realm, value, context), value, context);
  return directorySettings(realm, known(realm.part(property)) ?? realm, context);
}
