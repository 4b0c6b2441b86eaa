// Reads the beans of Shiro's own directory realms.

import { doubt, type Reason, reason } from "../../base/answer.js";
import { known } from "../../base/errors.js";
import { Bean } from "../../engine/config/bean.js";
import type { LoadContext } from "../../engine/config/context.js";
import type { ReadableRealmBase } from "../../engine/config/model.js";
import type { DirectoryRealm } from "./realm.js";
import { type DirectorySettings, written } from "./settings.js";

const DEFAULT_FILTER = "(&(objectClass=*)(userPrincipalName={0}))";

export function templateRealm(
  bean: Bean,
  { matcher }: ReadableRealmBase,
  settings: DirectorySettings,
  { file, traits }: LoadContext,
): DirectoryRealm {
  const { value, at = { file } } = written(bean, "userDnTemplate");
  const template = bean.get("userDnTemplate").at ? value : null;
  const realm = { template, at, matcher, escapesNames: traits.ldap.escapesNames };
  return {
    settings,
    givesNoRoles: true,
    open: async (directory) => (await import("./template-realm.js")).templateAccounts(directory, realm),
  };
}

export function activeDirectoryRealm(
  bean: Bean,
  base: ReadableRealmBase,
  settings: DirectorySettings,
  context: LoadContext,
): DirectoryRealm {
  const realm = activeDirectoryOf(bean, base, context);
  return {
    settings,
    caveat: givesNoPermissions(bean),
    open: async (directory) => (await import("./active-directory.js")).activeDirectoryAccounts(directory, realm),
  };
}

export function activeDirectoryOf(bean: Bean, { matcher }: ReadableRealmBase, { file, traits }: LoadContext) {
  const { value: principalSuffix, at = { file } } = written(bean, "principalSuffix");
  const filter = written(bean, "searchFilter");
  return {
    name: bean.name,
    at,
    matcher,
    principalSuffix: principalSuffix ?? "",
    searchBase: written(bean, "searchBase"),
    searchFilter: bean.get("searchFilter").at ? filter : { ...filter, value: DEFAULT_FILTER },
    groupRoles: {
      map: textMapOf(bean, "groupRolesMap"),
      at: bean.get("groupRolesMap").at ?? bean.origin.at ?? { file },
    },
    escapesNames: traits.ldap.escapesNames,
    factoryAppendsSuffix: traits.ldap.hasOlderFactory,
  };
}

export function givesNoPermissions({ name, origin }: Bean): Reason {
  const message = `${name} gives roles but no permissions: [roles] applies only to the users in [users]`;
  return reason("no-permissions", message, origin.at, "Check a role, or give the realm a rolePermissionResolver");
}

export function textMapOf(bean: Bean, property: string): Map<string, string> {
  const { value, at } = bean.get(property);
  const map = value instanceof Bean ? known<never>(value.unseen) : known(value);
  const text = (item: unknown) =>
    typeof item === "string"
      ? item
      : known<never>(doubt("unknown-value", `${property} holds something that is not text`, at));
  return new Map(
    map instanceof Map ? Array.from(map, ([group, roles]) => [text(known(group)), text(known(roles))]) : [],
  );
}
