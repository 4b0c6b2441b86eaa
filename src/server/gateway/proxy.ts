import type { IncomingMessage, ServerResponse } from "node:http";
import type { HttpGuard } from "../middleware/guard.js";
import type { Reply } from "../middleware/respond.js";
import type { Admitted } from "../middleware/visit.js";
import type { Address } from "./address.js";
import type { Balancer } from "./balancer.js";
import { upstreamHeaders } from "./headers.js";
import { type Attempt, type Failover, Relay } from "./relay.js";
import type { Routes } from "./routes.js";
import { callService } from "./service-call.js";
import { isWebSocket } from "./web-sockets.js";

/** Takes admitted requests to their upstreams. */
export class Forwarder {
  readonly #routes: Routes;
  readonly #maxBody: number;
  readonly #guard: HttpGuard;

  constructor(routes: Routes, maxBody: number, guard: HttpGuard) {
    this.#routes = routes;
    this.#maxBody = maxBody;
    this.#guard = guard;
  }

  /** Resolves to a failure, or to undefined once the response has ended, the client has left or a WebSocket is open. */
  forward(request: IncomingMessage, response: ServerResponse, admitted: Admitted): Reply | Promise<Reply | undefined> {
    const route = this.#routes.find(admitted.loaded, admitted.url);
    if (!route) return { status: 404 };
    const { "content-length": length, "transfer-encoding": coding } = request.headers;
    // Only chunking is undone here, so the upstream would not know of any other coding.
    if (coding !== undefined && coding.toLowerCase() !== "chunked") return { status: 501 };
    const { service, only, balancer, timeout } = route;
    if (service) return callService(request, response, admitted, { ...route, service }, this.#maxBody);
    if (length !== undefined && Number(length) > this.#maxBody) return { status: 413 };

    const failover = only ? undefined : failoverAmong(balancer, (to) => this.#attempt(request, admitted, to));
    const first = only ? this.#attempt(request, admitted, only) : (failover?.next() as Attempt);
    return new Promise((settle) => new Relay(request, response, first, failover, settle).start(timeout, this.#maxBody));
  }

  close(): Promise<void> {
    return this.#routes.close();
  }

  #attempt(request: IncomingMessage, admitted: Admitted, address: Address): Attempt {
    const { url, client, loaded } = admitted;
    const headers = upstreamHeaders(request, admitted, this.#guard);
    // A certificate is checked against the name in Host, which must therefore be the upstream's.
    if (address.isSecure) headers.host = address.url.host;
    const outgoing = {
      method: request.method ?? "GET",
      path: url,
      headers,
      body: null,
      // undici would otherwise work it out from Host each time, even without TLS.
      servername: address.isSecure ? null : address.url.hostname,
      upgrade: isWebSocket(request) ? "websocket" : null,
    };
    const rewriting = {
      settings: loaded.settings,
      client,
      upstream: address.url,
      ownsCors: this.#guard.origins.areListed,
    };
    return { address, outgoing, rewriting };
  }
}

function failoverAmong(balancer: Balancer, attemptAt: (address: Address) => Attempt): Failover {
  const tried: Address[] = [];
  return {
    balancer,
    next() {
      const address = balancer.next(tried);
      if (address) tried.push(address);
      return address && attemptAt(address);
    },
  };
}
