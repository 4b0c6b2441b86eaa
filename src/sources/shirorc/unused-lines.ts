// A misspelt name in `.shirorc` would otherwise go unnoticed, and `--connect` would go to the address as written.

import { didYouMean } from "../../base/suggest.js";
import type { LoadContext } from "../../engine/config/context.js";
import type { RealmConfig } from "../../engine/config/model.js";
import { wasAskedFor } from "../server-sections.js";

/** One `.shirorc` may serve several configs, so a line is reported only where it could have made a difference. */
export function warnOfUnusedLines(
  realms: readonly RealmConfig[],
  { rc, connect, diagnostics }: Pick<LoadContext, "rc" | "connect" | "diagnostics">,
): void {
  if (!realms.some(({ kind }) => kind === "opaque" || kind === "server")) return;
  const names = new Set(realms.flatMap(({ name, className }) => [name, className]));
  for (const [name, { at }] of rc.realmSections) {
    const remedy = () => didYouMean(name, names, "Use the name of the realm's bean, or its class with the package");
    if (!names.has(name)) diagnostics.warn("unused-setting", `there is no realm ${name}`, at, remedy());
  }
  for (const [name, address] of connect ? rc.addresses : []) {
    const remedy = "Use the name of a bean, a JNDI name, or an address as the config has it";
    if (!wasAskedFor(address))
      diagnostics.warn(
        "unused-setting",
        `no realm uses the address for ${name}`,
        address.at,
        didYouMean(name, names, remedy),
      );
  }
}
