import { badArgument, failure } from "../../../base/errors.js";
import { parseDuration } from "../../../base/quantities.js";
import type { KeyPair } from "../../../server/gateway/certificate.js";
import type { GatewayOptions } from "../../../server/gateway/gateway.js";
import { readPages } from "../../../server/gateway/page-files.js";
import type { Upstream } from "../../../server/gateway/proxy.js";
import type { Settings } from "./settings.js";

const LOOPBACK = ["127.0.0.1", "::1"];

export function gatewayOptionsOf(settings: Settings): Omit<GatewayOptions, "log"> {
  // A flag takes precedence over .shirorc.
  const forwardAuth =
    settings.flag("forward-auth") && (settings.isFlagged("forward-auth") || !settings.isFlagged("upstream"));
  const upstreams = settings.isFlagged("forward-auth") && !settings.isFlagged("upstream") ? [] : upstreamsOf(settings);
  if (forwardAuth === upstreams.length > 0)
    throw badArgument(
      "it needs either an upstream or --forward-auth",
      forwardAuth ? "Leave one of them out" : "Pass --upstream http://127.0.0.1:3000",
    );
  const path = (name: string) => settings.read(name, (text) => (text.startsWith("/") ? text : undefined), "a path");
  return {
    host: settings.text("host") ?? "127.0.0.1",
    port: settings.number("port", 0, 65_535) ?? 8080,
    accessLog: settings.flag("access-log"),
    upstreams,
    maxBody: settings.size("max-body") ?? 100 * 2 ** 20,
    maxHeader: settings.size("max-header") ?? 16 * 2 ** 10,
    healthPath: path("health-path") ?? "/healthz",
    readyPath: path("ready-path") ?? "/readyz",
    trustedProxies: settings.list("trusted-proxies") ?? (forwardAuth ? LOOPBACK : []),
    corsOrigins: settings.list("cors-origins"),
    tokenHeader: settings.text("token-header"),
    caseSensitive: settings.flag("case-sensitive"),
    allowEncodedSlash: settings.flag("allow-encoded-slash"),
    ...readPages(settings.file("login-page"), settings.file("error-page")),
  };
}

/** A line of [upstreams] is `/prefix = URL`, and may add `, TIMEOUT`. */
function upstreamsOf(settings: Settings): Upstream[] {
  const usual = settings.duration("timeout") ?? 60_000;
  const originOnly = (text: string) => {
    const url = URL.canParse(text) ? new URL(text) : undefined;
    return url && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/` ? url : undefined;
  };
  const expected = "a URL with no path, such as http://127.0.0.1:3000";
  const routes = [...settings.rc.upstreams].map(([prefix, { value, at }]) => {
    const [address = "", time, ...more] = value.split(/[\s,]+/);
    const [url, timeout] = [originOnly(address), time === undefined ? usual : parseDuration(time)];
    if (/[*?]/.test(prefix))
      throw failure(
        "ERR_SHIRO_INPUT",
        "bad-shirorc",
        "an upstream's prefix has no wildcard",
        at,
        "Write one such as /api",
      );
    if (!url || !timeout || more.length > 0)
      throw failure(
        "ERR_SHIRO_INPUT",
        "bad-shirorc",
        `an upstream is ${expected}`,
        at,
        "A comma and a timeout such as 30s may follow it",
      );
    return { prefix, url, timeout };
  });
  const url = settings.read("upstream", originOnly, expected);
  return [...(url ? [{ prefix: "/", url, timeout: usual }] : []), ...routes].map((route) => ({
    ...route,
    timeout: Math.min(route.timeout, 2 ** 31 - 1),
  }));
}

export function certificateFilesOf(settings: Settings): KeyPair | undefined {
  const [cert, key] = [settings.file("tls-cert"), settings.file("tls-key")];
  if (cert !== undefined && key !== undefined) return { cert, key };
  if (cert === undefined && key === undefined) return undefined;
  const [given, missing] = cert === undefined ? ["tls-key", "tls-cert"] : ["tls-cert", "tls-key"];
  const message = "TLS needs both a certificate and its key";
  throw failure("ERR_SHIRO_ARGUMENT", "bad-argument", message, settings.placeOf(given), `Add --${missing} FILE`);
}
