import type { SslOptions } from "mysql2";
import { badArgument } from "../../base/errors.js";
import { readBytes } from "../../base/files.js";
import type { Environment } from "../../engine/config/context.js";
import { isMalformedUrl } from "./names.js";

export interface MysqlAddress {
  readonly host: string;
  readonly port: number;
  /** A Unix socket, which replaces the host and port. */
  readonly socketPath: string | undefined;
  readonly database: string;
  readonly user: string;
  readonly password: string;
  readonly ssl: SslOptions | undefined;
}

/** Each parameter by its spellings in the usual clients, in lower case and without `-` or `_`. */
const PARAMETERS = {
  user: ["user"],
  password: ["password"],
  socket: ["socket", "socketpath"],
  mode: ["sslmode", "ssl", "usessl"],
  ca: ["sslca", "sslrootcert"],
  cert: ["sslcert"],
  key: ["sslkey"],
} as const;
type Parameters = Partial<Record<keyof typeof PARAMETERS, string>>;

const WITHOUT_TLS = /^(disabled?|false)$/;
const WITH_TLS = /^(true|prefer(red)?|required?|verify(ca|full|identity))$/;

/** Reads a `mysql://` or `mariadb://` URL. No error quotes any of it, since a mistyped one may have the password anywhere. */
export function mysqlAddressOf(text: string, env: Environment): MysqlAddress {
  const url = isMalformedUrl(text) ? undefined : new URL(text);
  const [user, password, database] = [url?.username, url?.password, url?.pathname.slice(1)].map(decoded);
  if (!url || !database || user === undefined || password === undefined)
    throw badArgument(
      "the MySQL URL is malformed, or names no database",
      "Write mysql://user@host:port/database, with the password in MYSQL_PWD",
    );
  const parameters = parametersOf(url);
  return {
    host: url.hostname.replace(/^\[(.*)\]$/, "$1") || "localhost",
    port: Number(url.port || 3306),
    socketPath: parameters.socket,
    database,
    user: user || parameters.user || env.USER || "",
    password: password || parameters.password || env.MYSQL_PWD || "",
    ssl: tlsOf(parameters),
  };
}

function decoded(text = ""): string | undefined {
  try {
    return decodeURIComponent(text);
  } catch {
    return undefined;
  }
}

function squeezed(text: string): string {
  return text.toLowerCase().replace(/[-_]/g, "");
}

/** An unknown parameter is refused, because it may be a misspelt request for TLS. */
function parametersOf({ searchParams }: URL): Parameters {
  const parameters: Parameters = {};
  const names = Object.keys(PARAMETERS) as (keyof Parameters)[];
  for (const [index, [written, value]] of [...searchParams].entries()) {
    const name = names.find((one) => PARAMETERS[one].some((spelling) => spelling === squeezed(written)));
    if (!name || name in parameters)
      throw badArgument(
        `parameter ${index + 1} of the MySQL URL ${name ? "repeats an earlier one" : "is not one that we know"}`,
        "Use ssl-mode, ssl-ca, ssl-cert, ssl-key or socket, each once",
      );
    parameters[name] = value;
  }
  return parameters;
}

/** Whenever there is TLS, the server's certificate is checked. */
function tlsOf({ mode: written, ...files }: Parameters): SslOptions | undefined {
  const paths = (["ca", "cert", "key"] as const).flatMap((name) => (files[name] ? [[name, files[name]] as const] : []));
  const mode = squeezed(written ?? (paths.length > 0 ? "required" : "disabled"));
  if (WITHOUT_TLS.test(mode)) return undefined;
  if (!WITH_TLS.test(mode))
    throw badArgument(
      "the MySQL URL has an ssl-mode that we do not know",
      "Use VERIFY_IDENTITY, VERIFY_CA or DISABLED",
    );
  const contents = Object.fromEntries(paths.map(([name, path]) => [name, readBytes(path)]));
  return { ...contents, rejectUnauthorized: true, verifyIdentity: mode !== "verifyca" };
}
