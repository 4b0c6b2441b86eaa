// The proofs cover accounts, grants and what the stock filters do with a request. Every other setting is compared as it is
// resolved, and a difference is reported as unknown. A class that we cannot see into is assumed unchanged if none differs.

import { Doubt, ifKnown } from "../../base/answer.js";
import { Bean } from "../../engine/config/bean.js";
import { filterOf } from "../../engine/config/filters.js";
import { isClassName } from "../../engine/config/instantiate.js";
import type { FilterConfig, ReadableRealmConfig, RealmConfig } from "../../engine/config/model.js";
import type { IniDocument } from "../../engine/ini/document.js";
import type { Entries } from "../../engine/ini/entry.js";
import { listUsers, whyUnlisted } from "../../engine/subjects/inventory.js";
import { classOf, differences, type Fact, type Facts, factsOf } from "./bean-description.js";
import { fingerprintOf } from "./resources.js";
import type { Side } from "./side.js";

/** Matches the paths of these properties. */
const properties = (...names: string[]) => new RegExp(`^\\.(${names.join("|")})$`);

const REALM_LISTS = properties(
  "realms",
  "authenticator\\.(realms|authenticationStrategy)",
  "authorizer\\.(realms|(role)?[pP]ermissionResolver)",
);
const CHAIN_RESOLUTION = properties("caseInsensitive", "allowAccessByDefault", "globalFilters");
const DATABASE_URL = properties("url", "URL", "jdbcUrl");
/** Tomcat refuses these characters in a path by itself, so a request shows no difference. Another container might. */
const MASKED_BY_TOMCAT = new Set(["blockBackslash", "blockEncodedForwardSlash"]);
/** A bean with such a class name does nothing unless something refers to it. */
const PASSIVE = /(Filter|Realm|DataSource|Matcher|Resolver)$/;

export interface SettingDifferences {
  /** Those that may change a login, a role or a permission. */
  readonly ofRealms: readonly Fact[];
  readonly others: readonly Fact[];
}

export function compareSettings(before: Side, after: Side): SettingDifferences {
  const filterNames = new Set([before, after].flatMap((side) => [...filtersInUse(side).keys()]));
  // A setting outside the shiro.ini hides the realms from the proofs, and both sides must be described in the same way.
  const hidesRealms = [before, after].some(({ source }) =>
    source.outerSettings?.some((one) => one.unsettles.length > 0),
  );
  // So must a realm whose server lists its users on one side only, or each of its settings would seem to differ.
  const unlisted = new Set([before, after].flatMap(unlistedServerRealms));
  const [was, is] = [before, after].map((side) => new SideFacts(side, filterNames, hidesRealms, unlisted)) as [
    SideFacts,
    SideFacts,
  ];
  const others = [
    ...differences(was.others, is.others),
    ...unreadDifferences(before.source.document, after.source.document),
  ];
  return { ofRealms: differences(was.ofRealms, is.ofRealms), others };
}

/** The parts of two sources of the same kind that were not read as this config, and that differ. */
function unreadDifferences(before: IniDocument, after: IniDocument): Fact[] {
  const factsIn = ({ unread, unreadAt, file }: IniDocument): Facts =>
    new Map(
      [...(unread ?? [])].map(([label, value]) => [label, { value, label, at: unreadAt?.get(label) ?? { file } }]),
    );
  const sameKind = before.unread && after.unread && Boolean(before.spring) === Boolean(after.spring);
  return sameKind ? differences(factsIn(before), factsIn(after)) : [];
}

function unlistedServerRealms({ engine }: Side): string[] {
  return engine.serverRealms.filter((realm) => whyUnlisted(engine.store(realm))).map(({ name }) => name);
}

function filtersInUse({ engine }: Side): Map<string, FilterConfig> {
  const filters = new Map<string, FilterConfig>();
  for (const { steps } of ifKnown(engine.config.urls)?.rules ?? [])
    for (const { filter } of steps) filters.set(filter.name, filter);
  return filters;
}

/** The settings of one config that no proof covers. */
class SideFacts {
  readonly ofRealms: Facts = new Map();
  readonly others: Facts = new Map();
  readonly #side: Side;
  readonly #visited = new Set<Bean>();

  /** `filterNames` are the filters that either config uses. */
  constructor(side: Side, filterNames: ReadonlySet<string>, hidesRealms: boolean, unlisted: ReadonlySet<string>) {
    this.#side = side;
    const { beans, filterBeans } = side.build;
    const { authenticating, authorizing, strategy } = side.engine.config;
    const hasOwnManager =
      hidesRealms || [authenticating, authorizing, strategy.value].some((part) => part instanceof Doubt);
    if (hasOwnManager) this.#add(this.ofRealms, "manager", beans.get("securityManager"));
    else this.#add(this.others, "manager", beans.get("securityManager"), REALM_LISTS);
    // Accounts that `--realm` supplies are the same on both sides.
    if (!side.source.realm) this.#addRealms(hasOwnManager, hidesRealms, unlisted);
    this.#add(this.others, "resolver", beans.get("filterChainResolver"), CHAIN_RESOLUTION);
    for (const name of ["shiroFilter", "eventBus"]) this.#add(this.others, name, beans.get(name));
    for (const name of filterNames) this.#addFilter(name, filterBeans.get(name));
    for (const [name, bean] of beans) {
      const isIdle = !bean.stock && !this.#visited.has(bean);
      // A bean that nothing refers to can still act when it starts, or when it hears an event.
      if (isIdle && !PASSIVE.test(bean.origin.className) && !side.source.document.spring)
        this.#add(this.others, `bean ${name}`, bean);
    }
  }

  #add(facts: Facts, key: string, bean: Bean | undefined, covered?: RegExp, withClass = bean?.open): void {
    if (!bean) return;
    if (withClass) facts.set(key, { value: classOf(bean), label: `the bean ${bean.name}`, at: bean.origin.at });
    for (const [path, fact] of factsOf(bean, this.#side, covered, this.#visited)) facts.set(key + path, fact);
  }

  #addFilter(name: string, bean: Bean | undefined): void {
    if (!bean) return;
    const { kind, settings } = filterOf(bean, this.#side.engine.config.traits);
    const proved = Object.keys(settings).filter((setting) => !MASKED_BY_TOMCAT.has(setting));
    // Spring files say nothing of a filter's class, so one cannot be compared with a shiro.ini.
    this.#add(
      this.others,
      `filter ${name}`,
      bean,
      kind instanceof Doubt ? undefined : properties(...proved),
      (bean.open || bean.origin.ofProduct !== undefined) && isClassName(bean.origin.className),
    );
  }

  #addRealms(hasOwnManager: boolean, hidesRealms: boolean, unlisted: ReadonlySet<string>): void {
    const { engine, build } = this.#side;
    const { authenticating, authorizing, strategy } = engine.config;
    let unseenRealms = 0;
    for (const realm of engine.activeRealms) {
      const bean = build.realmBeans.get(realm);
      if (!bean) continue;
      const store = realm.kind === "opaque" ? undefined : engine.store(realm);
      const listsUsers = store !== undefined && !whyUnlisted(store) && !this.#hasStandIn(realm);
      const isListed = listsUsers && !(realm.kind === "server" && unlisted.has(realm.name));
      const unseenParts = realm.kind === "opaque" ? [] : unseenPartsOf(realm);
      const isUnseen = !isListed || unseenParts.length > 0 || hasOwnManager;
      const [facts, key] = isUnseen
        ? [this.ofRealms, `realm ${unseenRealms++}`]
        : [this.others, `realm named ${realm.name}`];
      const note = (name: string, label: string, value: unknown) =>
        facts.set(`${key}.(${name})`, { value: JSON.stringify(value), label, at: realm.at });

      this.#add(facts, key, bean, isListed ? provedProperties(unseenParts) : undefined, isUnseen);
      const dataSource = bean.get("dataSource").value;
      if (isListed && dataSource instanceof Bean)
        this.#add(facts, `${key}.dataSource`, dataSource, DATABASE_URL, false);
      if (store?.looseColumns?.().length)
        note("looseColumns", `the way that ${realm.name}'s database compares names`, store.looseColumns());
      if (realm.kind === "server")
        note(
          "server",
          `the kind of server that compares names for ${realm.name}`,
          realm.address.replace(/s?:\/\/.*/s, ""),
        );
      if (!isUnseen) continue;
      if (listsUsers !== isListed) note("listed", `whether we can list the users of ${realm.name}`, true);
      const askedFor = [authenticating, authorizing].map((realms) => ifKnown(realms)?.indexOf(realm));
      // The facts of the security manager hold its lists of realms too.
      if (!hidesRealms) note("use", `the place of ${realm.name} among the realms`, askedFor);
      if (realm.kind === "database" && store && whyUnlisted(store))
        note("data", `the database of ${realm.name}, whose users cannot all be listed,`, fingerprintOf(realm.database));
      // The proof sees that a user has a role, but not in which realm, and so not which resolver reads it.
      if (store && unseenParts.some((part) => part.endsWith("Resolver")) && engine.activeRealms.length > 1)
        note(
          "roles",
          `the list of roles that ${realm.name}'s own resolver reads`,
          listUsers(engine)
            .filter((user) => user.realm === realm.name)
            .map(({ name, roles }) => [name, roles])
            .sort(),
        );
    }
    // A realm of the application may ask one that Shiro does not, or read [users] and [roles] itself.
    const hasOwnRealm = engine.activeRealms.some((realm) => build.realmBeans.get(realm)?.open);
    const unasked = hasOwnRealm ? engine.config.realms.filter((realm) => !engine.activeRealms.includes(realm)) : [];
    for (const realm of unasked.filter((one) => one.kind === "text" || one.kind === "database")) {
      const linesOf = (entries: Entries) => [...entries.values()].map(({ key, value }) => [key, value]).sort();
      const value =
        realm.kind === "text"
          ? JSON.stringify([linesOf(realm.users), linesOf(realm.roles)])
          : fingerprintOf(realm.database);
      this.ofRealms.set(`unasked ${realm.name}`, {
        value,
        label: `what ${realm.name} holds, which a realm of the application may read,`,
        at: realm.at ?? { file: engine.config.file },
      });
    }
    const asked = ifKnown(authenticating) ?? [];
    if (unseenRealms > 0 && asked.length > 1) {
      // Under AllSuccessfulStrategy, each further realm is one more that must accept a login.
      const value = strategy.value === "all" ? `all of ${asked.length}` : `${ifKnown(strategy.value)}`;
      this.ofRealms.set("strategy", {
        value,
        isDefault: strategy.value === "atLeastOne",
        label: "the authentication strategy",
        at: strategy.at,
      });
    }
  }

  #hasStandIn({ name, className }: RealmConfig): boolean {
    const { rc, document } = this.#side.source;
    const standIn = (rc.realms.get(name) ?? rc.realms.get(className))?.value;
    return standIn !== undefined && standIn !== document.file;
  }
}

/** The properties of a realm that hold a class of the application, or depend on something else that we cannot see. */
function unseenPartsOf({ matcher, resolvers }: ReadableRealmConfig): string[] {
  const parts = {
    credentialsMatcher: [matcher],
    permissionResolver: [resolvers.grantsKeepCase, resolvers.questionsKeepCase],
    rolePermissionResolver: [resolvers.furtherGrants],
  };
  return Object.entries(parts).flatMap(([name, values]) =>
    values.some((value) => value instanceof Doubt) ? name : [],
  );
}

/** The properties of a realm whose effect the proofs see, when they can list its accounts. */
function provedProperties(unseenParts: readonly string[]): RegExp {
  const ofAccounts = [
    "name",
    "ini",
    "resourcePath",
    "(user|role)Definitions",
    "dataSource",
    "\\w+Query",
    "salt\\w+",
    "permissionsLookupEnabled",
    "groupRolesMap",
  ];
  return properties(
    ...ofAccounts,
    ...["credentialsMatcher", "permissionResolver"].filter((part) => !unseenParts.includes(part)),
  );
}
