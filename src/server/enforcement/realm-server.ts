import { isUnavailable, ShiroError, unavailable } from "../../base/errors.js";
import { withTimeout } from "../../base/timeout.js";
import type { AccountServer } from "../../engine/config/account-server.js";
import type { ServerRealmConfig } from "../../engine/config/model.js";
import type { Events } from "./events.js";

/** How long a request waits for a ping once the server has failed, so that a silent one holds up no request for long. */
const PING_MS = 500;

/**
 * The connections of one realm in one loaded config. They are opened at the first use, so a config that is refused has
 * none. During an outage only one ping at a time goes to the server.
 */
export class RealmServer {
  readonly config: ServerRealmConfig;
  /** Why the server is out of reach, until it answers again. */
  outage: ShiroError | undefined;
  readonly #events: Events;
  readonly #calls = new Set<Promise<unknown>>();
  #server: AccountServer | undefined;
  #pinging: Promise<void> | undefined;
  #closing: Promise<unknown> | undefined;
  #isRetired = false;

  constructor(config: ServerRealmConfig, events: Events) {
    this.config = config;
    this.#events = events;
  }

  async use<T>(work: (server: AccountServer) => Promise<T>): Promise<T> {
    if (this.outage) await this.#pingBriefly();
    try {
      return await this.#call(work);
    } catch (error) {
      // The ping decides whether this is an outage, because a stranger's name could make a single query fail.
      if (isUnavailable(error)) await this.#pingBriefly();
      throw error;
    }
  }

  /** Rejects unless the server answers now. */
  ping(): Promise<void> {
    return this.outage ? this.#pingBriefly() : this.#ping();
  }

  /** Closes the connections when the calls in progress have ended. A later call gets a connection for itself alone. */
  async close(): Promise<void> {
    this.#isRetired = true;
    while (this.#calls.size > 0) await Promise.allSettled(this.#calls);
    this.#closeIfIdle();
    await this.#closing;
  }

  async #call<T>(work: (server: AccountServer) => Promise<T>): Promise<T> {
    this.#server ??= this.config.openServer();
    const call = work(this.#server);
    this.#calls.add(call);
    try {
      return await call;
    } finally {
      this.#calls.delete(call);
      if (this.#isRetired) this.#closeIfIdle();
    }
  }

  #closeIfIdle(): void {
    if (this.#calls.size > 0 || !this.#server) return;
    this.#closing = Promise.allSettled([this.#closing, this.#server.close()]);
    this.#server = undefined;
  }

  #ping(): Promise<void> {
    this.#pinging ??= this.#call((server) => server.ping())
      .then(
        () => this.#recovered(),
        (error) => Promise.reject(this.#lost(error)),
      )
      .finally(() => {
        this.#pinging = undefined;
      });
    return this.#pinging;
  }

  #pingBriefly(): Promise<void> {
    return withTimeout(this.#ping(), PING_MS).catch((error) => Promise.reject(this.#lost(error)));
  }

  #lost(error: unknown): ShiroError {
    if (this.outage) return this.outage;
    const { name, address } = this.config;
    const { reasons } = error instanceof ShiroError ? error : unavailable(address, error);
    this.outage = new ShiroError("ERR_SHIRO_UNAVAILABLE", reasons);
    if (!this.#isRetired) this.#events.emit({ type: "realm-failure", realm: name, reasons });
    return this.outage;
  }

  #recovered(): void {
    if (this.outage && !this.#isRetired) this.#events.emit({ type: "realm-recovery", realm: this.config.name });
    this.outage = undefined;
  }
}
