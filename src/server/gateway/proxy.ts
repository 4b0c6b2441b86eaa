import { Agent, type ClientRequest, type IncomingMessage, type ServerResponse } from "node:http";
import { Agent as TlsAgent } from "node:https";
import type { Socket } from "node:net";
import { Transform } from "node:stream";
import { systemCode } from "../../base/errors.js";
import { requireNow } from "../../base/lazy.js";
import type { SessionSettings } from "../../engine/config/session-settings.js";
import type { Reply } from "../middleware/respond.js";
import { send } from "../middleware/respond.js";
import { cleanResponse, withoutOurCookies } from "./headers.js";

export interface Upstream {
  /** Whole segments of a path. */
  readonly prefix: string;
  readonly url: URL;
  /** How long it may be silent, in milliseconds. */
  readonly timeout: number;
}

type Route = ReturnType<typeof routeTo>;

interface Handshake {
  readonly timeout: number;
  refuse(reply: Reply): void;
}

/** Below the 5 s for which Node's own server keeps an idle connection, so that we never reuse one that is being closed. */
const IDLE_MS = 4000;

/** Streams admitted requests to the upstream with the longest prefix that fits. */
export class Forwarder {
  readonly #proxy = (requireNow("httpxy") as typeof import("httpxy")).createProxyServer();
  readonly #routes: readonly Route[];
  readonly #handshakes = new WeakMap<Socket, Handshake>();
  readonly #maxBody: number;

  constructor(upstreams: readonly Upstream[], maxBody: number, settings: () => SessionSettings, ownsCors: boolean) {
    this.#maxBody = maxBody;
    this.#routes = upstreams.map(routeTo).sort((a, b) => b.prefix.length - a.prefix.length);
    // The proxy library would overwrite our response headers with the upstream's.
    this.#proxy.on("proxyRes", (theirs: IncomingMessage, _request, response) => {
      const ours = response as ServerResponse;
      const { headers } = theirs;
      cleanResponse(theirs, settings());
      headers["set-cookie"] &&= [...[ours.getHeader("set-cookie") ?? []].flat().map(String), ...headers["set-cookie"]];
      headers.connection = ours.shouldKeepAlive ? "keep-alive" : "close";
      // An event stream may be silent for a long time, so send its headers at once.
      if (headers["content-type"]?.startsWith("text/event-stream")) process.nextTick(() => ours.flushHeaders());
      if (!ownsCors) return;
      headers.vary &&= `${headers.vary}, Origin`;
      for (const name of ["access-control-allow-origin", "access-control-allow-credentials"]) delete headers[name];
    });
    this.#proxy.on("proxyReq", (outgoing) => outgoing.on("upgrade", refuseUpgrade));
    // These listeners run before the library's, which would close the client's socket without a response.
    this.#proxy.on("proxyReqWs", (outgoing, _request, socket) => {
      const { timeout, refuse } = this.#handshakes.get(socket) as Handshake;
      const dropOurCookies = (theirs: IncomingMessage) => withoutOurCookies(theirs, settings());
      let status = 502;
      socket.once("close", () => outgoing.destroy());
      outgoing.on("error", () => refuse({ status })).on("response", dropOurCookies);
      outgoing.setTimeout(timeout, () => {
        status = 504;
        outgoing.destroy();
      });
      outgoing.on("upgrade", (theirs, upstream) => {
        dropOurCookies(theirs);
        socket.once("close", () => upstream.destroySoon());
      });
    });
  }

  /** `request` has the URL and headers to send. Resolves to a failure, if any. */
  async web(request: IncomingMessage, response: ServerResponse): Promise<Reply | undefined> {
    const route = this.#routeFor(request.url ?? "");
    if (!route) return { status: 404 };
    if (Number(request.headers["content-length"]) > this.#maxBody) return { status: 413 };
    const buffer = request.headers["transfer-encoding"] ? this.#limited(request, response) : undefined;
    const start = Date.now();
    try {
      await this.#proxy.web(request, response, buffer ? { ...route.web, buffer } : route.web);
      return undefined;
    } catch (error) {
      if (response.writableEnded) return undefined;
      return { status: systemCode(error) === "ECONNRESET" && Date.now() - start >= route.timeout - 10 ? 504 : 502 };
    }
  }

  /** `refuse` must answer the client at once. */
  webSocket(request: IncomingMessage, socket: Socket, head: Buffer, refuse: Handshake["refuse"]): void {
    const route = this.#routeFor(request.url ?? "");
    if (!route) return void refuse({ status: 404 });
    Object.assign(request.headers, { connection: "Upgrade", upgrade: "websocket" });
    this.#handshakes.set(socket, { timeout: route.timeout, refuse });
    this.#proxy.ws(request, socket, route.ws, head).catch(() => socket.end());
  }

  close(): void {
    for (const { web } of this.#routes) web.agent.destroy();
  }

  #routeFor(url: string): Route | undefined {
    return this.#routes.find(({ prefix }) => url.startsWith(prefix) && "/?".includes(url.charAt(prefix.length)));
  }

  /**
   * Enforces the size limit on a chunked body, whose length is not declared. Past the limit, the upstream request is
   * aborted and never completed.
   */
  #limited(request: IncomingMessage, response: ServerResponse): Transform {
    let left = this.#maxBody;
    return request.pipe(
      new Transform({
        transform(chunk: Buffer, _, done) {
          left -= chunk.length;
          if (left >= 0) done(null, chunk);
          else
            send(
              request,
              response.once("finish", () => request.destroy(new Error("the body is too large"))),
              { status: 413 },
            );
        },
      }),
    );
  }
}

/** The library's options are made once, since spreading them anew for each request is slow. */
function routeTo({ prefix, timeout, url: { protocol, host, hostname, port } }: Upstream) {
  const isSecure = protocol === "https:";
  // The library would look an IPv6 address up with its brackets.
  const ws = { target: { protocol, host, port, hostname: hostname.replace(/^\[|\]$/g, "") }, changeOrigin: isSecure };
  const agent = new (isSecure ? TlsAgent : Agent)({ keepAlive: true, timeout: IDLE_MS });
  return { prefix: prefix.replace(/\/+$/, ""), timeout, ws, web: { ...ws, agent, proxyTimeout: timeout } };
}

/** By default, Node drops the connection on an unrequested upgrade without reporting an error. */
function refuseUpgrade(this: ClientRequest, _response: IncomingMessage, socket: Socket): void {
  socket.destroy();
  this.emit("error", new Error("an upgrade that was not asked for"));
}
