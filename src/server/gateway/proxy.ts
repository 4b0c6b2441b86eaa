import type { IncomingMessage, ServerResponse } from "node:http";
import type { Dispatcher, Pool } from "undici";
import { requireNow } from "../../base/lazy.js";
import type { HttpGuard } from "../middleware/guard.js";
import type { Reply } from "../middleware/respond.js";
import type { Admitted } from "../middleware/visit.js";
import { upstreamHeaders } from "./headers.js";
import type { Route } from "./relay.js";
import { Relay } from "./relay.js";
import { skipUnaskedContinue } from "./unasked-continue.js";
import { isWebSocket } from "./web-sockets.js";

export interface Upstream {
  /** Whole segments of a path. */
  readonly prefix: string;
  readonly url: URL;
  /** How long it may be silent, in milliseconds. */
  readonly timeout: number;
}

/** Below the 5 s for which Node's own server keeps an idle connection, so that we seldom reuse one that is being closed. */
const IDLE_MS = 4000;

/** Streams admitted requests to the upstream with the longest prefix that fits. */
export class Forwarder {
  readonly #routes: readonly (Route & Upstream)[];
  readonly #maxBody: number;
  readonly #guard: HttpGuard;

  constructor(upstreams: readonly Upstream[], maxBody: number, guard: HttpGuard) {
    this.#routes = upstreams.map(routeTo).sort((a, b) => b.prefix.length - a.prefix.length);
    this.#maxBody = maxBody;
    this.#guard = guard;
  }

  /** Resolves to a failure, or to undefined once the response has ended, the client has left or a WebSocket is open. */
  forward(request: IncomingMessage, response: ServerResponse, admitted: Admitted): Reply | Promise<Reply | undefined> {
    const { url, client, loaded } = admitted;
    const route = this.#routes.find(({ prefix }) => url.startsWith(prefix) && "/?".includes(url.charAt(prefix.length)));
    if (!route) return { status: 404 };
    const { "content-length": length, "transfer-encoding": coding } = request.headers;
    if (length !== undefined && Number(length) > this.#maxBody) return { status: 413 };
    // Only chunking is undone here, so the upstream would not know of any other coding.
    if (coding !== undefined && coding.toLowerCase() !== "chunked") return { status: 501 };

    const headers = upstreamHeaders(request, admitted, this.#guard);
    // A certificate is checked against the name in Host, which must therefore be the upstream's.
    if (route.isSecure) headers.host = route.url.host;
    const outgoing: Dispatcher.DispatchOptions & { servername: string | null } = {
      method: request.method ?? "GET",
      path: url,
      headers,
      body: null,
      // undici would otherwise work it out from Host each time, even without TLS.
      servername: route.isSecure ? null : route.url.hostname,
      upgrade: isWebSocket(request) ? "websocket" : null,
    };
    const rewriting = {
      settings: loaded.settings,
      client,
      upstream: route.url,
      ownsCors: this.#guard.origins.areListed,
    };
    return new Promise((settle) =>
      new Relay(request, response, route, outgoing, rewriting, settle).start(this.#maxBody),
    );
  }

  async close(): Promise<void> {
    await Promise.all(this.#routes.flatMap(({ pool, unshared }) => [pool.destroy(), unshared.destroy()]));
  }
}

function routeTo({ prefix, url, timeout }: Upstream): Route & Upstream {
  const undici = requireNow("undici") as typeof import("undici");
  const open = undici.buildConnector({ timeout });
  const afterUse = new WeakSet<Error>();
  const options: Pool.Options = {
    keepAliveTimeout: IDLE_MS,
    // The relay does the timing, since it knows whether it is waiting for the upstream or for the client.
    headersTimeout: 0,
    bodyTimeout: 0,
    connect: (target, connected) =>
      open(target, (...result) => {
        const [, socket] = result;
        socket?.on("error", (error) => socket.bytesRead > 0 && afterUse.add(error));
        if (socket) skipUnaskedContinue(socket);
        connected(...result);
      }),
  };
  return {
    prefix: prefix.replace(/\/+$/, ""),
    url,
    timeout,
    isSecure: url.protocol === "https:",
    pool: new undici.Pool(url.origin, options),
    unshared: new undici.Pool(url.origin, { ...options, pipelining: 0 }),
    brokeUsedConnection: (error) => afterUse.has(error),
  };
}
