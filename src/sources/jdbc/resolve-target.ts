// Puts a data source's settings, its URL and the replacement in `.shirorc` together, as its driver would.

import { Doubt, doubt, type Position } from "../../base/answer.js";
import { known, orUnknown } from "../../base/errors.js";
import { locate } from "../../engine/config/accounts.js";
import type { Bean } from "../../engine/config/bean.js";
import type { Declared, LoadContext } from "../../engine/config/context.js";
import { besideShirorc, replacedAddress, withVariables } from "../server-sections.js";
import { type DataSource, dataSourceOf, driverOfClass, type Written } from "./data-source.js";
import {
  onlyAsciiOf,
  type Properties,
  postgresSetting,
  refuseUnreproduced,
  settingOf,
  setupOf,
  tlsOf,
  usualTls,
} from "./driver-settings.js";
import { sessionStatements } from "./session-sql.js";
import { type Driver, type Endpoint, mayBeInClear, showEndpoint, type Target, TLS_MODES } from "./target.js";
import { defaultPort, driverOfUrl, parseEndpoints, parseUrl } from "./url.js";

/** Where one description says that the database is. `properties` has `databaseName`, `user` and `password` too. */
interface Place {
  readonly driver: Driver;
  readonly endpoints: readonly Endpoint[];
  readonly at: Position;
  readonly properties: Properties;
}

const NO_SOURCE: DataSource = { names: [], properties: new Map(), initSql: [] };
const AUTHORITY_KEYS = ["sslrootcert", "serverSslCert", "ssl-ca"];

/**
 * `declared` is the URL that `.shirorc` gives in place of the realm's data source. The result is undefined for a
 * database of another kind. Throws `ERR_SHIRO_UNKNOWN` for settings that we cannot follow.
 */
export function targetOf(realm: Bean, declared: Declared | undefined, context: LoadContext): Target | undefined {
  const source = declared ? NO_SOURCE : dataSourceOf(realm, context);
  const written = orUnknown(() =>
    declared ? placeOfUrl(known(withVariables(declared, context.env))) : placeOf(source),
  );
  const original = written instanceof Doubt ? undefined : written;
  const url = declared?.value ?? source.properties.get("url")?.value;
  const names = [
    realm.name,
    ...source.names,
    ...(typeof url === "string" ? [url] : []),
    ...(original?.endpoints.map(showEndpoint) ?? []),
  ];
  const replacement = known(replacedAddress(names, context));
  const replaced = replacement && replacementOf(replacement, () => known(written));
  const place = replaced ?? known(written);
  if (!place) return undefined;
  known(source.unseen);

  // The application's driver still decides what a query finds, if it is one for this kind of server.
  const isSameKind = (driver: Driver | undefined) => (driver === "postgresql") === (place.driver === "postgresql");
  const kept = original && isSameKind(original.driver) ? original : undefined;
  const driver = kept?.driver ?? place.driver;
  const properties = new Map([...(kept?.properties ?? source.properties), ...place.properties]);
  refuseUnreproduced(kept?.properties ?? source.properties, replaced !== undefined);
  refuseUnreproduced(place.properties, false);
  const required = tlsOf(driver, kept?.properties ?? source.properties, source.driverClass);
  const wished = replaced && tlsOf(replaced.driver, replaced.properties);
  const catalog = driver === "postgresql" ? undefined : source.catalog;
  const database =
    settingOf(replaced?.properties ?? new Map(), "databaseName") ??
    declaredOf(catalog) ??
    settingOf(properties, "databaseName");
  const schema = driver === "postgresql" ? declaredOf(source.schema) : undefined;
  return {
    driver,
    address: `${driver}://${place.endpoints.map(showEndpoint).join(",")}/${database?.value ?? ""}`,
    at: place.at,
    endpoints: place.endpoints.map((endpoint, index) => ({
      ...endpoint,
      certifiedAs: (kept?.endpoints[index] ?? kept?.endpoints[0] ?? endpoint).host,
    })),
    database,
    user: settingOf(properties, "user") ?? known<never>(noUser(place.at)),
    password: settingOf(properties, "password"),
    tls: stricter(required, wished) ?? usualTls(driver, place.at),
    authority: context.rc.servers.has("ca") ? undefined : authorityOf(properties, realm, context),
    setup: [
      ...setupOf(driver, properties),
      ...(schema
        ? [postgresSetting("search_path", { ...schema, value: `"${schema.value.replaceAll('"', '""')}"` })]
        : []),
      ...source.initSql.flatMap(({ value, at }) => sessionStatements({ value: known(value), at })),
    ],
    hasUntypedParameters: settingOf(properties, "stringtype", "stringType")?.value.toLowerCase() === "unspecified",
    onlyAscii: onlyAsciiOf(driver, properties),
  };
}

function declaredOf(written: Written | undefined): Declared | undefined {
  return written && { value: known(written.value), at: written.at };
}

function noUser(at: Position): Doubt {
  const remedy = "Add ?user=NAME to the URL, here or under [addresses] in .shirorc";
  return doubt("unknown-value", "no user is named for the database", at, remedy);
}

/** A replacement can ask for more checks than the application makes, and never for fewer. */
function stricter(a: Target["tls"] | undefined, b: Target["tls"] | undefined): Target["tls"] | undefined {
  if (!a || !b) return a ?? b;
  const { mode, at } = TLS_MODES.indexOf(b.mode) > TLS_MODES.indexOf(a.mode) ? b : a;
  return { mode, at, isOptional: [a, b].every((tls) => tls.mode === "disable" || mayBeInClear(tls)) };
}

function placeOfUrl(url: Declared, readBy?: Driver): Place {
  const { driver, endpoints, database, parameters } = parseUrl(url, readBy);
  const { at } = url;
  const properties = new Map(Array.from(parameters, ([name, value]) => [name, { value, at }]));
  if (database !== undefined) properties.set("databaseName", { value: database, at });
  return { driver: readBy ?? driver, endpoints, at, properties };
}

/** A replacement is a whole URL, or only the `host:port` of a tunnel. */
function replacementOf(replacement: Declared, original: () => Place | undefined): Place | undefined {
  if (/^jdbc:|\/\//.test(replacement.value)) return placeOfUrl(replacement);
  const place = original();
  const endpoints = place && known(parseEndpoints(replacement, place.endpoints[0]?.port ?? defaultPort(place.driver)));
  return endpoints && { driver: place.driver, endpoints, at: replacement.at, properties: new Map() };
}

function placeOf(source: DataSource): Place | undefined {
  known(source.elsewhere);
  const { properties, isDriversOwn } = source;
  const ofClass = driverOfClass(source.driverClass);
  const url = settingOf(properties, "url");
  if (!url) return ofClass && isDriversOwn ? placeOfSetters(ofClass, properties) : undefined;
  const ofUrl = url.value.startsWith("jdbc:") ? driverOfUrl(url.value) : undefined;
  if (!ofUrl) return undefined;
  // MariaDB's driver takes MySQL's URLs too.
  if (ofClass && ofClass !== ofUrl && !(ofClass === "mariadb" && ofUrl === "mysql")) {
    const message = `the driver ${source.driverClass} does not take a URL that starts with jdbc:${ofUrl}`;
    known(doubt("bad-address", message, url.at, "Name the driver of that database"));
  }
  const place = placeOfUrl(url, ofUrl === "mysql" && ofClass === "mariadb" ? ofClass : ofUrl);
  // A setting that both the URL and a property give is the URL's, except in these cases.
  const overrides = ([name, { at }]: [string, Written]) => {
    if (!isDriversOwn) return place.driver === "mysql" && name !== "databaseName";
    return place.driver === "postgresql" && (at.line ?? 0) > (url.at.line ?? 0);
  };
  const dependsOnDriver = (name: string) => {
    if (isDriversOwn) return place.driver === "mariadb";
    // Connector/J takes the pool's login and MariaDB's driver the URL's, and either may be on the class path.
    return place.driver === "mysql" && !ofClass && (name === "user" || name === "password");
  };
  for (const [name, { value, at }] of properties) {
    const message = `the URL gives another ${name} than this line, and the driver decides which counts`;
    if (dependsOnDriver(name) && (place.properties.get(name)?.value ?? value) !== value)
      known(doubt("unknown-setting", message, at, "Keep one of the two"));
  }
  const winning = new Map([...properties].filter(overrides));
  const merged = new Map([...properties, ...place.properties, ...winning]);
  const moved = isDriversOwn && place.driver === "postgresql" && placeOfSetters(place.driver, winning, place);
  return { ...(moved || place), properties: merged };
}

/** From `serverName` and `portNumber`, or their like. What they leave unsaid is as in `before`. */
function placeOfSetters(driver: Driver, properties: Properties, before?: Place): Place | undefined {
  const hosts = settingOf(properties, "serverName", "serverNames");
  const ports = settingOf(properties, "port", "portNumber", "portNumbers");
  const at = hosts?.at ?? ports?.at ?? before?.at ?? [...properties.values()][0]?.at;
  if (!at) return undefined;
  const names = hosts?.value.split(",") ?? before?.endpoints.map(({ host }) => host) ?? ["localhost"];
  const value = names.map((name, index) => {
    const port = ports?.value.split(",")[index]?.trim() ?? before?.endpoints[index]?.port;
    return name.trim().replace(/^(?!\[).*:.*:.*/, "[$&]") + (port && port !== "0" ? `:${port}` : "");
  });
  return { driver, endpoints: known(parseEndpoints({ value: value.join(), at }, defaultPort(driver))), at, properties };
}

function authorityOf(properties: Properties, realm: Bean, context: LoadContext): Declared | undefined {
  const setting = settingOf(properties, ...AUTHORITY_KEYS);
  if (!setting || setting.value.startsWith("-----BEGIN")) return setting;
  const { value, at } = setting;
  if (at.file.endsWith(".shirorc")) return { value: besideShirorc(value, at), at };
  const file = locate(value, realm, at, context);
  return { value: file instanceof Doubt ? value : file, at };
}
