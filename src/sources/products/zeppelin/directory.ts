// Reads the beans of Zeppelin's directory realms. It loads no client.

import { doubt, type Position } from "../../../base/answer.js";
import { known } from "../../../base/errors.js";
import type { Bean } from "../../../engine/config/bean.js";
import type { LoadContext } from "../../../engine/config/context.js";
import { escapeFilterValue } from "../../directory/filter.js";
import { type DirectoryClass, settingsOfRealm } from "../../directory/realm.js";
import { written } from "../../directory/settings.js";
import { note } from "../../directory/steps.js";
import { activeDirectoryOf, givesNoPermissions, templateRealm, textMapOf } from "../../directory/stock-realms.js";
import type { Dialect } from "../searching-ldap/model.js";

type Describe = NonNullable<DirectoryClass["directory"]>;

function escapeInDn(name: string): string {
  return name.replace(/["+,;<>\\\0]|^[ #]| $/g, (one) => `\\${one.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

export const ZEPPELIN_DIALECT: Dialect = {
  title: "Zeppelin",
  // The groups of principalRegex are never used. A template that is only `{0}` takes a whole DN, unescaped.
  fill(template, [name = ""], place) {
    if (place === "dn" && template === "{0}") return name;
    return template.replaceAll("{0}", () => (place === "dn" ? escapeInDn(name) : escapeFilterValue(name)));
  },
  wholeName: /\{0\}/g,
  memberPrefix: "uid=",
  readsOnePage: true,
  throwsOnFailure: false,
  afterFailure: "Zeppelin's look-up of groups fails, and it gives no roles",
  nestingRemedy:
    "Add the user to that group directly, or on Active Directory set groupSearchEnableMatchingRuleInChain = true",
  remarkOnName(user, at) {
    if (escapeInDn(user) === user && escapeFilterValue(user) === user) return undefined;
    const message =
      "Zeppelin before 0.12.1 does not escape the special characters in this name, and may answer differently";
    return note("near-miss", message, at);
  },
};

function lineOf(bean: Bean, property: string, { file }: LoadContext): Position {
  return bean.get(property).at ?? bean.origin.at ?? { file };
}

export const describeGroupRealm: Describe = (bean, context, base) => {
  const settings = settingsOfRealm(bean, context);
  const stock = templateRealm(bean, base, settings, context);
  const { value: environment, at } = known(bean.part("contextFactory"))?.get("environment") ?? {};
  const value = environment instanceof Map ? known(environment.get("ldap.searchBase")) : undefined;
  const search = {
    name: bean.name,
    base: typeof value === "string" ? value : undefined,
    template: (bean.get("userDnTemplate").at && written(bean, "userDnTemplate").value) || "{0}",
    at: at ?? lineOf(bean, "contextFactory", context),
    templateAt: lineOf(bean, "userDnTemplate", context),
  };
  return {
    settings,
    caveat: givesNoPermissions(bean),
    open: async (directory) =>
      (await import("./group-realms.js")).withGroups(await stock.open(directory), directory, search),
  };
};

export const describeRoleMappingRealm: Describe = (bean, context, base) => {
  const settings = settingsOfRealm(bean, context);
  const stock = templateRealm(bean, base, settings, context);
  const defaultAt = lineOf(bean, "defaultRole", context);
  const mapping = {
    byName: { value: textMapOf(bean, "rolesByUsername"), at: lineOf(bean, "rolesByUsername", context) },
    fallback: {
      value:
        written(bean, "defaultRole").value ??
        known<never>(doubt("unknown-value", "defaultRole is null", defaultAt, "Name a role")),
      at: defaultAt,
    },
  };
  return {
    settings,
    caveat: givesNoPermissions(bean),
    open: async (directory) =>
      (await import("./group-realms.js")).withMappedRoles(await stock.open(directory), directory, mapping),
  };
};

/** The class of Zeppelin 0.6 searches by `userPrincipalName`, and always appends the suffix. */
export function describeActiveDirectory(isOld: boolean): Describe {
  return (bean, context, base) => {
    const { value: name, at } = written(bean, "userSearchAttributeName");
    const attribute = isOld ? "userPrincipalName" : name;
    const searchFilter = { value: `(&(objectClass=*)(${attribute}={0}))`, at };
    const realm = {
      ...activeDirectoryOf(bean, base, context),
      searchFilter,
      filterProperty: "userSearchAttributeName",
    };
    const hasSuffix = written(bean, "principalSuffix").value !== null;
    return {
      settings: settingsOfRealm(bean, context),
      caveat: givesNoPermissions(bean),
      open: async (directory) =>
        (await import("./active-directory.js")).groupRealmAccounts(directory, realm, { isOld, hasSuffix }),
    };
  };
}
