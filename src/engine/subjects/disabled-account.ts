import { type Reason, reason } from "../../base/answer.js";
import { isDisabled } from "../credentials/disabled.js";
import type { Engine } from "./engine.js";

/** The remark for an answer about a disabled user. Unless it is hidden, Java Shiro refuses only their next login. */
export function disabledRemark(engine: Engine, user: string): Reason | undefined {
  const account = engine.activeRealms
    .map((realm) => (realm.kind === "opaque" ? undefined : engine.store(realm).account(user)))
    .find(isDisabled);
  if (!account) return undefined;
  const message = account.isHidden
    ? `${user}'s account is disabled, so Shiro sees neither it nor its roles`
    : `${user}'s account is disabled, but a login that Java Shiro still has or remembers keeps its roles`;
  return reason("account-disabled", message, account.at);
}
