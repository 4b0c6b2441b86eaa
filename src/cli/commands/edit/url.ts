import type { Command } from "commander";
import { addRule, moveRule, type Placement, removeRule, setChain } from "../../../manage/edit/rules.js";
import type { CommandGroup } from "../../command.js";
import { editCommand, runEdit } from "./run-edit.js";

function addPlacement(command: Command): void {
  command
    .option("--before <pattern>", "right above that rule")
    .option("--after <pattern>", "right below that rule")
    .option("--first", "above all rules")
    .option("--last", "below all rules");
}

/** The shell splits an unquoted chain into several arguments, which may or may not end in commas. */
function chainOf(pieces: readonly string[]): string {
  return pieces.map((piece) => piece.replace(/,$/, "")).join(", ");
}

export default {
  summary: "Add, change, remove and move URL rules",
  subcommands: {
    add: editCommand<Placement>({
      summary: "Add rule",
      details: "Unless it is told where, the rule goes above the first one that would hide it, or else last.",
      examples: ["url add '/billing/**' 'authc, roles[finance]'", "url add /health anon --first"],
      configure: (command) => addPlacement(command.argument("<pattern>").argument("<chain...>")),
      run(invocation) {
        const [pattern = "", ...pieces] = invocation.args;
        return runEdit(invocation, (draft, report) =>
          addRule(draft, report, pattern, chainOf(pieces), invocation.options),
        );
      },
    }),
    set: editCommand({
      summary: "Give a rule another chain, and keep its place",
      examples: ["url set '/admin/**' 'authc, roles[admin]' --dry-run"],
      configure: (command) => command.argument("<pattern>").argument("<chain...>"),
      run(invocation) {
        const [pattern = "", ...pieces] = invocation.args;
        return runEdit(invocation, (draft, report) => setChain(draft, report, pattern, chainOf(pieces)));
      },
    }),
    remove: editCommand({
      summary: "Remove a rule",
      examples: ["url remove '/reports/**' --dry-run"],
      configure: (command) => command.argument("<pattern>"),
      run: (invocation) => runEdit(invocation, (draft, report) => removeRule(draft, report, invocation.args[0] ?? "")),
    }),
    move: editCommand<Placement>({
      summary: "Move a rule",
      examples: ["url move '/admin/**' --before '/static/**'"],
      configure: (command) => addPlacement(command.argument("<pattern>")),
      run: (invocation) =>
        runEdit(invocation, (draft, report) => moveRule(draft, report, invocation.args[0] ?? "", invocation.options)),
    }),
  },
} satisfies CommandGroup;
