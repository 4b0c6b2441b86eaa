import type { IncomingMessage, ServerResponse } from "node:http";
import type { HttpGuard } from "../middleware/guard.js";
import { isReply } from "../middleware/guard.js";
import type { Reply } from "../middleware/respond.js";
import { identityHeaders, upstreamHeaders } from "./headers.js";

/** nginx defines no forward-auth headers, so these are the conventional ones. Caddy and Traefik send `OTHERS`. */
const NGINX = ["x-original-method", "x-original-uri"];
const OTHERS = ["x-forwarded-method", "x-forwarded-uri"];

export function isQuery({ headers }: IncomingMessage): boolean {
  return [...NGINX, ...OTHERS].some((name) => name in headers);
}

/** Answers a proxy that asks whether a request may go on. Resolves to the refusal, if it is one. */
export async function answerQuery(
  guard: HttpGuard,
  incoming: IncomingMessage,
  response: ServerResponse,
): Promise<Reply | undefined> {
  if (!guard.clients.clientOf(incoming)?.viaProxy) return { status: 403, error: "untrusted-proxy" };
  // Each proxy passes on the other kind's headers if a client sends them, so all the values must agree.
  const [method, url] = [0, 1].map((i) => {
    const values = new Set([NGINX, OTHERS].flatMap((names) => incoming.headersDistinct[names[i] as string] ?? []));
    return values.size === 1 ? [...values][0] : undefined;
  });
  if (!method || !url || !/^[A-Z-]+$/.test(method)) return { status: 400, error: "incomplete-query" };

  const result = await guard.judge(incoming, response, url, method);
  if (isReply(result))
    return asRefusal(
      result,
      NGINX.every((name) => name in incoming.headers),
    );
  const { user = "", groups = "" } = result.subject.identity ? identityHeaders(result.subject.identity) : {};
  // These headers are sent even when empty, because some versions of Caddy put a placeholder in a missing header.
  const { authorization = "", cookie = "" } = upstreamHeaders(incoming, result, guard);
  response.writeHead(200, {
    "x-forwarded-user": user,
    "x-forwarded-groups": groups,
    "x-shiro-cookie": cookie,
    "x-shiro-authorization": authorization,
    "cache-control": "no-store",
    "content-length": 0,
  });
  response.end();
  return undefined;
}

/**
 * A proxy treats any 2xx as "allow", so a refusal must not be one. nginx also treats any refusal but 401 and 403 as a
 * failure, so its own config has to follow `Location`.
 */
function asRefusal(reply: Reply, forNginx: boolean): Reply {
  // A CORS preflight from a listed origin is the only request that is let through without a check.
  if (reply.status === 204) return reply;
  if (reply.status < 300) return { ...reply, status: 401 };
  return forNginx && reply.status < 500
    ? { ...reply, status: reply.status === 401 || reply.location ? 401 : 403 }
    : reply;
}
