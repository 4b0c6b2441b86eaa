import type { Address } from "./address.js";

export type HealthLog = (entry: { readonly type: "upstream-down" | "upstream-up"; readonly address: string }) => void;

/** How long an address that is down is skipped, before one request tries it again. */
const SKIP_MS = 3000;

/** Gives out the addresses of an upstream in turn. It learns which are down from the requests themselves. */
export class Balancer {
  readonly addresses: readonly Address[];
  readonly #log: HealthLog;
  #turn = 0;

  constructor(addresses: readonly Address[], log: HealthLog) {
    this.addresses = addresses;
    this.#log = log;
  }

  /** The next address that a request has not tried. One that is down is given only when no other is left. */
  next(tried: readonly Address[]): Address | undefined {
    const { addresses } = this;
    const now = performance.now();
    const left = [...addresses.slice(this.#turn), ...addresses.slice(0, this.#turn)].filter(
      (address) => !tried.includes(address),
    );
    const chosen = left.find(({ skippedUntil }) => skippedUntil <= now) ?? left[0];
    if (!chosen) return undefined;
    this.#turn = addresses.indexOf(chosen) + 1;
    // Other requests stay away until this one has found out whether it is back.
    if (chosen.skippedUntil > 0) chosen.skippedUntil = now + SKIP_MS;
    return chosen;
  }

  answered(address: Address): void {
    if (address.skippedUntil > 0) this.#log({ type: "upstream-up", address: address.url.host });
    address.skippedUntil = 0;
  }

  failed(address: Address): void {
    if (this.addresses.length === 1) return;
    if (address.skippedUntil === 0) this.#log({ type: "upstream-down", address: address.url.host });
    address.skippedUntil = performance.now() + SKIP_MS;
  }
}
