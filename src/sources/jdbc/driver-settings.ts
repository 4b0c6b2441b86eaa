// What the parameters of each JDBC driver do to a connection. A driver ignores those that it does not know, and so do we.

import { doubt, type Position, reason } from "../../base/answer.js";
import { known } from "../../base/errors.js";
import type { Declared } from "../../engine/config/context.js";
import type { Written } from "./data-source.js";
import { sessionStatements } from "./session-sql.js";
import { type Driver, type SetupStatement, type Target, TLS_MODES, type TlsMode } from "./target.js";

export type Properties = ReadonlyMap<string, Written>;

/** They change what a query finds, or how its text is read. */
const CHANGES_ANSWERS =
  /^((query|statement)Interceptors|propertiesTransform|maxRows|padCharsWithSpace|useOldUTF8Behavior|config\.file|service|PG(HOST|PORT|DBNAME)|host|dbname|(client|server)Encoding|druid\.(url|username|password|initConnectionSqls|connectProperties))$/;
/** They reach the server or log in to it in a way that we cannot, so another address in `.shirorc` makes them moot. */
const CHANGES_THE_WAY_IN =
  /^(socketFactory|socksProxyHost|localSocket|pipe|sharedMemory|credentialType|authenticationPluginClassName|clientCertificateKeyStoreUrl|keyStore|sslcert|sslkey|sslhostnameverifier|dnsSrv)$/;

const MODE_NAMES: Readonly<Record<string, TlsMode>> = {
  disabled: "disable",
  false: "disable",
  allow: "prefer",
  preferred: "prefer",
  required: "require",
  trust: "require",
  true: "verify-full",
  "verify-identity": "verify-full",
};

export function settingOf(properties: Properties, ...names: readonly string[]): Declared | undefined {
  const written = names.map((name) => properties.get(name)).find(Boolean);
  return written && { value: known(written.value), at: written.at };
}

function flagOf(properties: Properties, ...names: readonly string[]): boolean | undefined {
  const setting = settingOf(properties, ...names);
  return setting && /^(true|yes|on|1|)$/i.test(setting.value);
}

export function refuseUnreproduced(properties: Properties, isReplaced: boolean): void {
  for (const [name, { value, at }] of properties) {
    if (value === "false" || (name === "maxRows" && (value === "0" || value === "-1"))) continue;
    if (CHANGES_ANSWERS.test(name) || (name === "preferQueryMode" && value === "simple")) {
      const remedy = "Describe the database without it, under [realm NAME] in .shirorc";
      known(
        doubt(
          "unknown-setting",
          `the driver's ${name} can change what a query finds, and we do not reproduce it`,
          at,
          remedy,
        ),
      );
    }
    if (CHANGES_THE_WAY_IN.test(name) && !isReplaced) {
      const remedy = "Give another way to reach the database, under [addresses] in .shirorc";
      known(doubt("unknown-setting", `the driver connects with ${name}, which we cannot do`, at, remedy));
    }
  }
}

/** Undefined if no parameter says anything about TLS. */
export function tlsOf(driver: Driver, properties: Properties, driverClass = ""): Target["tls"] | undefined {
  const factory = driver === "postgresql" ? settingOf(properties, "sslfactory")?.value : undefined;
  const named = settingOf(properties, "sslmode", "sslMode", "ssl-mode");
  const switches = driver === "postgresql" ? ["ssl"] : ["useSSL", "useSsl", "requireSSL", "verifyServerCertificate"];
  const at = (named ?? settingOf(properties, ...switches))?.at;
  if (!at) return undefined;
  const mode = named ? modeNamed(named) : modeOfSwitches(driver, properties, driverClass);
  // This factory accepts any certificate, and any other but the usual one checks it, whatever the mode.
  if (factory?.endsWith(".NonValidatingFactory")) return { mode: mode === "verify-ca" ? "require" : mode, at };
  const isChecked = factory && !factory.endsWith(".LibPQFactory") && (mode === "prefer" || mode === "require");
  // Connector/J 5 needs TLS only with requireSSL. Later ones need it with verifyServerCertificate too.
  const isOptional =
    driver === "mysql" && !named && !flagOf(properties, "requireSSL") && !flagOf(properties, "verifyServerCertificate");
  return { mode: isChecked ? "verify-ca" : mode, at, isOptional };
}

function modeNamed({ value, at }: Declared): TlsMode {
  const name = value.toLowerCase().replace("_", "-");
  const mode =
    TLS_MODES.find((one) => one === name) ?? (Object.hasOwn(MODE_NAMES, name) ? MODE_NAMES[name] : undefined);
  return (
    mode ??
    known<never>(doubt("bad-address", "the TLS mode is none that we know", at, `Use one of ${TLS_MODES.join(", ")}`))
  );
}

function modeOfSwitches(driver: Driver, properties: Properties, driverClass: string): TlsMode {
  if (driver === "postgresql") {
    const skipsChecks = settingOf(properties, "sslfactory")?.value.endsWith(".NonValidatingFactory");
    if (!flagOf(properties, "ssl")) return "prefer";
    return skipsChecks ? "require" : "verify-full";
  }
  const isOn = flagOf(properties, "useSSL", "useSsl");
  if (driver === "mariadb") {
    if (!isOn) return "disable";
    if (flagOf(properties, "trustServerCertificate")) return "require";
    return flagOf(properties, "disableSslHostnameVerification") ? "verify-ca" : "verify-full";
  }
  if (isOn === false) return "disable";
  // Connector/J 5 checks the certificate once useSSL is set. Later ones, whose classes are in com.mysql.cj, do not.
  const mayBeOld = isOn === true && !driverClass.startsWith("com.mysql.cj.");
  if (flagOf(properties, "verifyServerCertificate") ?? mayBeOld) return "verify-ca";
  return flagOf(properties, "requireSSL") ? "require" : "prefer";
}

export function usualTls(driver: Driver, at: Position): Target["tls"] {
  return { mode: driver === "mariadb" ? "disable" : "prefer", at };
}

/** The statements that have the effect of the driver's parameters. */
export function setupOf(driver: Driver, properties: Properties): SetupStatement[] {
  const from = (name: string, toSql: (value: string) => string) => {
    const setting = settingOf(properties, name);
    return setting?.value ? sessionStatements({ value: toSql(setting.value), at: setting.at }) : [];
  };
  if (driver !== "postgresql")
    return [
      ...from("connectionCollation", (name) => `set names ${name.split("_")[0]} collate ${name}`),
      ...from("sessionVariables", (list) => `set ${list.replaceAll(";", ",")}`),
      ...from("initSql", (sql) => sql),
    ];
  const options = settingOf(properties, "options");
  const schema = settingOf(properties, "currentSchema");
  return [
    ...(options ? startupOptions(options) : []),
    ...(schema?.value ? [postgresSetting("search_path", schema)] : []),
  ];
}

function startupOptions({ value, at }: Declared): SetupStatement[] {
  const option = /(?:-c\s*|--)([\w.-]+)=([^\s\\]*)\s*/g;
  if (value.replace(option, "").trim() !== "")
    known(doubt("unknown-setting", "we cannot read the driver's options", at, "Write each as -c name=value"));
  return Array.from(value.matchAll(option), ([, name = "", text = ""]) => ({ name: name.replaceAll("-", "_"), text }))
    .filter(({ name }) => !/timeout|read_only|encoding/.test(name))
    .map(({ name, text }) => postgresSetting(name, { value: text, at }));
}

export function postgresSetting(name: string, { value, at }: Declared): SetupStatement {
  return { sql: "select set_config($1, $2, false)", parameters: [name, value], at };
}

export function onlyAsciiOf(driver: Driver, properties: Properties): Target["onlyAscii"] {
  const settings = driver === "mysql" ? ["characterEncoding", "characterSetResults"] : [];
  const other = settings.map((name) => settingOf(properties, name)).find((one) => one && !/^utf-?8/i.test(one.value));
  const message = "the driver converts text to another encoding than UTF-8, so we know only what it does with ASCII";
  return other && reason("unknown-setting", message, other.at, "Use characterEncoding=UTF-8");
}
