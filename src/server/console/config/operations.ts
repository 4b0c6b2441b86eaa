// Turns the page's edits into the operations of the commands that they are named after.

import {
  addRole,
  grantPermissions,
  grantRoles,
  refuseSlips,
  removeRole,
  removeUser,
  revokePermissions,
  revokeRoles,
} from "../../../manage/edit/accounts.js";
import type { Operation } from "../../../manage/edit/apply.js";
import { disableUser, enableUser } from "../../../manage/edit/disabling.js";
import { addUser, changePassword, NewPassword } from "../../../manage/edit/passwords.js";
import { addRule, moveRule, type Placement, removeRule, setChain } from "../../../manage/edit/rules.js";
import { removeUpstream, setUpstream } from "../../../manage/edit/upstreams.js";
import { UserImport } from "../../../manage/edit/user-import.js";
import type { Edit } from "../api.js";

export function isAboutAccounts(edit: Edit): boolean {
  return /^(user|role) /.test(edit.do);
}

/** It keeps the hashes that it makes, so that a save does not repeat the work of its preview. */
export interface Plan {
  readonly operation: Operation;
  /** After a dry run, hashes the passwords that it left out, so that the real run need not do so under its lock. */
  hash(): Promise<void>;
}

export function planOf(edits: readonly Edit[], versionIsKnown: boolean): Plan {
  const imports: UserImport[] = [];
  const steps = edits.map((edit) => stepOf(edit, versionIsKnown, imports));
  return {
    async operation(draft, report) {
      for (const step of steps) await step(draft, report);
    },
    async hash() {
      for (const one of imports) await one.hash();
    },
  };
}

function stepOf(edit: Edit, versionIsKnown: boolean, imports: UserImport[]): Operation {
  switch (edit.do) {
    case "user add": {
      const password = new NewPassword(edit.password, versionIsKnown);
      return (draft, report) => {
        refuseSlips(draft, report, ["user", "add", edit.name], edit.roles);
        return addUser(draft, report, edit.name, password, edit.roles);
      };
    }
    case "user passwd": {
      const password = new NewPassword(edit.password, versionIsKnown);
      return (draft, report) => changePassword(draft, report, edit.name, password);
    }
    case "user remove":
      return (draft, report) => removeUser(draft, report, edit.name);
    case "user disable":
      return (draft, report) => disableUser(draft, report, edit.name);
    case "user enable":
      return (draft, report) => enableUser(draft, report, edit.name);
    case "user import": {
      const one = new UserImport(Buffer.from(edit.csv, "base64"), edit.fileName, {
        existing: edit.existing,
        versionIsKnown,
      });
      imports.push(one);
      return one.operation;
    }
    case "user grant":
      return (draft, report) => {
        refuseSlips(draft, report, ["user", "grant", edit.name], edit.roles);
        grantRoles(draft, report, edit.name, edit.roles);
      };
    case "user revoke":
      return (draft, report) => revokeRoles(draft, report, edit.name, edit.roles);
    case "role add":
    case "role grant": {
      const [verb, store] = edit.do === "role add" ? ["add", addRole] : ["grant", grantPermissions];
      return (draft, report) => {
        refuseSlips(draft, report, ["role", verb, edit.name], edit.permissions);
        store(draft, report, edit.name, edit.permissions);
      };
    }
    case "role revoke":
      return (draft, report) => revokePermissions(draft, report, edit.name, edit.permissions);
    case "role remove":
      return (draft, report) => removeRole(draft, report, edit.name);
    case "url add":
      return (draft, report) => addRule(draft, report, edit.pattern, edit.chain, placementOf(edit));
    case "url set":
      return (draft, report) => setChain(draft, report, edit.pattern, edit.chain);
    case "url move":
      return (draft, report) => moveRule(draft, report, edit.pattern, placementOf(edit));
    case "url remove":
      return (draft, report) => removeRule(draft, report, edit.pattern);
    case "upstream set":
      return (draft, report) => setUpstream(draft, report, edit.prefix, edit.address);
    case "upstream remove":
      return (draft, report) => removeUpstream(draft, report, edit.prefix);
  }
}

function placementOf({ before }: { before?: string | null }): Placement {
  return before === null ? { last: true } : { before };
}
