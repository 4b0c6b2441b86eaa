import { getOrCreate } from "../../base/lazy.js";
import type { Source } from "../../sources/source.js";
import type { Upstream } from "../../sources/upstreams/parse.js";
import type { Service } from "../../sources/upstreams/service.js";
import type { LoadedConfig } from "../enforcement/loaded-config.js";
import { type Address, openAddress } from "./address.js";
import { Balancer, type HealthLog } from "./balancer.js";

export interface Forwarding {
  /** The upstreams under one version of the config. It must not throw for a version that has loaded. */
  upstreamsOf(source: Source): readonly Upstream[];
  /** For an upstream that has none of its own, in milliseconds. */
  readonly timeout: number;
}

/** An upstream with its connections. */
export interface Route {
  readonly prefix: string;
  readonly timeout: number;
  readonly service: Service | undefined;
  readonly balancer: Balancer;
  /** Set if there is only one address, so that nothing needs balancing. */
  readonly only: Address | undefined;
}

const LONGEST_TIMER_MS = 2 ** 31 - 1;
/** How long connecting may take while there is another address to try. */
const FAILOVER_MS = 2000;

/**
 * The routes of each version of the config. A request goes by the version whose rules admitted it, so an edit of both rules
 * and upstreams in a database takes effect at one moment, and no request in progress is cut.
 */
export class Routes {
  readonly #forwarding: Forwarding;
  readonly #log: HealthLog;
  readonly #byConfig = new WeakMap<LoadedConfig, readonly Route[]>();
  /** Those of the latest routes. An edit that keeps an address keeps its connections, and whether it is down. */
  #addresses = new Map<string, Address>();

  constructor(forwarding: Forwarding, first: LoadedConfig, log: HealthLog) {
    this.#forwarding = forwarding;
    this.#log = log;
    this.#make(first);
  }

  /** The route with the longest prefix that fits. */
  find(loaded: LoadedConfig, url: string): Route | undefined {
    const routes = this.#byConfig.get(loaded) ?? this.#make(loaded);
    return routes.find(({ prefix }) => url.startsWith(prefix) && "/?".includes(url.charAt(prefix.length)));
  }

  async close(): Promise<void> {
    await Promise.all(
      [...this.#addresses.values()].flatMap(({ pool, unshared }) => [pool.destroy(), unshared.destroy()]),
    );
  }

  #make(loaded: LoadedConfig): readonly Route[] {
    const earlier = this.#addresses;
    this.#addresses = new Map();
    const routes = this.#forwarding.upstreamsOf(loaded.source).map((upstream) => this.#routeTo(upstream, earlier));
    routes.sort((a, b) => b.prefix.length - a.prefix.length);
    this.#byConfig.set(loaded, routes);
    return routes;
  }

  #routeTo(upstream: Upstream, earlier: ReadonlyMap<string, Address>): Route {
    const { prefix, service } = upstream;
    const timeout = Math.min(upstream.timeout ?? this.#forwarding.timeout, LONGEST_TIMER_MS);
    const isAlone = upstream.addresses.length === 1;
    const connectTimeout = isAlone ? timeout : Math.min(FAILOVER_MS, Math.ceil(timeout / 2));
    const addresses = upstream.addresses.map((url) => {
      const key = `${prefix} ${url.origin} ${connectTimeout}`;
      return getOrCreate(this.#addresses, key, () => earlier.get(key) ?? openAddress(url, connectTimeout));
    });
    const balancer = new Balancer(addresses, this.#log);
    return { prefix, timeout, service, balancer, only: isAlone ? addresses[0] : undefined };
  }
}
