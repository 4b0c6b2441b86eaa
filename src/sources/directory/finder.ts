// Describes a directory realm from its beans. It loads no client.

import { Doubt, type OrUnknown } from "../../base/answer.js";
import { orUnknown } from "../../base/errors.js";
import { once } from "../../base/lazy.js";
import type { AccountServer } from "../../engine/config/account-server.js";
import type { Bean } from "../../engine/config/bean.js";
import type { LoadContext, ServerRealmFinder } from "../../engine/config/context.js";
import type { ReadableRealmBase } from "../../engine/config/model.js";
import type { Directory } from "./directory.js";
import { type DirectoryClass, type DirectoryRealm, settingsOfRealm } from "./realm.js";
import { activeDirectoryRealm, templateRealm } from "./stock-realms.js";

export const findDirectoryRealm: ServerRealmFinder = (bean, base, context) => {
  const realm = orUnknown(() => describe(bean, base, context));
  if (!realm || realm instanceof Doubt) return realm;
  const { caveat, givesNoRoles } = realm;
  const address = realm.settings.urls.map(({ shown }) => shown).join(" ");
  return { kind: "server", ...base, address, caveat, givesNoRoles, openServer: () => serverOf(realm) };
};

function describe(bean: Bean, base: ReadableRealmBase, context: LoadContext): OrUnknown<DirectoryRealm> | undefined {
  const product: DirectoryClass | undefined = bean.origin.ofProduct;
  if (product?.directory || (product && !product.isLikeSuperclass)) return product.directory?.(bean, context, base);
  if (bean.is("DefaultLdapRealm")) return templateRealm(bean, base, settingsOfRealm(bean, context), context);
  if (bean.is("ActiveDirectoryRealm")) return activeDirectoryRealm(bean, base, settingsOfRealm(bean, context), context);
  return undefined;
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
    ping: async () => (await accounts()).ping?.() ?? directory?.ping(directory.hasServiceAccount),
    close: async () => directory?.close(),
  };
}
