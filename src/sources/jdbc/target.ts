// The database that a realm connects to, as plain data.

import type { Position, Reason } from "../../base/answer.js";
import type { Declared } from "../../engine/config/context.js";

/** The family of the application's JDBC driver, which decides what the parameters of a URL mean. */
export type Driver = "mysql" | "mariadb" | "postgresql";

/** From the weakest to the strictest. */
export const TLS_MODES = ["disable", "prefer", "require", "verify-ca", "verify-full"] as const;
export type TlsMode = (typeof TLS_MODES)[number];

export interface Endpoint {
  readonly host: string;
  readonly port: number;
}

/** A statement that prepares each new connection. */
export interface SetupStatement {
  readonly sql: string;
  readonly parameters?: readonly string[];
  readonly at: Position;
}

export interface Target {
  readonly driver: Driver;
  /** Without a user, a password or parameters. */
  readonly address: string;
  /** The line that gives the hosts. */
  readonly at: Position;
  /** They are tried in this order. Behind a tunnel, `certifiedAs` is still the host that the application names. */
  readonly endpoints: readonly (Endpoint & { readonly certifiedAs: string })[];
  readonly database: Declared | undefined;
  readonly user: Declared;
  readonly password: Declared | undefined;
  /** With `isOptional`, the mode's checks apply only if the server offers TLS. */
  readonly tls: { readonly mode: TlsMode; readonly at: Position; readonly isOptional?: boolean };
  /** The authority that the driver is told to trust: a PEM file, or the PEM text itself. */
  readonly authority: Declared | undefined;
  readonly setup: readonly SetupStatement[];
  /** Set if PostgreSQL is left to work out the type of a parameter, which is otherwise `varchar`. */
  readonly hasUntypedParameters: boolean;
  /** Set if the driver converts text to another encoding than UTF-8. It says why only ASCII is then known. */
  readonly onlyAscii: Reason | undefined;
}

/** Whether the driver goes on without TLS if the server offers none. */
export function mayBeInClear({ mode, isOptional }: Target["tls"]): boolean {
  return mode === "prefer" || isOptional === true;
}

export function showEndpoint({ host, port }: Endpoint): string {
  return `${host.includes(":") ? `[${host}]` : host}:${port}`;
}
