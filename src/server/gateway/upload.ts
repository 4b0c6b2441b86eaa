import type { IncomingMessage } from "node:http";
import { Transform, type TransformCallback } from "node:stream";
import { CLIENT_MS, liftBodyDeadline, setBodyDeadline } from "./body-deadline.js";

interface Observer {
  progressed(): void;
  refused(status: 408 | 413): void;
}

/** The longest body that is kept for a second try. */
const COPY_BYTES = 64 * 1024;

/**
 * A request's body on its way to the upstream. It may take any time, as long as it keeps coming. undici destroys the
 * stream that it is given when the upstream fails, and that must not be the request, whose client is still owed a reply.
 */
export class Upload extends Transform {
  readonly #request: IncomingMessage;
  readonly #maxBytes: number;
  readonly #observer: Observer;
  #chunks: Buffer[] | undefined;
  #bytes = 0;
  #stall: NodeJS.Timeout | undefined;

  constructor(request: IncomingMessage, maxBytes: number, keepsCopy: boolean, observer: Observer) {
    super();
    this.#request = request;
    this.#maxBytes = maxBytes;
    this.#observer = observer;
    this.#chunks = keepsCopy ? [] : undefined;
    // The relay hears of the same error from undici.
    this.on("error", () => undefined);
    liftBodyDeadline(request);
  }

  /** Whether the upstream has taken all that the client has sent so far, and more is due. */
  get awaitsClient(): boolean {
    return this.#stall !== undefined && !this.#request.complete && !this.writableNeedDrain;
  }

  /** Starts to read, which tells a client that sent `Expect: 100-continue` to go on. */
  begin(): void {
    if (this.#stall) return;
    this.#stall = setTimeout(
      () => (this.awaitsClient ? this.#observer.refused(408) : this.#stall?.refresh()),
      CLIENT_MS,
    );
    this.#request.pipe(this);
  }

  /** The whole body, if it has all arrived and was kept. */
  copy(): Buffer | undefined {
    return this.#chunks && this.writableFinished ? Buffer.concat(this.#chunks) : undefined;
  }

  /** A browser reads no response until it has sent its whole body, so the rest is read and dropped. */
  discardRest(): void {
    clearTimeout(this.#stall);
    this.#request.unpipe(this).resume();
    setBodyDeadline(this.#request);
  }

  override _transform(chunk: Buffer, _encoding: string, done: TransformCallback): void {
    this.#bytes += chunk.length;
    // The upstream's request is aborted and never completed, so that it cannot act on part of a body.
    if (this.#bytes > this.#maxBytes) return void this.#observer.refused(413);
    if (this.#bytes > COPY_BYTES) this.#chunks = undefined;
    this.#chunks?.push(chunk);
    this.#stall?.refresh();
    this.#observer.progressed();
    done(null, chunk);
  }

  override _flush(done: TransformCallback): void {
    this.#observer.progressed();
    done();
  }
}
