// Reads the beans of Shiro's own directory realms.

import { doubt, reason } from "../../base/answer.js";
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
  { matcher }: ReadableRealmBase,
  settings: DirectorySettings,
  { file, traits }: LoadContext,
): DirectoryRealm {
  const { value: principalSuffix, at = { file } } = written(bean, "principalSuffix");
  const filter = written(bean, "searchFilter");
  const realm = {
    name: bean.name,
    at,
    matcher,
    principalSuffix: principalSuffix ?? "",
    searchBase: written(bean, "searchBase"),
    searchFilter: bean.get("searchFilter").at ? filter : { ...filter, value: DEFAULT_FILTER },
    groupRoles: { map: groupRolesOf(bean), at: bean.get("groupRolesMap").at ?? bean.origin.at ?? { file } },
    escapesNames: traits.ldap.escapesNames,
    factoryAppendsSuffix: traits.ldap.hasOlderFactory,
  };
  const message = `${bean.name} gives roles but no permissions: [roles] applies only to the users in [users]`;
  return {
    settings,
    caveat: reason(
      "no-permissions",
      message,
      bean.origin.at,
      "Check a role, or give the realm a rolePermissionResolver",
    ),
    open: async (directory) => (await import("./active-directory.js")).activeDirectoryAccounts(directory, realm),
  };
}

function groupRolesOf(bean: Bean): Map<string, string> {
  const { value, at } = bean.get("groupRolesMap");
  const map = value instanceof Bean ? known<never>(value.unseen) : known(value);
  const text = (item: unknown) =>
    typeof item === "string"
      ? item
      : known<never>(doubt("unknown-value", "groupRolesMap holds something that is not text", at));
  return new Map(
    map instanceof Map ? Array.from(map, ([group, roles]) => [text(known(group)), text(known(roles))]) : [],
  );
}
