// What a version of the config allows the user who is at the console.

import { type Reason, reason } from "../../../base/answer.js";
import { ShiroError } from "../../../base/errors.js";
import type { ShiroVersion } from "../../../engine/config/versions.js";
import { isDisabled } from "../../../engine/credentials/disabled.js";
import type { Engine } from "../../../engine/subjects/engine.js";
import { openSide } from "../../../review/diff/side.js";
import type { Source } from "../../../sources/source.js";
import { accessLevel, type Level } from "../permissions.js";
import type { OpenedConfig } from "./opened-config.js";

const LOSSES = {
  login: "you would no longer be able to log in to the console",
  none: "you would lose your access to the console",
  read: "you would no longer be able to change anything in the console",
  unknown: "we cannot tell whether you would keep your access to the console",
};

/** Why a user who may write now would not, or might not, after an edit. `states` are the config before and after it. */
export async function ownLoss(user: string, states: readonly Source[], version: ShiroVersion): Promise<Reason | null> {
  const [before, after] = states.map((source) => openSide(source, version).engine) as [Engine, Engine];
  const loss = (kind: keyof typeof LOSSES) =>
    reason("own-access", LOSSES[kind], undefined, "Make sure first that someone else has console:write");
  try {
    await Promise.all([before.fetchUsers([user]), after.fetchUsers([user])]);
    if (enabledAccounts(after, user) < enabledAccounts(before, user)) return loss("login");
    const level = accessLevel(after.access(user));
    return level === "write" ? null : loss(level);
  } catch (error) {
    if (error instanceof ShiroError) return loss("unknown");
    throw error;
  } finally {
    await Promise.all([before.close(), after.close()]);
  }
}

/** What the config allows as it is saved. One that does not load is not in force, and a server is left to the gateway to ask. */
export function savedLevel(config: OpenedConfig, user: string): Level | "unknown" {
  const { engine } = config.side();
  if (config.obstacles().length > 0 || engine.serverRealms.length > 0) return "unknown";
  return enabledAccounts(engine, user) === 0 ? "none" : accessLevel(engine.access(user));
}

function enabledAccounts(engine: Engine, user: string): number {
  const accounts = engine.activeRealms.map((realm) => realm.kind !== "opaque" && engine.store(realm).account(user));
  return accounts.filter((account) => account && !isDisabled(account)).length;
}
