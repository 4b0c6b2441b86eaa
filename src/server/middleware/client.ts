// Finds the client's address, scheme and host, using the forwarding headers of trusted proxies.

import type { IncomingMessage } from "node:http";
import { BlockList, isIP, type Socket } from "node:net";
import { badArgument } from "../../base/errors.js";
import { getOrCreate } from "../../base/lazy.js";
import { parseAddress } from "../../engine/config/ip-range.js";

export interface Client {
  readonly ip: string;
  readonly address: readonly number[];
  readonly secure: boolean;
  /** With its port, if it has one. */
  readonly host: string;
  readonly viaProxy: boolean;
}

export class ClientFinder {
  readonly #trusted = new BlockList();
  readonly #peers = new WeakMap<Socket, { ip: string; address: readonly number[]; trusted: boolean }>();

  constructor(proxies: readonly string[] = []) {
    for (const text of proxies) {
      const [, ip = "", bits] = /^([^/]*)(?:\/(\d+))?$/.exec(text) ?? [];
      const size = isIP(ip) === 4 ? 32 : 128;
      if (!isIP(ip) || Number(bits) > size)
        throw badArgument(`"${text}" is no address or range`, "Write one such as 10.0.0.0/8");
      this.#trusted.addSubnet(ip, Number(bits ?? size), familyOf(ip));
    }
  }

  /** Undefined when a trusted proxy's headers make no sense. */
  clientOf({ socket, headers }: IncomingMessage): Client | undefined {
    const peer = getOrCreate(this.#peers, socket, () => {
      const ip = socket.remoteAddress?.replace(/^::ffff:(?=\d+\.)|%.*/g, "") ?? "0.0.0.0";
      return { ip, address: parseAddress(ip) ?? [0, 0, 0, 0], trusted: this.#isTrusted(ip) };
    });
    const [secure, host] = ["encrypted" in socket, headers.host ?? "localhost"];
    if (!peer.trusted) return { ip: peer.ip, address: peer.address, secure, host, viaProxy: false };

    const items = (name: string) =>
      `${headers[name] ?? ""}`
        .split(",")
        .map((item) => item.trim())
        .filter(Boolean);
    // Each proxy appends on the right, so anything to the left of the rightmost untrusted address may be forged.
    const hops = items("x-forwarded-for").map((hop) => hop.replace(/^\[(.*)\](:\d+)?$|^([\d.]+):\d+$/, "$1$3"));
    const ip = hops.findLast((hop) => !this.#isTrusted(hop)) ?? hops[0] ?? peer.ip;
    const address = isIP(ip) ? parseAddress(ip) : undefined;
    const scheme = items("x-forwarded-proto").at(-1);
    return (
      address && {
        ip,
        address,
        secure: scheme ? /^(https|wss)$/i.test(scheme) : secure,
        host: items("x-forwarded-host").at(-1) ?? host,
        viaProxy: true,
      }
    );
  }

  #isTrusted(ip: string): boolean {
    return isIP(ip) !== 0 && this.#trusted.check(ip, familyOf(ip));
  }
}

function familyOf(ip: string): "ipv4" | "ipv6" {
  return isIP(ip) === 4 ? "ipv4" : "ipv6";
}
