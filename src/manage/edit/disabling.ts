// The operations that disable an account and enable it again.

import { Doubt, listed } from "../../base/answer.js";
import { failure, known } from "../../base/errors.js";
import { MARKER_VERSION } from "../../engine/credentials/disabled.js";
import { generatePassword } from "../../engine/credentials/generate.js";
import type { Matcher } from "../../engine/credentials/matcher.js";
import { existing } from "./accounts.js";
import type { Draft } from "./draft.js";
import { ownRealm } from "./own-realm.js";
import type { Report } from "./report.js";

/** Keeps the roles and the password. It refuses where Shiro would let the user in all the same. */
export function disableUser(draft: Draft, report: Report, name: string): void {
  if (existing(draft, "user", name).marker) return;
  const config = draft.config();
  const realm = ownRealm(config);
  report.tracking("user", [name], () => draft.setMarker(name, `!disabled:${MARKER_VERSION}:${generatePassword()}:`));
  const isHidden = draft.get("user", name)?.isHidden;
  if (!isHidden) checkMarkerAlone(known(realm.matcher), draft, report, name);

  const asked = config.authenticating instanceof Doubt ? config.realms : config.authenticating;
  const others = asked.filter((other) => other !== realm).map((other) => other.name);
  if (others.length > 0 && (config.strategy.value !== "all" || !asked.includes(realm))) {
    const message = `only the account in ${realm.name} is disabled: ${listed(others)} may still log ${name} in, ${isHidden ? "without" : "with"} the roles that they have here`;
    report.warn(
      "other-realm",
      message,
      undefined,
      "If there is an account of that name too, disable it where it is kept",
    );
  }
}

/** Shiro still sees the account, so everything depends on how it compares passwords. */
function checkMarkerAlone(matcher: Matcher, draft: Draft, report: Report, name: string): void {
  if (matcher.kind === "allowAll" || matcher.kind === "formula") {
    const why = matcher.kind === "allowAll" ? "takes any password" : "is the application's own code";
    const message = `${name} cannot be disabled, because the realm's matcher ${why}`;
    const remedy = `Remove the account instead: ${report.command("user", "remove", name)}`;
    throw failure("ERR_SHIRO_INPUT", "cannot-disable", message, matcher.at, remedy);
  }
  if (matcher.kind === "clear") {
    const message = `the realm compares clear text, so Java Shiro would let in someone who reads and types all that is now stored for ${name}`;
    const remedy = matcher.setBy ? undefined : `Run ${draft.command("hash", "--in-place")}`;
    report.warn("clear-text-password", message, undefined, remedy);
  }
}

export function enableUser(draft: Draft, report: Report, name: string): void {
  const { marker, at } = existing(draft, "user", name);
  if (!marker) return;
  if (!marker.startsWith(`!disabled:${MARKER_VERSION}:`)) {
    const message = `${name} was disabled by a later release, in a way that this one cannot undo`;
    throw failure("ERR_SHIRO_INPUT", "newer-format", message, at, "Upgrade shiro-cli");
  }
  report.tracking("user", [name], () => draft.setMarker(name, ""));
}
