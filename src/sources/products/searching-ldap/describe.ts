// Reads the realm's bean. It loads no client.

import { Doubt, doubt, type Position, type Reason, reason } from "../../../base/answer.js";
import { known } from "../../../base/errors.js";
import { trim } from "../../../base/java.js";
import { compileJavaRegex } from "../../../base/java-regex.js";
import type { WrittenGrant } from "../../../engine/config/account-store.js";
import { Bean } from "../../../engine/config/bean.js";
import type { LoadContext } from "../../../engine/config/context.js";
import type { ReadableRealmBase } from "../../../engine/config/model.js";
import { type DirectoryRealm, settingsOfRealm } from "../../directory/realm.js";
import type { Search } from "../../directory/search.js";
import { givesNoPermissions, textMapOf } from "../../directory/stock-realms.js";
import type { Dialect, GroupSearch, Line, SearchingRealm, UserSearch } from "./model.js";

/** Reads properties with their lines. It throws `ERR_SHIRO_UNKNOWN` for a value that is unknown. */
class Properties {
  readonly bean: Bean;
  readonly #file: string;

  constructor(bean: Bean, file: string) {
    this.bean = bean;
    this.#file = file;
  }

  at(name: string): Position {
    return this.bean.get(name).at ?? this.bean.origin.at ?? { file: this.#file };
  }

  optional(name: string): Line | undefined {
    const value = known(this.bean.text(name));
    return value === null ? undefined : { value: trim(value), at: this.at(name) };
  }

  required(name: string): Line {
    return this.optional(name) ?? this.refuse(name, `${name} is null`, "Give it a value, or remove the line");
  }

  flag(name: string): boolean {
    return known(this.bean.flag(name));
  }

  /** A base of its own, or else the common one. */
  base(name: string): Line | undefined {
    const own = this.optional(name);
    return own?.value ? own : this.optional("searchBase");
  }

  /** Any other word, such as `one` or `base`, means the whole subtree. */
  scope(name: string): Search["scope"] {
    const word = this.optional(name)?.value.toLowerCase();
    if (word === "object") return "base";
    return word === "onelevel" ? "one" : "sub";
  }

  refuse(name: string, message: string, remedy: string): never {
    return known<never>(doubt("unknown-value", message, this.at(name), remedy));
  }
}

export function describeSearchingRealm(
  dialect: Dialect,
  bean: Bean,
  context: LoadContext,
  { matcher }: ReadableRealmBase,
): DirectoryRealm {
  const properties = new Properties(bean, context.file);
  checkMatcher(properties, known(matcher).kind === "allowAll");
  const authorizes = { value: properties.flag("authorizationEnabled"), at: properties.at("authorizationEnabled") };
  const realm: SearchingRealm = {
    name: bean.name,
    dialect,
    namePattern: namePatternOf(properties),
    dnTemplate: properties.required("userDnTemplate"),
    userSearch: userSearchOf(properties),
    groupSearch: groupSearchOf(properties, dialect),
    authorizes,
    rolesByGroup: { value: textMapOf(bean, "rolesByGroup"), at: properties.at("rolesByGroup") },
    loginRoles: loginRolesOf(properties),
    grants: grantsOf(authorizes.value ? properties.optional("permissionsByRole") : undefined),
  };
  return {
    settings: settingsOfRealm(bean, context),
    caveat: caveatOf(bean, realm),
    givesNoRoles: authorizes.value ? undefined : true,
    open: async (directory) => new (await import("./accounts.js")).SearchingAccounts(directory, realm),
  };
}

function caveatOf(bean: Bean, { name, authorizes, grants }: SearchingRealm): Reason | undefined {
  if (authorizes.value) return grants.size > 0 ? undefined : givesNoPermissions(bean);
  const remedy = `Set ${name}.authorizationEnabled = true`;
  return reason("no-permissions", `${name} gives no roles or permissions`, authorizes.at, remedy);
}

/** After the bind, the realm hashes the password for the matcher that its constructor made. Another may refuse that hash. */
function checkMatcher(properties: Properties, allowsAll: boolean): void {
  const { value, at } = properties.bean.get("credentialsMatcher");
  if (allowsAll || !(at || (value instanceof Bean && value.propertiesSet().length > 0))) return;
  const message = `${properties.bean.name} has a changed credentialsMatcher, which may refuse a password that the directory accepts`;
  properties.refuse("credentialsMatcher", message, "Leave this realm's matcher as it is");
}

function namePatternOf(properties: Properties): Line<RegExp> | undefined {
  const { value = "" } = properties.optional("principalRegex") ?? {};
  if (value === "" || value === "(.*)") return undefined;
  const pattern =
    compileJavaRegex(value) ??
    properties.refuse(
      "principalRegex",
      "principalRegex is malformed, or uses syntax that only Java has",
      "Write it with plain groups and character classes",
    );
  return { value: pattern, at: properties.at("principalRegex") };
}

function userSearchOf(properties: Properties): UserSearch | undefined {
  const base = properties.base("userSearchBase");
  const scope = properties.scope("userSearchScope");
  const attribute = properties.optional("userSearchAttributeName");
  const filter = properties.optional("userSearchFilter");
  if (!base?.value || !(attribute || filter || scope === "base")) return undefined;
  if (filter) return { base, scope, filter };
  const objectClass = properties.required("userObjectClass");
  const ofClass = `(objectclass=${objectClass.value})`;
  if (!attribute) return { base, scope, filter: { ...objectClass, value: ofClass } };
  const ofName = `(${attribute.value}=${properties.required("userSearchAttributeTemplate").value})`;
  return { base, scope, filter: { ...attribute, value: `(&${ofClass}${ofName})` } };
}

function groupSearchOf(properties: Properties, { memberPrefix }: Dialect): GroupSearch {
  const { bean } = properties;
  const pageSize = bean.has("pagingSize") ? known(bean.number("pagingSize")) : 100;
  if (pageSize < 1) properties.refuse("pagingSize", "a page of this size holds no groups", "Set it to 1000");
  const { value: template = "" } = properties.optional("memberAttributeValueTemplate") ?? {};
  const [before = "", ...after] = template.split("{0}");
  return {
    base: properties.base("groupSearchBase") ?? { value: null, at: properties.at("groupSearchBase") },
    scope: properties.scope("groupSearchScope"),
    objectClass: properties.required("groupObjectClass"),
    filter: properties.optional("groupSearchFilter"),
    isInChain: properties.flag("groupSearchEnableMatchingRuleInChain"),
    pageSize: { value: pageSize, at: properties.at("pagingSize") },
    idAttribute: properties.required("groupIdAttribute"),
    memberAttribute: properties.required("memberAttribute"),
    memberTemplate: {
      value: template ? [before, after.join("{0}")] : [memberPrefix, ""],
      at: properties.at("memberAttributeValueTemplate"),
    },
    usesLoginDn: Boolean(properties.optional("userSearchAttributeName")?.value),
    lowersName: properties.flag("userLowerCase"),
  };
}

function loginRolesOf(properties: Properties): Line<string[]> {
  const name = "allowedRolesForAuthentication";
  const list = known(properties.bean.get(name).value);
  const value = (Array.isArray(list) ? list : []).map((role) =>
    typeof role === "string" || role instanceof Doubt
      ? known(role)
      : properties.refuse(name, `${name} holds something that is not text`, "List the names of roles"),
  );
  return { value, at: properties.at(name) };
}

/** Reads `role = permission, permission; role = permission`. A part with no `=`, or with two, is dropped. */
function grantsOf(line: Line | undefined): Map<string, WrittenGrant[]> {
  const grants = new Map<string, WrittenGrant[]>();
  if (!line) return grants;
  for (const part of line.value.split(";")) {
    const [role, list, extra] = part.split("=").filter(Boolean).map(trim);
    if (role === undefined || list === undefined || extra !== undefined) continue;
    const texts = list.split(",").map(trim).filter(Boolean);
    grants.set(
      role,
      texts.map((text) => ({ text, at: line.at })),
    );
  }
  return grants;
}
