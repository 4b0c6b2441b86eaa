import type { IncomingMessage, ServerResponse } from "node:http";
import type { HttpGuard } from "../middleware/guard.js";
import { isReply } from "../middleware/guard.js";
import type { Reply } from "../middleware/respond.js";
import { identityHeaders, upstreamHeaders } from "./headers.js";

/** nginx has no headers of its own for this, and these are the usual ones. Caddy and Traefik send the others. */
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
  // Each proxy passes on the other kind's headers if a client sends them, so there must be just one story.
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
  // Always there, even when empty: some versions of Caddy put their own placeholder for a header that is missing.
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

/** To a proxy any 2xx is a yes. nginx also takes anything but 401 and 403 for a failure, and is left to follow `Location`. */
function asRefusal(reply: Reply, forNginx: boolean): Reply {
  // A preflight of a listed origin is the one request that is let through unjudged.
  if (reply.status === 204) return reply;
  if (reply.status < 300) return { ...reply, status: 401 };
  return forNginx && reply.status < 500
    ? { ...reply, status: reply.status === 401 || reply.location ? 401 : 403 }
    : reply;
}
