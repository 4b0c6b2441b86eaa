import { type IncomingMessage, type ServerResponse, STATUS_CODES } from "node:http";
import { percentEncoded } from "../../engine/urls/container.js";

/** A response that we send instead of the application. */
export interface Reply {
  readonly status: number;
  /** A stable code for programs to match on. */
  readonly error?: string | undefined;
  readonly location?: string | undefined;
  readonly challenge?: string | undefined;
  readonly json?: object;
}

export const MESSAGES: Readonly<Record<string, string>> = {
  credentials: "The user name or password is wrong.",
  locked: "There have been too many failed logins. Try again later.",
  displaced: "You were logged out because this account has logged in somewhere else.",
  "cross-site": "A login from another site is refused.",
};

export function wantsJson({ headers }: IncomingMessage): boolean {
  const { accept = "", "content-type": type = "" } = headers;
  if (accept.includes("text/html")) return false;
  return /[/+]json/.test(accept) || /[/+]json/.test(type) || headers["x-requested-with"] === "XMLHttpRequest";
}

/** The response never says which rule or role decided. Only the operator may learn that. */
export function send(
  request: IncomingMessage,
  response: ServerResponse,
  { status, error, location, challenge, json }: Reply,
): void {
  if (response.headersSent) return void response.destroy();
  const code = error ?? STATUS_CODES[status]?.toLowerCase().replaceAll(" ", "-");
  const message = MESSAGES[code ?? ""] ?? STATUS_CODES[status];
  const asJson = json !== undefined || wantsJson(request);
  const body = status === 204 ? "" : `${asJson ? JSON.stringify(json ?? { error: code, message }) : message}\n`;
  response.writeHead(status, {
    "cache-control": "no-store",
    ...(body
      ? {
          "content-type": asJson ? "application/json" : "text/plain; charset=utf-8",
          "content-length": Buffer.byteLength(body),
        }
      : {}),
    ...(location === undefined ? {} : { location: location.replace(/[^!-~]+/g, percentEncoded) }),
    ...(challenge === undefined ? {} : { "www-authenticate": challenge }),
    ...(error === "displaced" ? { "x-shiro-session": "displaced" } : {}),
    ...(status === 503 ? { "retry-after": "1" } : {}),
    // The rest of a body that is too large or has stalled is not worth reading.
    ...(status === 413 || status === 408 ? { connection: "close" } : {}),
  });
  response.end(body);
}
