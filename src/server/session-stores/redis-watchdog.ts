import type { Redis } from "ioredis";
import { STEP_MS } from "../../base/timeout.js";

/**
 * Cuts each connection that owes an answer and has been silent for `patience` milliseconds, so that it is made anew.
 * Unlike the `socketTimeout` of ioredis, it does not count a stall of our own event loop. Returns the timer to clear.
 */
export function cutSilentConnections(connections: () => readonly Redis[], patience: number): NodeJS.Timeout {
  const silences = new WeakMap<object, { bytesRead: number; steps: number }>();
  const check = () => {
    for (const { stream, commandQueue } of connections()) {
      if (!stream || stream.destroyed || stream.connecting) continue;
      const silence = silences.get(stream);
      if (commandQueue.length === 0) silences.delete(stream);
      else if (silence?.bytesRead !== stream.bytesRead) silences.set(stream, { bytesRead: stream.bytesRead, steps: 0 });
      else if (++silence.steps * STEP_MS > patience) stream.destroy(new Error("no answer"));
    }
  };
  return setInterval(check, STEP_MS).unref();
}
