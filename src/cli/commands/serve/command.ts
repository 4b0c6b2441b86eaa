import { reason } from "../../../base/answer.js";
import { badArgument, failure } from "../../../base/errors.js";
import { createSecurity, servicesOf } from "../../../server/enforcement/security.js";
import { startGateway } from "../../../server/gateway/gateway.js";
import type { Upstream } from "../../../server/gateway/proxy.js";
import type { CommandDefinition } from "../../command.js";
import { errorAnswer } from "../../output/printer.js";
import { jsonLine } from "../../output/safe-text.js";
import { chosenVersion, configFile, noteDeclaredRelease } from "../../policy.js";
import { addSettings, parseDuration, Settings } from "./settings.js";
import { storeOf } from "./store.js";

const LOOPBACK = ["127.0.0.1", "::1"];

export default {
  summary: "Enforce the config in front of an application",
  details: `The audit log goes to stdout as JSON lines. An edit to the config takes effect by itself.
Each option can also be a key under [serve] in .shirorc, where [upstreams] routes path prefixes.`,
  examples: [
    "serve --upstream http://127.0.0.1:3000",
    "serve --forward-auth --port 9000",
    "serve --upstream http://127.0.0.1:3000 --redis redis://cache -c postgres://shiro@db/realm",
  ],
  configure: (command) => addSettings(command),
  async run(invocation) {
    const { options, io, print } = invocation;
    const settings = new Settings(invocation);
    // A flag takes precedence over .shirorc.
    const forwardAuth =
      settings.flag("forward-auth") && (settings.isFlagged("forward-auth") || !settings.isFlagged("upstream"));
    const upstreams =
      settings.isFlagged("forward-auth") && !settings.isFlagged("upstream") ? [] : upstreamsOf(settings);
    if (forwardAuth === upstreams.length > 0)
      throw badArgument(
        "it needs either an upstream or --forward-auth",
        forwardAuth ? "Leave one of them out" : "Pass --upstream http://127.0.0.1:3000",
      );
    const path = (name: string) => settings.read(name, (text) => (text.startsWith("/") ? text : undefined), "a path");
    const log = (entry: object) => {
      try {
        io.stdout.write(jsonLine({ time: new Date().toISOString(), ...entry }));
      } catch {
        // The log's reader has gone away, but the gateway must keep running.
      }
    };
    const gatewayOptions = {
      host: settings.text("host") ?? "127.0.0.1",
      port: settings.number("port", 0, 65_535) ?? 8080,
      upstreams,
      maxBody: settings.size("max-body") ?? 100 * 2 ** 20,
      maxHeader: settings.size("max-header") ?? 16 * 2 ** 10,
      healthPath: path("health-path") ?? "/healthz",
      readyPath: path("ready-path") ?? "/readyz",
      trustedProxies: settings.list("trusted-proxies") ?? (forwardAuth ? LOOPBACK : []),
      corsOrigins: settings.list("cors-origins"),
      tokenHeader: settings.text("token-header"),
      caseSensitive: settings.flag("case-sensitive"),
      log,
    };
    noteDeclaredRelease(invocation);
    const security = await createSecurity(configFile(invocation), {
      shiro: chosenVersion(invocation),
      env: io.env,
      encoding: options.encoding,
      realm: options.realm,
      application: options.application,
      watch: true,
      jwt: settings.flag("jwt"),
      absoluteTimeout: settings.duration("absolute-timeout"),
      sessionsPerUser: settings.number("sessions-per-user", 1),
      retryLimit: settings.number("retry-limit", 0),
      lockTime: settings.duration("lock-time"),
      staleFor: settings.duration("stale-for"),
      storeTimeout: settings.duration("store-timeout"),
      store: storeOf(settings, invocation),
    });
    try {
      print.warnings(security.warnings);
      servicesOf(security).policy.last.requireRules();
      security.onEvent((event) => {
        log(event);
        if (event.type === "reload-failure")
          print.warnings([
            ...event.reasons,
            reason("reload-failure", "the edit is refused, and the last good rules stay"),
          ]);
      });
      await security.checkReady().catch((error) => {
        print.stack(error);
        print.warnings(errorAnswer(error).reasons);
      });
      const gateway = await startGateway(security, gatewayOptions);
      const stopped = stopSignal();
      log({ type: "listening", url: gateway.url });
      print.note(`listening on ${gateway.url}`);
      await stopped;
      await gateway.close();
      log({ type: "stopped" });
      return 0;
    } finally {
      await security.close();
    }
  },
} satisfies CommandDefinition;

/** A second signal ends the process at once. */
function stopSignal(): Promise<void> {
  return new Promise((resolve) => {
    const stop = () => {
      process.off("SIGINT", stop).off("SIGTERM", stop);
      resolve();
    };
    process.on("SIGINT", stop).on("SIGTERM", stop);
  });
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
