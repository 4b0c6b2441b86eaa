// A misspelt name in `.shirorc` would otherwise go unnoticed, and `--connect` would go to the address as written.

import { didYouMean } from "../../base/suggest.js";
import type { LoadContext } from "../../engine/config/context.js";
import type { SecurityConfig } from "../../engine/config/model.js";
import type { IniDocument } from "../../engine/ini/document.js";
import { wasAskedFor } from "../server-sections.js";
import { namedRealms } from "../spring-realms.js";

/** One `.shirorc` may serve several configs, so a line is reported only where it could have made a difference. */
export function warnOfUnusedLines(
  document: IniDocument,
  config: SecurityConfig,
  { rc, connect, diagnostics }: Pick<LoadContext, "rc" | "connect" | "diagnostics">,
): void {
  if (rc.realmSections.size + rc.addresses.size === 0) return;
  if (!config.realms.some(({ kind }) => kind === "opaque" || kind === "server")) return;
  const names = new Set(namedRealms(document, config).flatMap(({ name, className }) => [name, className]));
  for (const [name, { at }] of rc.realmSections) {
    if (names.has(name)) continue;
    const choice =
      names.size > 0
        ? `Use one of ${[...names].join(", ")}`
        : "We find no realm here, so name its accounts with --realm";
    diagnostics.warn("unused-setting", `there is no realm ${name}`, at, didYouMean(name, names, choice));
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
