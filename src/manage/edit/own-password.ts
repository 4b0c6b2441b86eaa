// Stores a password that its user has chosen, and not an operator.

import { badArgument, failure } from "../../base/errors.js";
import { MARKER_START } from "../../sources/templates/markers.js";
import { type Operation, rehearseEdit } from "./apply.js";
import { changePassword, NewPassword } from "./passwords.js";
import { Report } from "./report.js";
import type { EditTarget } from "./target.js";
import { transact } from "./transaction.js";

export interface OwnPassword {
  readonly user: string;
  /** The stored password that the user has proved to know. */
  readonly replaces: string;
  readonly password: string;
  readonly versionIsKnown: boolean;
}

/** Does what `user passwd` does, but does not work out the effects, which nobody would read. */
export async function storeOwnPassword(target: EditTarget, change: OwnPassword): Promise<void> {
  const { user, replaces } = change;
  const password = new NewPassword(change.password, change.versionIsKnown);
  const operation: Operation = async (draft, report) => {
    if (draft.storedPassword(user) !== replaces)
      throw failure("ERR_SHIRO_INPUT", "account-changed", "the account was changed after its password was checked");
    await changePassword(draft, report, user, password);
    // In clear text, such a password could make the whole file a template, which can be neither enforced nor edited.
    if (MARKER_START.test(draft.storedPassword(user)))
      throw badArgument("the password looks like a marker of a template", "Choose another");
  };
  // The rehearsal computes the hash, so that the file is not locked while hashing.
  await rehearseEdit(target, operation);
  await transact(target, (draft) => operation(draft, new Report(draft, target)));
}
