import type { Dispatcher, Pool } from "undici";
import { requireNow } from "../../base/lazy.js";
import { skipUnaskedContinue } from "./unasked-continue.js";

/** The connections to one address of an upstream. */
export interface Address {
  readonly url: URL;
  readonly isSecure: boolean;
  readonly pool: Dispatcher;
  /** Opens a new connection for each request. */
  readonly unshared: Dispatcher;
  /** Whether the error ended a connection on which the upstream had answered before. */
  brokeUsedConnection(error: Error): boolean;
  /** Zero while it is up. Otherwise the time until which it is skipped, on the clock of `performance.now`. */
  skippedUntil: number;
}

/** Below the 5 s for which Node's own server keeps an idle connection, so that we seldom reuse one that is being closed. */
const IDLE_MS = 4000;

/** It connects when first used, and holds nothing open once its connections have been idle for a while. */
export function openAddress(url: URL, connectTimeout: number): Address {
  const undici = requireNow("undici") as typeof import("undici");
  const open = undici.buildConnector({ timeout: connectTimeout });
  const afterUse = new WeakSet<Error>();
  const options: Pool.Options = {
    keepAliveTimeout: IDLE_MS,
    // The caller does the timing, since it knows whether it is waiting for the upstream or for the client.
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
    url,
    isSecure: url.protocol === "https:",
    pool: new undici.Pool(url.origin, options),
    unshared: new undici.Pool(url.origin, { ...options, pipelining: 0 }),
    brokeUsedConnection: (error) => afterUse.has(error),
    skippedUntil: 0,
  };
}
