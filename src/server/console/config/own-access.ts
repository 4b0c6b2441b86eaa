import { type Reason, reason } from "../../../base/answer.js";
import { ShiroError } from "../../../base/errors.js";
import type { ShiroVersion } from "../../../engine/config/versions.js";
import { isDisabled } from "../../../engine/credentials/disabled.js";
import type { Engine } from "../../../engine/subjects/engine.js";
import { explainPermission } from "../../../engine/subjects/explain.js";
import { openSide } from "../../../review/diff/side.js";
import type { Source } from "../../../sources/source.js";
import { PERMISSIONS } from "../gate.js";

const REMEDY = "Make sure first that someone else has console:write";

/** Why a user who may write now would, or might, not be able to after an edit. */
export async function ownLoss(user: string, states: readonly Source[], version: ShiroVersion): Promise<Reason | null> {
  const [before, after] = states.map((source) => openSide(source, version).engine) as [Engine, Engine];
  const loss = (message: string) => reason("own-access", message, undefined, REMEDY);
  const unsure = () => loss("we cannot tell whether you would keep your access to the console");
  try {
    await Promise.all([before.fetchUsers([user]), after.fetchUsers([user])]);
    if (hasEnabledAccount(before, user) && !hasEnabledAccount(after, user))
      return loss("you would no longer be able to log in to the console");
    const verdictOn = (permission: string) => explainPermission(after.access(user), permission).verdict;
    const [write, read] = [verdictOn(PERMISSIONS.write), verdictOn(PERMISSIONS.read)];
    if (write === "allow") return null;
    if (write !== "deny") return unsure();
    return loss(
      read === "allow"
        ? "you would no longer be able to change anything in the console"
        : "you would lose your access to the console",
    );
  } catch (error) {
    if (error instanceof ShiroError) return unsure();
    throw error;
  } finally {
    await Promise.all([before.close(), after.close()]);
  }
}

function hasEnabledAccount(engine: Engine, user: string): boolean {
  const accounts = engine.activeRealms.map((realm) => realm.kind !== "opaque" && engine.store(realm).account(user));
  return accounts.some((account) => account && !isDisabled(account));
}
