// ioredis can use sentinels too, but it believes the first that answers, misses a failover that is announced while its
// subscription is down, and prints a stack for each sentinel that it cannot reach.
import { setTimeout as sleep } from "node:timers/promises";
import type { Redis } from "ioredis";
import type { Endpoint } from "./redis-url.js";

/** The epoch grows with each failover. */
type Master = Endpoint & { readonly epoch: number };

const ASK_MS = 250;

/** Keeps asking every sentinel where the master is. */
export class Sentinels {
  readonly #clients: readonly Redis[];
  readonly #name: string;
  readonly #onAnswer: (master: Master) => void;
  readonly #answers = new Map<Redis, Master>();
  readonly #firstAnswers: Promise<unknown>;
  #problem = "no answer";
  #closed = false;

  /** The clients must connect lazily, and not reconnect by themselves. */
  constructor(clients: readonly Redis[], name: string, onAnswer: (master: Master) => void) {
    this.#clients = clients;
    this.#name = name;
    this.#onAnswer = onAnswer;
    const asked = clients.map((client) => this.#ask(client));
    // The first to answer may have missed a failover, so the others get a moment too.
    const soonAfterOne = Promise.any(asked).then(() => sleep(ASK_MS, undefined, { ref: false }));
    this.#firstAnswers = Promise.race([Promise.allSettled(asked), soonAfterOne]).catch(() => undefined);
    for (const [i, client] of clients.entries()) void this.#keepAsking(client, asked[i]);
  }

  /** The master according to the sentinel that knows of the latest failover. */
  async master(): Promise<Master> {
    await this.#firstAnswers;
    const [latest] = [...this.#answers.values()].sort((a, b) => b.epoch - a.epoch);
    if (!latest) throw new Error(`no sentinel names the master (${this.#problem})`);
    return latest;
  }

  close(): void {
    this.#closed = true;
    for (const client of this.#clients) if (client.status !== "end") client.disconnect();
  }

  async #keepAsking(client: Redis, first: Promise<void> | undefined): Promise<void> {
    for (let asked = first; asked; asked = this.#closed ? undefined : this.#ask(client)) {
      await asked.catch(() => undefined);
      await sleep(ASK_MS, undefined, { ref: false });
    }
  }

  async #ask(client: Redis): Promise<void> {
    // For a failure to connect, the error event has a better message than the rejection.
    let cause: Error | undefined;
    const note = (error: Error) => {
      cause ??= error;
    };
    client.on("error", note);
    try {
      if (client.status !== "ready") await client.connect();
      // During a failover, only the second command gives the new address. In this order it is never older than the epoch.
      const [fields, [host, port]] = (await Promise.all([
        client.call("sentinel", "master", this.#name),
        client.call("sentinel", "get-master-addr-by-name", this.#name),
      ])) as [string[], [string, string]];
      const master = { host, port: Number(port), epoch: Number(fields[fields.indexOf("config-epoch") + 1]) };
      this.#answers.set(client, master);
      this.#onAnswer(master);
    } catch (error) {
      this.#answers.delete(client);
      this.#problem = (cause ?? (error as Error)).message.replace(/\.$/, "");
      throw error;
    } finally {
      client.off("error", note);
    }
  }
}
