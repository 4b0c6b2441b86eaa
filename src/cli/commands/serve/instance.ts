import type { Reason } from "../../../base/answer.js";
import { reason } from "../../../base/answer.js";
import { createSecurity, servicesOf } from "../../../server/enforcement/security.js";
import type { GatewayOptions } from "../../../server/gateway/gateway.js";
import { startGateway } from "../../../server/gateway/gateway.js";
import { loginWarnings } from "../../../server/gateway/login-page.js";
import type { Invocation } from "../../command.js";
import { errorAnswer } from "../../output/printer.js";
import { chosenVersion, configFile } from "../../policy.js";
import { gatewayOptionsOf } from "./gateway-options.js";
import { warnOfLockedProxy } from "./proxy-warning.js";
import type { Settings } from "./settings.js";
import { storeOf } from "./store.js";

/** A gateway that is listening, in this process or in workers. */
export interface Instance {
  readonly url: string;
  /** Reads the config again. The outcome is logged. */
  reload(): void;
  close(): Promise<void>;
}

/** Where an instance says what happens. */
export interface Reporter {
  readonly log: GatewayOptions["log"];
  warn(warnings: readonly Reason[]): void;
}

/** Starts a gateway in this process. */
export async function startInstance(
  invocation: Invocation,
  settings: Settings,
  { log, warn }: Reporter,
): Promise<Instance> {
  const { options, io, print } = invocation;
  const gatewayOptions = gatewayOptionsOf(settings);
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
    addressRetryLimit: settings.number("address-retry-limit", 0),
    lockTime: settings.duration("lock-time"),
    staleFor: settings.duration("stale-for"),
    storeTimeout: settings.duration("store-timeout"),
    store: storeOf(settings, invocation),
  });
  try {
    const { policy } = servicesOf(security);
    warn(security.warnings);
    policy.last.requireRules();
    if (gatewayOptions.upstreams.length > 0) warn(loginWarnings(policy.last));
    security.onEvent(warnOfLockedProxy((reasons) => print.warnings(reasons)));
    security.onEvent((event) => {
      log(event);
      if (event.type === "reload-failure")
        warn([...event.reasons, reason("reload-failure", "the edit is refused, and the last good rules stay")]);
    });
    await security.checkReady().catch((error) => {
      print.stack(error);
      warn(errorAnswer(error).reasons);
    });
    const gateway = await startGateway(security, { ...gatewayOptions, log });
    return {
      url: gateway.url,
      reload: () => void policy.reload(),
      close: () => gateway.close().finally(() => security.close()),
    };
  } catch (error) {
    await security.close();
    throw error;
  }
}
