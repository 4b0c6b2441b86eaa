// Reads a JDBC URL. No message quotes one, as it may hold a password.

import { doubt, type OrUnknown } from "../../base/answer.js";
import { known } from "../../base/errors.js";
import type { Declared } from "../../engine/config/context.js";
import type { Driver, Endpoint } from "./target.js";

export interface DatabaseUrl {
  readonly driver: Driver;
  readonly endpoints: readonly Endpoint[];
  readonly database: string | undefined;
  /** With `user` and `password` if they stand before the host. */
  readonly parameters: ReadonlyMap<string, string>;
}

/** Drivers that only log or trace what they pass on to the real one. */
const WRAPPERS = /^jdbc:(?:(?:p6spy|log4jdbc|tracing|otel):|wrap-jdbc:(?:(?:filters|name|driver|jmx)=[^:]*:)*jdbc:)+/i;
const SCHEME = /^(?:jdbc:)?(mysql|mariadb|postgres(?:ql)?):/i;
/** The ways of choosing among several hosts. All the hosts have the same data, so we take the first that answers. */
const HOST_POLICY = /^(?:loadbalance|load-balance|replication|sequential|failover|aurora):(?=\/\/)/i;

export function driverOfUrl(url: string): Driver | undefined {
  const name = SCHEME.exec(url.replace(WRAPPERS, "jdbc:"))?.[1]?.toLowerCase();
  return name === undefined || name === "mysql" || name === "mariadb" ? name : "postgresql";
}

export function defaultPort(driver: Driver): number {
  return driver === "postgresql" ? 5432 : 3306;
}

/** `readBy` is the driver that gets the URL. Without one it is from `.shirorc`, and is decoded as URLs usually are. */
export function parseUrl({ value, at }: Declared, readBy?: Driver): DatabaseUrl {
  const refuse = (problem: string, remedy = "Write it as jdbc:mysql://host:port/database?name=value"): never =>
    known<never>(doubt("bad-address", `the database's URL ${problem}`, at, remedy));
  const driver = driverOfUrl(value) ?? refuse("is not one of MySQL, MariaDB or PostgreSQL");
  const decode = (text: string) => {
    // MariaDB's driver takes the text as it stands. The other two decode it as a form, in which + is a space.
    if (readBy === "mariadb") return text;
    const trimmed = driver === "mysql" ? text.trim() : text;
    try {
      return decodeURIComponent(readBy ? trimmed.replaceAll("+", " ") : trimmed);
    } catch {
      return refuse("has a % that starts no escape", "Write %25 for a percent sign");
    }
  };
  if (/\s#/.test(value)) refuse("has a comment after it", "Put the comment on a line of its own");
  const rest = value.replace(WRAPPERS, "jdbc:").replace(SCHEME, "").replace(HOST_POLICY, "");
  const [, authority, path = "", query = ""] = /^(?:\/\/([^/?]*))?\/?([^?]*)(?:\?(.*))?$/s.exec(rest) ?? [];
  if (authority === undefined && (driver !== "postgresql" || path.includes("/")))
    refuse("has a form that we do not read");
  if (/[@;]/.test(path))
    refuse("has an @ or ; in the name of its database", "Put parameters after a ?, and percent-encode a password");

  const parameters = new Map<string, string>();
  const [, user, password, hosts = ""] = /^(?:([^:]*)(?::(.*))?@)?(.*)$/s.exec(authority ?? "") ?? [];
  if (user !== undefined && readBy && readBy !== "mysql")
    refuse("has a user before its host, which this driver does not read", "Write ?user=NAME&password=SECRET");
  for (const pair of query.split("&").filter(Boolean)) {
    const [written = "", ...parts] = pair.split("=");
    // Connector/J allows spaces around a name and a value.
    const name = driver === "mysql" ? written.trim() : written;
    parameters.set(
      /^(user|password)$/i.test(name) && driver === "mysql" ? name.toLowerCase() : name,
      decode(parts.join("=")),
    );
  }
  if (user) parameters.set("user", decode(user));
  if (password !== undefined) parameters.set("password", decode(password));
  const endpoints = known(parseEndpoints({ value: hosts, at }, defaultPort(driver)));
  return { driver, endpoints, database: decode(path) || undefined, parameters };
}

/** `host`, `host:port`, `[::1]:port` or `address=(host=name)(port=number)`, with commas between several. */
export function parseEndpoints({ value, at }: Declared, usualPort: number): OrUnknown<Endpoint[]> {
  const endpoints: Endpoint[] = [];
  for (const text of value.split(/,(?![^(]*\))/)) {
    const [, name, digits] = /^(\[[\da-f:.]+\]|[\w.-]*)(?::(\d{1,5}))?$/i.exec(plainForm(text.trim())) ?? [];
    const port = Number(digits ?? usualPort);
    if (name === undefined || port < 1 || port > 65_535)
      return doubt("bad-address", "we cannot read the database's host and port", at, "Write them as host:port");
    endpoints.push({ host: name.replace(/^\[|\]$/g, "") || "localhost", port });
  }
  return endpoints;
}

/** A host in parentheses as `host:port`. One that has further settings stays as it is. */
function plainForm(text: string): string {
  if (!/^(address=)?\(.*\)$/.test(text)) return text;
  const pairs = Array.from(text.matchAll(/[(,]\s*(\w+)\s*=\s*([^,)]*)/g), ([, key, value]) => [key, value] as const);
  if (!pairs.every(([key, value]) => /^(host|port|type)$/.test(key ?? "") || value === "tcp")) return text;
  const settings = new Map(pairs);
  const host = (settings.get("host") ?? "").replace(/^[^[].*:.*|^:.*/, "[$&]");
  return settings.has("port") ? `${host}:${settings.get("port")}` : host;
}
