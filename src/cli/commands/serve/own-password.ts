import type { LoadedConfig } from "../../../server/enforcement/loaded-config.js";
import type { GatewayOptions } from "../../../server/gateway/gateway.js";
import { loginPageAt, siteOf } from "../../../server/middleware/site.js";
import { isPlainPath } from "../../../server/middleware/target.js";
import type { Invocation } from "../../command.js";
import { chosenVersion, configFile } from "../../policy.js";
import type { Settings } from "./settings.js";

/** What `--password-path` asks for. The accounts are in `--realm`, or else in the config. */
export function ownPasswordOf(
  invocation: Invocation,
  settings: Settings,
  { healthPath, readyPath }: Pick<GatewayOptions, "healthPath" | "readyPath">,
  loaded: LoadedConfig,
): GatewayOptions["ownPassword"] {
  const isFree = (path: string) => path !== healthPath && path !== readyPath && !loginPageAt(siteOf(loaded), path);
  const path = settings.read(
    "password-path",
    (text) => (/^\/[^?]/.test(text) && isPlainPath(text) && isFree(text) ? text : undefined),
    "a path such as /password, which is not that of the login or of a health check",
  );
  if (path === undefined) return undefined;
  const { realm, product, encoding, application } = invocation.options;
  const target = {
    file: realm ?? configFile(invocation),
    env: { ...invocation.io.env },
    product,
    encoding,
    application: realm === undefined ? application : undefined,
    version: chosenVersion(invocation),
    dryRun: false,
  };
  return { path, target };
}
