// The sections [servers] and [addresses], which say how `--connect` reaches a directory or a database.

import { dirname, isAbsolute, join } from "node:path";
import { doubt, type OrUnknown, type Position, reason } from "../base/answer.js";
import { ShiroError } from "../base/errors.js";
import { isFile, readBytes } from "../base/files.js";
import { didYouMean } from "../base/suggest.js";
import type { Declarations, Declared, Environment, LoadContext } from "../engine/config/context.js";

export type Problem = readonly [message: string, remedy: string];

const SERVER_KEYS = new Set(["ca", "timeout"]);
const DEFAULT_SECONDS = 10;
const MOST_SECONDS = 3600;
/** The lines of [addresses] that have replaced an address. */
const askedFor = new WeakSet<Declared>();

export function readServerKey(rc: Declarations, key: string, value: string, at: Position): Problem | undefined {
  if (!SERVER_KEYS.has(key)) return [`unknown key ${key}`, didYouMean(key, SERVER_KEYS, "Use ca or timeout")];
  if (key === "ca") return void rc.servers.set(key, { value: besideShirorc(value, at), at });
  const seconds = /^\d+(\.\d+)?s?$/.test(value) ? Number.parseFloat(value) : 0;
  if (seconds < 0.001 || seconds > MOST_SECONDS)
    return [`timeout must be a number of seconds, above 0 and at most ${MOST_SECONDS}`, "Write timeout = 10"];
  return void rc.servers.set(key, { value: String(seconds), at });
}

export function besideShirorc(file: string, at: Position): string {
  return isAbsolute(file) ? file : join(dirname(at.file), file);
}

/** Takes the whole line, because the `ini` package would cut a URL at `#` or `;`. No message quotes the value. */
export function readAddress(rc: Declarations, line: string, _: string, at: Position): Problem | undefined {
  const [, key, value] = /^([^=]*[^=\s])\s*=\s*(\S.*)$/.exec(line) ?? [];
  if (!key || !value) return ["this line is not a name with an address", "Write it as name = address"];
  if (/[?;]|\/\/.*@/.test(key))
    return ["the name on this line has parameters or a user", "Write the old address without them"];
  if (rc.addresses.has(key)) return [`${key} has an address already`, "Keep one of the two lines"];
  return void rc.addresses.set(key, { value, at });
}

/**
 * The address that [addresses] gives for the first of `names` that it has: bean names, JNDI names, or addresses as they
 * are written. Its variables are filled in, so it may hold a password: show it only through `shownAddress`.
 *
 * The new address may be a tunnel, so a certificate is still checked against the host that the application names.
 */
export function replacedAddress(
  names: readonly string[],
  { rc, env }: Pick<LoadContext, "rc" | "env">,
): OrUnknown<Declared> | undefined {
  for (const name of names) {
    const wanted = comparable(name);
    for (const [key, declared] of rc.addresses) {
      if (comparable(key) !== wanted) continue;
      askedFor.add(declared);
      return withVariables(declared, env);
    }
  }
  return undefined;
}

export function wasAskedFor(address: Declared): boolean {
  return askedFor.has(address);
}

/** A JNDI name is the same with its usual prefix, and an address with its parameters or a last slash. */
function comparable(name: string): string {
  return shownAddress(name)
    .replace(/^java:(\/?comp\/env\/)?/, "")
    .replace(/\/$/, "");
}

/** In a URL, a variable's value is percent-encoded, so that a password may hold any character. */
export function withVariables({ value, at }: Declared, env: Environment): OrUnknown<Declared> {
  const pattern = /\$\{(\w+)\}/g;
  const unset = Array.from(value.matchAll(pattern), ([, name = ""]) => name).find((name) => env[name] === undefined);
  if (unset !== undefined)
    return doubt("unknown-value", `the variable ${unset} is not set`, at, `Set ${unset} in the environment`);
  const filled = value.replace(pattern, (whole, name: string, offset: number) => {
    const isSecret = /[?&][^=&]*=[^&]*$/.test(value.slice(0, offset)) || value.includes("@", offset + whole.length);
    return isSecret ? encodeURIComponent(env[name] ?? "") : (env[name] ?? "");
  });
  return { value: filled, at };
}

/** An address without its user, password and parameters. */
export function shownAddress(address: string): string {
  const [, scheme = "", rest = ""] = /^([\w:+.-]*\/\/)?(.*)$/s.exec(address) ?? [];
  const [place = ""] = rest.split(/[?;#]/, 1);
  // An @ further on belongs to a parameter, or ends a password that has one of those three characters in it.
  if (rest.includes("@", place.length) && /:(?!\d+(?:[/,]|$))/.test(place.replace(/^.*@|\[[^\]]*\]/gs, "")))
    return `${scheme}…`;
  return scheme + place.replace(/^.*@/s, "").replace(/(password\d?=)[^,)]*/gi, "$1…");
}

/** What [servers] says of every connection. */
export interface ServerSettings {
  /** How long to wait for a connection, and for each answer. */
  readonly timeoutMs: number;
  /** The PEM certificates of a private authority. It reads the file, so call it only to connect. */
  readAuthority(): string | undefined;
}

export function serverSettings({ servers }: Declarations): ServerSettings {
  return {
    timeoutMs: Math.round(1000 * Number(servers.get("timeout")?.value ?? DEFAULT_SECONDS)),
    readAuthority() {
      const ca = servers.get("ca");
      if (!ca) return undefined;
      const text = isFile(ca.value) ? readBytes(ca.value).toString("latin1") : undefined;
      if (text?.includes("-----BEGIN CERTIFICATE-----")) return text;
      const message = `${ca.value} ${text === undefined ? "does not exist" : "holds no PEM certificate"}`;
      const remedy = "Name the file that has the authority's certificate, in PEM format";
      throw new ShiroError("ERR_SHIRO_INPUT", [reason("bad-shirorc", message, ca.at, remedy)]);
    },
  };
}
