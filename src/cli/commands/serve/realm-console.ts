// The console that `serve --console-port` offers to the realm's own users.

import { isIP } from "node:net";
import { reason } from "../../../base/answer.js";
import { realmGate } from "../../../server/console/realm-gate.js";
import { type RunningConsole, startConsole } from "../../../server/console/server.js";
import { type Security, servicesOf } from "../../../server/enforcement/security.js";
import { LiveCertificate } from "../../../server/gateway/certificate.js";
import type { Invocation } from "../../command.js";
import { configFile, reviewOptions } from "../../policy.js";
import { certificateFilesOf, gatewayOptionsOf } from "./gateway-options.js";
import { securityOf } from "./instance.js";
import type { ServerOutput } from "./output.js";
import type { Settings } from "./settings.js";

/** `shared` is the gateway's. Where that runs in workers, this process loads the config once more, with the same store. */
export async function startRealmConsole(
  invocation: Invocation,
  settings: Settings,
  { log, print }: ServerOutput,
  shared: Security | undefined,
): Promise<RunningConsole> {
  const { host, trustedProxies } = gatewayOptionsOf(settings);
  const names = settings.read("console-names", hostNames, "host names without a port, such as admin.example.org") ?? [];
  const files = certificateFilesOf(settings);
  // The gateway reports what becomes of the certificate and of the config.
  const certificate = files && (await LiveCertificate.open(files, () => undefined));
  const own = shared ? undefined : await securityOf(invocation, settings);
  own?.onEvent((event) => /^(reload|realm)/.test(event.type) || log(event));
  const release = async () => {
    certificate?.close();
    await own?.close();
  };
  if (!certificate && !/^(127\.|::1$|localhost$)/.test(host)) {
    const message = `the console listens on ${host} without TLS, so passwords cross the network as clear text`;
    print.warnings([
      reason("console-without-tls", message, undefined, "Pass --tls-cert, or put a proxy with TLS in front"),
    ]);
  }
  try {
    const services = servicesOf((shared ?? own) as Security);
    const running = await startConsole({
      config: configFile(invocation),
      options: { ...reviewOptions(invocation), connect: settings.flag("connect") },
      gate: realmGate(services, { names: isIP(host) ? names : [host, ...names], trustedProxies, log }),
      host,
      port: settings.number("console-port", 0, 65_535) ?? 0,
      otherPort: "Choose another --console-port",
      secureServer: certificate && (() => certificate.createServer({})),
      store: services.sessions.store,
      log,
    });
    return { url: running.url, close: () => running.close().finally(release) };
  } catch (error) {
    await release();
    throw error;
  }
}

function hostNames(text: string): string[] | undefined {
  const names = text.split(/[\s,]+/).filter(Boolean);
  return names.every((name) => /^[\w.-]+$/.test(name)) ? names : undefined;
}
