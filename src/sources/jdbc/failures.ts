// Puts the errors of a database into words. A server's own message may quote a query or a value, so few are shown.

import { type Reason, reason } from "../../base/answer.js";
import { systemCode } from "../../base/errors.js";
import { NoTls, type ServerError } from "./client.js";
import type { Target } from "./target.js";

const NETWORK_PROBLEMS: Readonly<Record<string, string>> = {
  ECONNREFUSED: "nothing listens there",
  ENOTFOUND: "no host has that name",
  EAI_AGAIN: "its name cannot be looked up",
  ECONNRESET: "it closed the connection",
  PROTOCOL_CONNECTION_LOST: "it closed the connection",
};

export function networkProblem(error: unknown, timeoutMs: number): string {
  const code = systemCode(error);
  if (code) return NETWORK_PROBLEMS[code] ?? code;
  const isSilent = error instanceof Error && error.message === "no answer";
  return isSilent ? `no answer in ${timeoutMs / 1000} s` : "it closed the connection, or is no such database";
}

/** Undefined for an error that is not about TLS. */
export function tlsFailure(error: unknown, { tls }: Target, host: string): Reason | undefined {
  if (error instanceof NoTls)
    return reason(
      "tls",
      "the database does not offer TLS, which these settings require",
      tls.at,
      "Turn TLS on in the server",
    );
  if (!(error instanceof Error) || !/SSL|TLS|CERT|UNABLE_TO|INVALID_CA/.test(systemCode(error) ?? "")) return undefined;
  // mysql2 gives all of them one code.
  if (/does not match|altnames/.test(error.message))
    return reason(
      "tls",
      `the database's certificate is not for ${host}`,
      tls.at,
      "Use a host name that the certificate lists",
    );
  if (!/certificate/.test(error.message))
    return reason("tls", "the TLS handshake failed", tls.at, "Check that the server offers TLS 1.2 or later");
  const remedy = /expired|not yet valid/.test(error.message)
    ? "Renew it"
    : "If a private authority signed it, name that in .shirorc: [servers] ca = FILE";
  return reason("tls", `the database's certificate is not trusted: ${error.message.split(/[;\n]/)[0]}`, tls.at, remedy);
}

export function loginFailure(error: ServerError, { user, password, database, tls, at }: Target): Reason {
  const failed = (message: string, line = at, remedy?: string) => reason("database-login", message, line, remedy);
  const { state, number } = error;
  if (state === "3D000" || number === 1049)
    return failed(`the server has no database ${database?.value ?? user.value}`, database?.at, "Correct its name");
  if (state === "42501" || number === 1044)
    return failed(
      `${user.value} may not use the database ${database?.value}`,
      database?.at,
      "Correct its name, or grant access to it",
    );
  if (number === 3159) return failed("the database takes only connections with TLS", tls.at, "Turn TLS on in the URL");
  if (state === "28P01" || number === 1045 || number === 1698) {
    const remedy = "Check the user and the password, and that the user may connect from this machine";
    return failed(
      `the database refuses the login of ${user.value}${password ? "" : ", who has no password here"}`,
      (password ?? user).at,
      remedy,
    );
  }
  return failed(`the database refuses the connection: ${error.message}`, state === "28000" ? user.at : at);
}

/** Whether the server gave up on the query or the connection, which says nothing about the query itself. */
export function isOutage({ state, number = 0 }: ServerError): boolean {
  return /^(08|40|53|55P03|57|58|70100|XX)/.test(state) || [1021, 1040, 1041, 1205, 1226, 3024].includes(number);
}

export function isMissingTable({ state }: ServerError): boolean {
  return state === "42P01" || state === "42S02";
}

/** Whether the database cannot even represent the text that it was asked for, so that no row has it. */
export function cannotHold({ state, number, message }: ServerError, key: string): boolean {
  if (number === undefined)
    return (state === "22021" && key.includes("\0")) || (state === "22P05" && /encoding "UTF8" has no/.test(message));
  return /\P{ASCII}/u.test(key) && (number === 3988 || (number === 1267 && message.includes("COERCIBLE")));
}

export function describeFailure({ state, number, message }: ServerError): string {
  if (state === "42601" || number === 1064) return "it has a syntax error";
  if (state === "25006") return "it tries to write";
  const namesOnly = /^(42|3D|3F|0A|21)/.test(state) || number === 1267;
  return namesOnly ? message : `error ${number ?? state}`;
}

export function remedyForQuery(error: ServerError, user: string, isDefault: boolean): string {
  if (error.state === "42501" || error.number === 1142 || error.number === 1143)
    return `Grant ${user} SELECT on its tables`;
  if (error.state === "42883" && error.message.includes("character varying"))
    return "The driver binds a varchar, so cast it in the query, or add stringtype=unspecified to the URL";
  if (error.state === "3D000") return "Name the database in the URL";
  return isDefault ? "This is Shiro's default query: set one that fits the tables" : "Correct the query";
}
