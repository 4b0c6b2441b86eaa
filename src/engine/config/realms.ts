import { Doubt, doubt, type OrUnknown } from "../../base/answer.js";
import type { IniDocument } from "../ini/document.js";
import type { GrantSyntax } from "../permissions/wildcard.js";
import { accountsOf, checkGrants, iniAccounts, propertiesAccounts, standInRemedy } from "./accounts.js";
import { type Bean, stockBean } from "./bean.js";
import { isAddOnClass, STOCK_PREFIX, simpleName } from "./catalogue.js";
import type { Declared, LoadContext, RealmSection } from "./context.js";
import { libraryClass } from "./library-classes.js";
import { hostMatcherOf, matcherOf } from "./matchers.js";
import type {
  Accounts,
  DatabaseRealmConfig,
  OpaqueRealmConfig,
  ReadableRealmBase,
  RealmConfig,
  Resolvers,
  SaltStyle,
  ServerRealmConfig,
} from "./model.js";

/** The endings of class names that say plainly what else a class is. */
const OTHER_THINGS =
  /(Filter|DataSource|Matcher|Manager|Listener|Cookie|DAO|Dao|Cache|Generator|Resolver|Strategy|Evaluator|Scheduler|Serializer|SessionFactory)$/;

/**
 * Whether Shiro may pick the bean up as a realm when `securityManager.realms` is not set. An application's
 * bean may be one unless the file, `.shirorc` or its class name shows that it is something else.
 */
export function mayBeRealm(bean: Bean, context: LoadContext): boolean {
  const standIn = standInFor(bean, context);
  if (bean.origin.ofProduct && standIn?.value === "none") return false;
  if (bean.stock) return bean.is("Realm") || bean.is("RealmFactory");
  if (standIn) return standIn.value !== "none";
  if (realmSectionOf(bean, context)) return true;
  const { className } = bean.origin;
  if (className.endsWith("Realm") || bean.usedAs.has("Realm")) return true;
  const isAddOn =
    className.startsWith(STOCK_PREFIX) && isAddOnClass(className.slice(STOCK_PREFIX.length), bean.origin.version);
  const platform = isAddOn || /^(javax|jakarta)\./.test(className) || libraryClass(className) !== undefined;
  return !platform && bean.usedAs.size === 0 && !OTHER_THINGS.test(className);
}

export function realmOf(bean: Bean, document: IniDocument, context: LoadContext): RealmConfig {
  const { name, className, at } = bean.origin;
  const base = { name, className, at };
  const setting = bean.get("credentialsMatcher");
  const section = realmSectionOf(bean, context);
  const matcher =
    otherToken(bean) ??
    section?.matcher ??
    hostMatcherOf(bean, context) ??
    (setting.at && matcherOf(setting, context.traits.hashes)) ??
    (section?.queries && !bean.is("JdbcRealm") ? noRecipe(name, section) : undefined);
  const opaque = (doubt: Doubt): OpaqueRealmConfig => {
    return {
      kind: "opaque",
      ...base,
      doubt,
      authorizes: !bean.is("DefaultLdapRealm"),
      grantsPermissions: !bean.is("ActiveDirectoryRealm") || bean.get("rolePermissionResolver").value !== null,
      matcher,
      saltStyle: saltStyleOf(bean),
      saltEncoding: bean.get("saltIsBase64Encoded").value === false ? "text" : undefined,
      ...bean.origin.ofProduct?.realm?.(bean),
    };
  };
  // A stand-in's passwords are compared as written unless [main] says otherwise: LDAP's own matcher allows all.
  const readable = { ...base, matcher: matcher ?? { kind: "clear" as const }, resolvers: resolversOf(bean, context) };

  const source = sourceOf(bean, readable, document, context);
  if (source instanceof Doubt)
    return onServer(opaque(source), context.findServerRealm(bean, readable, context), context);
  if ("kind" in source) return source;
  if (!(readable.resolvers.grantsKeepCase instanceof Doubt)) context.diagnostics.absorb(checkGrants(source.roles));
  return { kind: "text", ...readable, ...source };
}

/** A realm that we cannot read here is asked on its server if we may connect. Otherwise its unknown offers that. */
function onServer(
  unseen: OpaqueRealmConfig,
  server: OrUnknown<ServerRealmConfig> | undefined,
  { connect }: LoadContext,
): RealmConfig {
  if (!server) return unseen;
  if (server instanceof Doubt) return connect ? { ...unseen, isOnServer: true, doubt: server } : unseen;
  if (connect) return server;
  const { reason } = unseen.doubt;
  const remedy = [
    `Pass --connect to ask ${server.address}`,
    reason.remedy?.replace(/^\w/, (first) => first.toLowerCase()),
  ];
  return { ...unseen, isOnServer: true, doubt: new Doubt({ ...reason, remedy: remedy.filter(Boolean).join(", or ") }) };
}

const SALT_STYLES: readonly SaltStyle[] = ["NO_SALT", "COLUMN", "EXTERNAL", "CRYPT"];

export function saltStyleOf(realm: Bean): SaltStyle {
  const { value } = realm.get("saltStyle");
  return SALT_STYLES.find((style) => style === value) ?? "NO_SALT";
}

/** A stock realm that is told to take another kind of token may not take passwords at all. */
function otherToken(realm: Bean): Doubt | undefined {
  const { value, at } = realm.get("authenticationTokenClass");
  const takesPasswords = /^org\.apache\.shiro\.authc\.(UsernamePassword|(Host|RememberMe)?Authentication)Token$/;
  if (!at || !realm.stock || (typeof value === "string" && takesPasswords.test(value))) return undefined;
  return doubt("unknown-class", `${realm.name} takes only a kind of token that we cannot make`, at);
}

export function realmSectionOf({ origin }: Bean, { rc }: LoadContext): RealmSection | undefined {
  return rc.realmSections.get(origin.name) ?? rc.realmSections.get(origin.className);
}

function noRecipe(realm: string, { at }: RealmSection): Doubt {
  const remedy = "Add a line such as recipe = bcrypt, or recipe = password for clear text. verify --guess can find it";
  return doubt("unknown-matcher", `we do not know how ${realm} hashes passwords`, at, remedy);
}

function standInFor({ origin }: Bean, { rc }: LoadContext): Declared | undefined {
  return rc.realms.get(origin.name) ?? rc.realms.get(origin.className);
}

/** A realm's accounts as text, or the realm as read from the database that holds them. */
function sourceOf(
  bean: Bean,
  base: ReadableRealmBase,
  document: IniDocument,
  context: LoadContext,
): OrUnknown<Accounts | DatabaseRealmConfig> {
  const declared = standInFor(bean, context)?.value;
  const standIn = declared === "none" ? undefined : declared;
  if (bean.is("SimpleAccountRealm")) {
    const own = accountsOf(bean, document, context);
    if (!(own instanceof Doubt) || standIn === undefined) return own;
  }
  const inDatabase = context.findDatabaseRealm(bean, standIn, base, context);
  if (inDatabase) return inDatabase;
  if (standIn === undefined) return unseenRealm(bean);
  return (standIn.endsWith(".properties") ? propertiesAccounts : iniAccounts)(standIn, context.diagnostics);
}

function unseenRealm(bean: Bean): Doubt {
  const { name, className, at } = bean.origin;
  if (bean.stock && !bean.origin.ofProduct) {
    const elsewhere = bean.is("RealmFactory") ? "JNDI" : "an LDAP directory";
    const source = bean.is("JdbcRealm") ? "a database" : elsewhere;
    return doubt(
      "unknown-realm",
      `${name} (${simpleName(className)}) has its accounts in ${source}`,
      at,
      standInRemedy(bean),
    );
  }
  if (className.endsWith("Realm") || bean.usedAs.has("Realm") || bean.is("Realm")) {
    return doubt(
      "unknown-realm",
      `${name} is ${className}, a realm whose accounts we cannot see`,
      at,
      standInRemedy(bean),
    );
  }
  const remedy = `Say what it is in .shirorc: [realms] ${name} = none, or the file that stands in for it`;
  return doubt("unknown-realm", `${name} is ${className}, and Shiro asks it too if it is a realm`, at, remedy);
}

function resolversOf(realm: Bean, { rc: { host } }: LoadContext): Resolvers {
  const further = stockBean(realm.get("rolePermissionResolver").value);
  const grants = syntaxOfGrants(realm);
  const ofHost = host?.syntaxOfQuestions && (grants instanceof Doubt ? grants : host.syntaxOfQuestions(grants));
  const questions = ofHost ?? realm.grantSyntax;
  const keepsCase = (syntax: OrUnknown<GrantSyntax>) => (syntax instanceof Doubt ? syntax : syntax.keepsCase);
  return {
    grantsKeepCase: keepsCase(grants),
    questionsKeepCase: keepsCase(questions),
    patterns: grants instanceof Doubt ? undefined : grants.patterns,
    furtherGrants: further instanceof Doubt ? further : undefined,
  };
}

function syntaxOfGrants(realm: Bean): OrUnknown<GrantSyntax> {
  if (!realm.is("SimpleAccountRealm")) return realm.grantSyntax;
  // An IniRealm reads its file once. The other realms read their definitions again each time, and keep both readings.
  const readings = realm.syntaxAtInit.slice(0, realm.is("IniRealm") ? 1 : undefined);
  const unknown = readings.find((reading) => reading instanceof Doubt);
  if (unknown) return unknown;
  const [first = { keepsCase: false }, ...later] = readings as GrantSyntax[];
  if (later.every(({ keepsCase, patterns }) => keepsCase === first.keepsCase && patterns === first.patterns))
    return first;
  const message = `${realm.name} reads its grants twice, with two permission resolvers`;
  return doubt("unknown-value", message, realm.origin.at, "Set the resolver on the realm itself");
}
