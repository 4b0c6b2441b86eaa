import type { IncomingMessage, ServerResponse } from "node:http";
import type { Socket } from "node:net";
import type { Duplex } from "node:stream";
import type { Dispatcher } from "undici";
import { systemCode } from "../../base/errors.js";
import type { Reply } from "../middleware/respond.js";
import type { Address } from "./address.js";
import type { Balancer } from "./balancer.js";
import { hasBody } from "./headers.js";
import type { Rewriting } from "./response-headers.js";
import { clientHeaders, writeHead } from "./response-headers.js";
import { Upload } from "./upload.js";
import { openTunnel } from "./web-sockets.js";

/** A request as it is sent to one address. */
export interface Attempt {
  readonly address: Address;
  readonly outgoing: Dispatcher.DispatchOptions;
  readonly rewriting: Rewriting;
}

/** One request's way through an upstream that has several addresses. */
export interface Failover {
  readonly balancer: Balancer;
  /** Undefined once every address has been tried. */
  next(): Attempt | undefined;
}

/** The methods that do no more when they arrive twice (RFC 9110, section 9.2.2). */
const IDEMPOTENT = /^(GET|HEAD|OPTIONS|PUT|DELETE)$/;
const SHORT_BYTES = 4096;
const CLOSED_BY_PEER = /^(UND_ERR_SOCKET|ECONNRESET|EPIPE)$/;

/**
 * Carries one request to an upstream, and its response back. It has the callbacks of undici's older handler interface,
 * because the newer one makes an object of every response's headers. undici passes what a callback throws to `onError`.
 */
export class Relay implements Dispatcher.DispatchHandler {
  readonly #request: IncomingMessage;
  readonly #response: ServerResponse;
  readonly #failover: Failover | undefined;
  readonly #settle: (failure: Reply | undefined) => void;
  #attempt: Attempt;
  #maxBody = 0;
  #upload: Upload | undefined;
  #silence: NodeJS.Timeout | undefined;
  #abort: (() => void) | undefined;
  #resume: (() => void) | undefined;
  /** The bytes of the response's body that are still to come. */
  #left = Number.POSITIVE_INFINITY;
  /** Whether any address may have received some of the request. */
  #isSent = false;
  #isAnswered = false;
  #isDone = false;

  constructor(
    request: IncomingMessage,
    response: ServerResponse,
    attempt: Attempt,
    failover: Failover | undefined,
    settle: (failure: Reply | undefined) => void,
  ) {
    this.#request = request;
    this.#response = response;
    this.#attempt = attempt;
    this.#failover = failover;
    this.#settle = settle;
  }

  start(timeout: number, maxBody: number): void {
    // The client may have left while its request was being judged.
    if (this.#request.socket.destroyed) return void this.#finish();
    this.#response.on("close", () => this.#cancel());
    this.#silence = setTimeout(() => this.#onSilence(), timeout);
    this.#maxBody = maxBody;
    this.#send();
  }

  #send(): void {
    const { address, outgoing } = this.#attempt;
    if (hasBody(this.#request)) {
      this.#upload = new Upload(this.#request, this.#maxBody, IDEMPOTENT.test(outgoing.method), {
        progressed: () => this.#silence?.refresh(),
        refused: (status) => this.#cancel({ status }),
      });
      outgoing.body = this.#upload;
    }
    address.pool.dispatch(outgoing, this);
  }

  onConnect(abort: () => void): void {
    this.#abort = abort;
    this.#isSent = true;
    if (this.#isDone) abort();
    else this.#upload?.begin();
  }

  onResponseStarted(): void {
    this.#isAnswered = true;
    this.#failover?.balancer.answered(this.#attempt.address);
  }

  onHeaders(status: number, raw: Buffer[], resume: () => void, statusText: string): boolean {
    if (status < 100 || status === 101) throw new Error("the upstream's status is invalid");
    this.#silence?.refresh();
    if (status < 200) return true;
    const response = this.#response;
    const { headers, length, isEventStream } = clientHeaders(raw, this.#attempt.rewriting);
    writeHead(response, status, statusText, headers);
    this.#resume = resume;
    this.#left = length;
    // These may give the length of a body that they do not have, which undici goes on to report as an error.
    if (status === 204 || status === 304) this.onComplete();
    else if (isEventStream) {
      clearTimeout(this.#silence);
      this.#silence = undefined;
      // This sends the headers at once. `flushHeaders` would encode their bytes as UTF-8 on Node 20.
      response.write("", "latin1");
    }
    return true;
  }

  onData(chunk: Buffer): boolean {
    if (this.#isDone) return true;
    this.#left -= chunk.length;
    if (this.#left === 0) {
      endWith(this.#response, chunk);
      this.#finish();
      return true;
    }
    this.#silence?.refresh();
    if (this.#response.write(chunk)) return true;
    this.#response.once("drain", () => {
      this.#silence?.refresh();
      if (!this.#isDone) this.#resume?.();
    });
    return false;
  }

  onComplete(): void {
    if (this.#isDone) return;
    this.#response.end();
    this.#finish();
  }

  onUpgrade(_status: number, raw: Buffer[] | string[] | null, upstream: Duplex): void {
    const { headers, upgrade } = clientHeaders(raw as Buffer[], this.#attempt.rewriting);
    // Requests in any other protocol would reach the upstream unchecked.
    if (this.#isDone || upgrade?.toLowerCase() !== "websocket") throw new Error("the upgrade is not wanted");
    openTunnel(this.#request, this.#response, headers, upstream as Socket);
    this.#finish();
  }

  onError(error: Error): void {
    if (this.#isDone) return;
    this.#abort = undefined;
    const { address, outgoing } = this.#attempt;
    const body = this.#upload ? this.#upload.copy() : null;
    const code = systemCode(error) ?? "";
    const mayRepeat = !this.#isAnswered && IDEMPOTENT.test(outgoing.method) && body !== undefined;
    // undici itself refuses some requests, which says nothing about the address.
    if (code === "UND_ERR_INVALID_ARG") return void this.#finish({ status: 502 });
    // An upstream may close an idle connection just as we reuse it. The second try is on a new one, so it is the last there.
    const isStale = CLOSED_BY_PEER.test(code) && address.brokeUsedConnection(error);
    if (isStale && mayRepeat) return void address.unshared.dispatch({ ...outgoing, body }, this);
    if (!isStale && !this.#isAnswered) this.#failover?.balancer.failed(address);
    const next = mayRepeat || !this.#isSent ? this.#failover?.next() : undefined;
    if (!next) return void this.#finish({ status: code === "UND_ERR_CONNECT_TIMEOUT" ? 504 : 502 });
    this.#attempt = next;
    this.#silence?.refresh();
    if (this.#isSent) next.address.pool.dispatch({ ...next.outgoing, body }, this);
    else this.#send();
  }

  /** Time spent waiting for the client does not count against the upstream. The client's next move restarts the timer. */
  #onSilence(): void {
    if (this.#response.writableNeedDrain || this.#upload?.awaitsClient) return;
    if (!this.#isAnswered) this.#failover?.balancer.failed(this.#attempt.address);
    this.#cancel({ status: 504 });
  }

  #cancel(failure?: Reply): void {
    if (this.#isDone) return;
    this.#finish(failure);
    this.#abort?.();
  }

  #finish(failure?: Reply): void {
    this.#isDone = true;
    clearTimeout(this.#silence);
    this.#silence = undefined;
    this.#upload?.discardRest();
    this.#settle(failure);
  }
}

/** Node joins text to the headers and sends both in one plain write, which costs less than the list that `end` makes. */
function endWith(response: ServerResponse, chunk: Buffer): void {
  if (chunk.length > SHORT_BYTES) return void response.end(chunk);
  response.cork();
  response.write(chunk.toString("latin1"), "latin1");
  // Writes that follow each other closely wake their readers fewer times, so all wait for the end of the loop's turn.
  setImmediate(release, response);
}

function release(response: ServerResponse): void {
  response.uncork();
  response.end();
}
