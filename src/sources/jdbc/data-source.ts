// Collects what the lines of [main] tell a data source, and the pools and proxies around it.

import { Doubt, doubt, type OrUnknown, type Position } from "../../base/answer.js";
import { Bean, type Value } from "../../engine/config/bean.js";
import type { LoadContext } from "../../engine/config/context.js";
import { interpolate } from "../../engine/config/interpolate.js";
import { literalOf } from "../../engine/config/values.js";
import type { Driver } from "./target.js";

/** A value that may be unknown, which matters only if `.shirorc` does not replace it. */
export interface Written {
  readonly value: OrUnknown<string>;
  readonly at: Position;
}

export interface DataSource {
  /** Its beans and JNDI names, under which [addresses] may replace it. */
  readonly names: string[];
  /** The class of the driver, or of the driver's own data source. */
  driverClass?: string | undefined;
  /** Set if the driver's own data source makes the connections, and is given `properties` through its setters. */
  isDriversOwn?: boolean;
  /** What the driver is given: `url`, `user`, `password`, and the parameters that a URL may also have. */
  readonly properties: Map<string, Written>;
  /** What a pool does to each new connection. */
  catalog?: Written | undefined;
  schema?: Written | undefined;
  readonly initSql: Written[];
  /** Set if the settings are elsewhere, as in a container's JNDI. */
  elsewhere?: Doubt;
  /** Set if we cannot tell what the connections are like, whatever their address. */
  unseen?: Doubt;
}

const POOL =
  /^(com\.(zaxxer\.hikari|alibaba\.druid|mchange\.v2\.c3p0|jolbox\.bonecp|p6spy)|org\.apache\.(commons\.dbcp2?|tomcat\.(jdbc|dbcp)|ibatis\.datasource)|org\.springframework\.jdbc\.datasource)\./;
/** The properties through which one bean takes its connections, or its settings, from another. */
const INNER = /^(dataSource|targetDataSource|realDataSource|nestedDataSource|connectionPoolDataSource|poolProperties)$/;
const DRIVER_PROPERTY = /^(?:dataSourceProperties|connectProperties|dbProperties|properties)(?:\.(.+)|\[(.+)\])$/;
const OWN_CODE = /^(connectionCustomizerClassName|connectionHook(ClassName)?|connectionFactoryClassName|proxyFilters)$/;
const ALIASES: Readonly<Record<string, string>> = {
  URL: "url",
  jdbcUrl: "url",
  username: "user",
  userName: "user",
  overrideDefaultUser: "user",
  overrideDefaultPassword: "password",
};

export function driverOfClass(className: string | undefined): Driver | undefined {
  if (className?.startsWith("org.mariadb.jdbc.")) return "mariadb";
  if (className?.startsWith("org.postgresql.")) return "postgresql";
  return /^(com\.mysql|org\.gjt\.mm\.mysql)\./.test(className ?? "") ? "mysql" : undefined;
}

export function dataSourceOf(realm: Bean, context: LoadContext): DataSource {
  const source: DataSource = { names: [], properties: new Map(), initSql: [] };
  const { value } = realm.get("dataSource");
  if (value instanceof Bean) collect(value, source, context);
  else if (value instanceof Doubt) source.elsewhere = value;
  return source;
}

function collect(bean: Bean, source: DataSource, context: LoadContext): void {
  const { name, className, at } = bean.origin;
  if (source.names.includes(name)) return;
  source.names.push(name);
  const settings = settingsOf(bean.origin.factory ?? bean, context);
  if (className.endsWith("JndiObjectFactory")) inJndi(settings.get("resourceName"), name, source);
  else if (driverOfClass(className)) {
    Object.assign(source, { driverClass: className, isDriversOwn: true });
    for (const [key, written] of settings) source.properties.set(ALIASES[key] ?? key, written);
  } else if (POOL.test(className)) {
    for (const [key, written] of settings) readPoolSetting(key, written, name, source);
    hideEncryptedPassword(settings, source);
    for (const key of bean.propertiesSet().filter((one) => INNER.test(one))) {
      const inner = bean.get(key).value;
      if (inner instanceof Bean) collect(inner, source, context);
      else if (inner instanceof Doubt) source.elsewhere = inner;
    }
  } else if (
    /^(org\.(sqlite|h2|hsqldb|apache\.derby)|oracle|com\.(microsoft|ibm)|net\.sourceforge\.jtds)\./.test(className)
  )
    source.driverClass = className;
  else
    source.elsewhere = doubt(
      "unknown-class",
      `${name} is ${className}, whose database we cannot see`,
      at,
      giveAddress(name),
    );
}

function giveAddress(name: string): string {
  return `Give its URL in .shirorc: [addresses] ${name} = jdbc:mysql://HOST/DATABASE?user=NAME&password=\${VARIABLE}`;
}

function inJndi(resource: Written | undefined, bean: string, source: DataSource): void {
  const name = typeof resource?.value === "string" ? resource.value : bean;
  source.names.push(name);
  const message = `the data source ${name} is defined in the application's container`;
  source.elsewhere = doubt("unknown-realm", message, resource?.at, giveAddress(name));
}

function readPoolSetting(key: string, written: Written, bean: string, source: DataSource): void {
  const { value, at } = written;
  const [, dotted, indexed] = DRIVER_PROPERTY.exec(key) ?? [];
  const property = dotted ?? indexed ?? /^(?:url|user|password)$/.exec(ALIASES[key] ?? key)?.[0];
  if (property !== undefined) source.properties.set(ALIASES[property] ?? property, written);
  else if (/^(driverClass(Name)?|driver|dataSourceClassName)$/.test(key)) {
    if (typeof value === "string") source.driverClass = value;
    if (key === "dataSourceClassName") source.isDriversOwn = true;
  } else if (/^(dataSourceJNDI|jndiName)$/.test(key)) inJndi(written, bean, source);
  else if (/^(catalog|defaultCatalog)$/.test(key)) source.catalog = written;
  else if (/^(schema|defaultSchema)$/.test(key)) source.schema = written;
  else if (/^(connectionInitSqls?|initSQL)$/.test(key)) source.initSql.push(written);
  else if (/^(connection|connect|dataSource|db)Properties$/.test(key)) {
    if (value instanceof Doubt) source.unseen = value;
    else
      for (const [, name = "", text = ""] of value.matchAll(/\s*([^=;]+)=([^;]*)/g))
        source.properties.set(name, { value: text, at });
  } else if (OWN_CODE.test(key))
    source.unseen = doubt("unknown-class", `${bean}.${key} runs code of the application on each connection`, at);
}

/** Druid can decrypt its password, or ask a class of the application for it. */
function hideEncryptedPassword(settings: ReadonlyMap<string, Written>, { properties, names }: DataSource): void {
  const decrypts = properties.get("config.decrypt");
  const callback = settings.get("passwordCallbackClassName") ?? settings.get("passwordCallback");
  const at = (decrypts && decrypts.value !== "false" ? decrypts : callback)?.at;
  const message = "the database's password is encrypted, or comes from the application's code";
  if (at) properties.set("password", { value: doubt("unknown-value", message, at, giveAddress(names[0] ?? "")), at });
}

/** In the order of their lines. Those that are null are left out. */
function settingsOf(bean: Bean, { env }: LoadContext): Map<string, Written> {
  const nested = Array.from(bean.unfollowedLines, ([key, at]) => {
    const text = interpolate(at, env);
    const literal = literalOf(text);
    if (typeof text !== "string" || literal !== undefined)
      return { key, at, value: literal === undefined ? text : literal };
    const reference = text.startsWith("$") && doubt("unknown-value", `${at.key} refers to a bean`, at);
    return { key, at, value: reference || text.replace(/^\\\$/, "$") };
  });
  const direct = bean.propertiesSet().map((key) => ({ key, ...bean.get(key) }));
  const textOf = (value: Value, key: string, at: Position) =>
    typeof value === "string" || value instanceof Doubt
      ? value
      : doubt("unknown-value", `${bean.name}.${key} is no text`, at);
  return new Map(
    [...direct, ...nested]
      .sort((a, b) => (a.at?.line ?? 0) - (b.at?.line ?? 0))
      .flatMap(({ key, value, at }) =>
        at && value !== null ? [[key.replace(/^shiro\./, ""), { value: textOf(value, key, at), at }] as const] : [],
      ),
  );
}
