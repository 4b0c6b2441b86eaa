import { addRole, grantPermissions, removeRole, revokePermissions } from "../../../manage/edit/accounts.js";
import type { CommandGroup } from "../../command.js";
import { editCommand, listCommand, runEdit } from "./run-edit.js";

export default {
  summary: "Add, remove and change roles",
  subcommands: {
    add: editCommand({
      summary: "Add a role",
      details: "In a shiro.ini a role needs at least one permission. Each argument is one, commas and all.",
      examples: ["role add support ticket:read 'doc:read,comment'"],
      configure: (command) => command.argument("<name>").argument("[permission...]"),
      run(invocation) {
        const [name = "", ...permissions] = invocation.args;
        return runEdit(invocation, (draft, report) => addRole(draft, report, name, permissions));
      },
    }),
    remove: editCommand({
      summary: "Remove a role, also from its users",
      examples: ["role remove auditor --dry-run"],
      configure: (command) => command.argument("<name>"),
      run: (invocation) => runEdit(invocation, (draft, report) => removeRole(draft, report, invocation.args[0] ?? "")),
    }),
    grant: listCommand("Give a role permissions", "role grant staff 'wiki:read,edit'", "permission", grantPermissions),
    revoke: listCommand("Take grants from a role", "role revoke staff 'profile:*'", "permission", revokePermissions),
  },
} satisfies CommandGroup;
