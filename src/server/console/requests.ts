// What every request to the console must satisfy, whoever sends it.

import type { IncomingMessage } from "node:http";
import { isIP } from "node:net";
import { badArgument } from "../../base/errors.js";
import { refusal } from "./refusals.js";

/** Which names a browser may reach the console by. The port is free, because a tunnel or a container may change it. */
export interface Hosts {
  readonly names: readonly string[];
  /** A page of another site cannot be served from our address, but only from a name that is made to resolve to it. */
  readonly takesAddresses: boolean;
}

const LOOPBACK = ["localhost", "127.0.0.1", "[::1]"];

/** Keeps out the pages of other sites, also those that have their own name resolve to this address. */
export function checkSender({ headers, headersDistinct }: IncomingMessage, { names, takesAddresses }: Hosts): void {
  const host = headers.host?.toLowerCase() ?? "";
  const [, name = ""] = /^([\w.-]+|\[[\da-f:.]+\])(?::\d{1,5})?$/.exec(host) ?? [];
  const isAddress = isIP(name.replace(/^\[|\]$/g, "")) !== 0;
  const isKnown = LOOPBACK.includes(name) || names.includes(name) || (takesAddresses && isAddress);
  if (!isKnown || headersDistinct.host?.length !== 1) {
    const remedy = takesAddresses ? "Name it with --console-names" : "Open the address that the console printed";
    throw refusal("bad-host", "the console does not answer under this host name", remedy);
  }
  // A proxy in front may add TLS, so either scheme will do. A program sends no Origin, and must hold a token anyway.
  if (headers.origin !== undefined && ![`http://${host}`, `https://${host}`].includes(headers.origin))
    throw refusal("bad-origin", "the console takes requests only from its own page");
}

export function checkMethod(request: IncomingMessage, ...methods: string[]): void {
  if (!methods.includes(request.method ?? "")) throw refusal("bad-method", `this takes only ${methods.join(" or ")}`);
}

export async function readJson(request: IncomingMessage, mostBytes: number): Promise<unknown> {
  if (!/^application\/json\s*(;|$)/i.test(request.headers["content-type"] ?? ""))
    throw refusal("not-json", "the body must have the type application/json");
  const tooLarge = () =>
    refusal("body-too-large", `the request is larger than ${mostBytes / 1024} KiB`, "Send it in smaller parts");
  if (Number(request.headers["content-length"]) > mostBytes) throw tooLarge();
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    length += chunk.length;
    if (length > mostBytes) throw tooLarge();
    chunks.push(chunk);
  }
  try {
    return JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(Buffer.concat(chunks)));
  } catch {
    // The parser's own message quotes the body, which may hold a password.
    throw badArgument("the body is not JSON in UTF-8");
  }
}
