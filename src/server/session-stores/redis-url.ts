import { unescape as unescapeUrl } from "node:querystring";
import { badArgument } from "../../base/errors.js";

export interface Endpoint {
  readonly host: string;
  readonly port: number;
}

export interface RedisUrl {
  /** The first server's URL without its password. */
  readonly label: string;
  /** One server, some nodes of a cluster, or the sentinels. */
  readonly endpoints: readonly Endpoint[];
  /** The name by which the sentinels know the master, if the endpoints are sentinels. */
  readonly master: string | undefined;
  readonly isTls: boolean;
  readonly username: string | undefined;
  readonly password: string | undefined;
  readonly db: number;
}

const SENTINELS = /^(rediss?\+sentinel:\/\/)([^/]*@)?([^/@]+)\/([\w.-]+)(\/\d*)?$/;

/** Reads one URL, a comma-separated list of a cluster's nodes, or `redis+sentinel://host,host/master`. */
export function parseRedisUrl(text: string): RedisUrl {
  const [, scheme, login = "", hosts, master, path = ""] = SENTINELS.exec(text.trim()) ?? [];
  const texts =
    hosts?.split(",").map((host) => scheme + login + host.trim() + path) ?? text.split(/,(?=\s*rediss?:\/\/)/);
  const protocol = master ? /^rediss?\+sentinel:$/ : /^rediss?:$/;
  const urls = texts
    .flatMap((one) => (URL.canParse(one.trim()) ? new URL(one.trim()) : []))
    .filter((url) => url.hostname && protocol.test(url.protocol) && /^\/?\d*$/.test(url.pathname));
  const [first] = urls;
  if (!first || urls.length < texts.length) {
    const remedy = "Write redis://host:port, rediss:// for TLS, or redis+sentinel://host:port,host:port/master-name";
    throw badArgument("that is no Redis URL", remedy);
  }
  return {
    label: `${first.protocol}//${first.host}${master ? `/${master}` : ""}`,
    endpoints: urls.map((url) => ({
      host: url.hostname.replace(/^\[|\]$/g, ""),
      port: Number(url.port || (master ? 26_379 : 6379)),
    })),
    master,
    isTls: first.protocol.startsWith("rediss"),
    username: unescapeUrl(first.username) || undefined,
    password: unescapeUrl(first.password) || undefined,
    db: Number(first.pathname.slice(1)),
  };
}
