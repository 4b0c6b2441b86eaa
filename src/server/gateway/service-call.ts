// A client's request to a Dubbo service: which method it names, its JSON, and the reply.

import { isUtf8 } from "node:buffer";
import type { IncomingMessage, ServerResponse } from "node:http";
import type { Reply } from "../middleware/respond.js";
import { withoutQuery } from "../middleware/target.js";
import type { Admitted } from "../middleware/visit.js";
import { identityHeaders } from "./headers.js";
import { serviceError } from "./service-errors.js";
import { invoke, JSON_TYPE, MESSAGE_BYTES, type ServiceRoute } from "./triple.js";

/** Resolves to a failure, or to undefined once the result is sent or the client has left. */
export async function callService(
  request: IncomingMessage,
  response: ServerResponse,
  admitted: Admitted,
  route: ServiceRoute,
  maxBody: number,
): Promise<Reply | undefined> {
  // This is the path that the rules judged. No other spelling is accepted, since another rule might apply to it.
  const method = withoutQuery(admitted.url).slice(route.prefix.length + 1);
  if (!route.service.methods.has(method)) return serviceError("no-such-method");
  if (request.method !== "POST") {
    response.setHeader("allow", "POST");
    return serviceError("bad-method");
  }
  const body = await readArguments(request, Math.min(maxBody, MESSAGE_BYTES));
  if (!Buffer.isBuffer(body)) return body;
  if (request.socket.destroyed) return undefined;

  const clientLeft = new AbortController();
  response.on("close", () => clientLeft.abort());
  const result = await invoke(route, { method, body, metadata: metadataOf(admitted, response) }, clientLeft.signal);
  if (!Buffer.isBuffer(result)) return result;
  response.writeHead(200, {
    "content-type": "application/json",
    "content-length": result.length,
    "cache-control": "no-store",
    "x-content-type-options": "nosniff",
  });
  response.end(result);
  return undefined;
}

/**
 * The bytes go on as they came, so that a long number keeps its digits. Requiring the type also keeps out a form on another
 * site, which cannot send it.
 */
async function readArguments(request: IncomingMessage, most: number): Promise<Buffer | Reply | undefined> {
  const { "content-type": type = "", "content-encoding": coding = "identity" } = request.headers;
  if (!JSON_TYPE.test(type) || coding !== "identity") return serviceError("bad-content-type");
  if (Number(request.headers["content-length"]) > most) return serviceError("body-too-large");
  const chunks: Buffer[] = [];
  let left = most;
  try {
    for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      left -= chunk.length;
      if (left < 0) return serviceError("body-too-large");
      chunks.push(chunk);
    }
  } catch {
    // The client has left.
    return undefined;
  }
  const body = Buffer.concat(chunks);
  return isJson(body) ? body : serviceError("bad-json");
}

function isJson(bytes: Buffer): boolean {
  try {
    JSON.parse(bytes.toString());
    return isUtf8(bytes);
  } catch {
    return false;
  }
}

/** A provider takes every header for an attachment, so none of the client's is passed on. */
function metadataOf({ subject, client }: Admitted, response: ServerResponse): Record<string, string | undefined> {
  const identity = subject.identity && identityHeaders(subject.identity);
  return {
    "x-forwarded-user": identity?.user,
    "x-forwarded-groups": identity?.groups,
    "x-forwarded-for": client.ip,
    "x-request-id": response.getHeader("x-request-id")?.toString(),
  };
}
