import type { IncomingMessage } from "node:http";
import type { ClientFinder } from "./client.js";
import type { Refusal } from "./refusal.js";
import { codeOf, type Reply } from "./respond.js";

/** For a reply that names no cause. */
const CAUSES: Readonly<Record<number, string>> = {
  404: "no-upstream",
  413: "body-too-large",
  500: "error",
  501: "bad-transfer-encoding",
  503: "unavailable",
};
const LONGEST_PATH = 1000;

/** Undefined for a reply that refuses nothing, such as a login's redirect or the report of an upstream's failure. */
export function describeRefusal(
  request: IncomingMessage,
  target: string,
  reply: Reply,
  clients: ClientFinder,
): Refusal | undefined {
  const { status, refusal } = reply;
  if (refusal === null || (!refusal && (status < 400 || status === 502 || status === 504))) return undefined;
  return {
    method: request.method,
    path: loggablePath(target),
    status,
    cause: reply.error ?? CAUSES[status] ?? codeOf(reply),
    ip: clients.clientOf(request)?.ip ?? request.socket.remoteAddress,
    ...refusal,
  };
}

/** A path's parameters may hold a session id, and a full URL a password. */
function loggablePath(target: string): string | undefined {
  if (!target.startsWith("/")) return undefined;
  return target
    .slice(0, LONGEST_PATH)
    .replace(/[?#].*/s, "")
    .replace(/(;|%3b)[^/]*/gi, "$1");
}
