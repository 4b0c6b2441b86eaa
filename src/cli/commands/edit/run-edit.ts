import type { Command } from "commander";
import { badArgument } from "../../../base/errors.js";
import { applyEdit, type Operation, rehearseEdit } from "../../../manage/edit/apply.js";
import type { Draft } from "../../../manage/edit/draft.js";
import type { Report } from "../../../manage/edit/report.js";
import type { EditTarget } from "../../../manage/edit/target.js";
import { checkApplication } from "../../../review/questions/policy.js";
import type { CommandDefinition, Invocation } from "../../command.js";
import { noteOnce } from "../../output/note-once.js";
import { chosenVersion, configFile, noteDeclaredRelease } from "../../policy.js";
import { editText } from "./text.js";

export interface EditOptions {
  readonly dryRun?: boolean;
}

export interface LiteralOption {
  readonly literal?: boolean;
}

export const LITERAL = ["--literal", "store each argument as it is, even if it looks like a list"] as const;

/** A subcommand that changes the config. */
export function editCommand<Options extends object>(
  definition: CommandDefinition<Options & EditOptions>,
): CommandDefinition<Options & EditOptions> {
  return {
    ...definition,
    configure(command: Command) {
      definition.configure(command);
      command.option("--dry-run", "show the change and who would gain or lose access, and write nothing");
    },
  };
}

/** A subcommand of the form `revoke NAME ITEM…`. */
export function listCommand(
  summary: string,
  example: string,
  item: string,
  operate: (draft: Draft, report: Report, name: string, items: readonly string[]) => void,
): CommandDefinition<EditOptions> {
  return editCommand({
    summary,
    examples: [example],
    configure: (command) => command.argument("<name>").argument(`<${item}...>`),
    run(invocation) {
      const [name = "", ...items] = invocation.args;
      return runEdit(invocation, (draft, report) => operate(draft, report, name, items));
    },
  });
}

function editTarget(invocation: Invocation<EditOptions>): EditTarget {
  const { io, options } = invocation;
  if (options.realm !== undefined)
    throw badArgument("an edit does not take --realm", "Name the file to change with -c");
  checkApplication(configFile(invocation), options);
  noteDeclaredRelease(invocation);
  return {
    file: configFile(invocation),
    env: io.env,
    product: options.product,
    onNote: (note) => noteOnce(invocation.print, note),
    encoding: options.encoding,
    application: options.application,
    version: chosenVersion(invocation),
    dryRun: options.dryRun ?? false,
  };
}

/** Runs an operation without keeping or showing its result. */
export function rehearse(invocation: Invocation<EditOptions>, operation: Operation): Promise<void> {
  return rehearseEdit(editTarget(invocation), operation);
}

/** Runs an operation on the config, and shows what it changed and with what effects. `more` goes into the JSON. */
export async function runEdit(invocation: Invocation<EditOptions>, operation: Operation, more = {}): Promise<number> {
  const result = await applyEdit(editTarget(invocation), operation);
  invocation.print.warnings(result.warnings);
  invocation.print.result({ ...result, ...more }, (paint) => editText(result, paint));
  return 0;
}
