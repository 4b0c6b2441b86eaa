import type { Command } from "commander";
import { Doubt, plural, where } from "../../../base/answer.js";
import { badArgument } from "../../../base/errors.js";
import type { SecurityConfig } from "../../../engine/config/model.js";
import type { Draft } from "../../../manage/edit/draft.js";
import { findOwnRealm } from "../../../manage/edit/passwords.js";
import { type Change, Report } from "../../../manage/edit/report.js";
import { type EditTarget, transact } from "../../../manage/edit/transaction.js";
import { checkApplication } from "../../../review/questions/policy.js";
import type { CommandDefinition, Invocation } from "../../command.js";
import { safe } from "../../output/safe-text.js";
import type { Paint } from "../../output/style.js";
import { chosenVersion, configFile } from "../../policy.js";

export interface EditOptions {
  readonly dryRun?: boolean;
}

export type Operation = (draft: Draft, report: Report) => void | Promise<void>;

/** A subcommand that changes the config. */
export function editCommand<Options extends object>(
  definition: CommandDefinition<Options & EditOptions>,
): CommandDefinition<Options & EditOptions> {
  return {
    ...definition,
    configure(command: Command) {
      definition.configure(command);
      command.option("--dry-run", "show the change, and write nothing");
    },
  };
}

/** A subcommand of the form `grant NAME ITEM…`. */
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

function editTarget(invocation: Invocation, dryRun: boolean): EditTarget {
  const { io, options } = invocation;
  if (options.realm !== undefined)
    throw badArgument("an edit does not take --realm", "Name the file to change with -c");
  checkApplication(configFile(invocation), options);
  return {
    file: configFile(invocation),
    env: io.env,
    encoding: options.encoding,
    application: options.application,
    version: chosenVersion(invocation),
    dryRun,
  };
}

/** Runs an operation without keeping or showing its result. */
export async function rehearse(invocation: Invocation, operation: Operation): Promise<void> {
  await transact(editTarget(invocation, true), (draft) => operation(draft, new Report(draft)));
}

/** Runs an operation on the config, and shows what it changed. `more` goes into the JSON. */
export async function runEdit(invocation: Invocation<EditOptions>, operation: Operation, more = {}): Promise<number> {
  const { print, options } = invocation;
  const target = editTarget(invocation, options.dryRun ?? false);
  const { result: report, config } = await transact(target, async (draft) => {
    const report = new Report(draft);
    await operation(draft, report);
    return report;
  });
  const { changes } = report;
  if (changes.some(({ section }) => section === "users" || section === "roles")) warnIfUnasked(config, report);
  print.warnings([...config.warnings, ...report.warnings]);
  const [file, dryRun] = [config.file, target.dryRun];
  print.result({ file, dryRun, changes, ...more }, (paint) => [
    ...changesText(changes, paint),
    changes.length === 0
      ? `Nothing to change in ${safe(file)}`
      : `${dryRun ? "Would make" : "Made"} ${plural(changes.length, "change")} to ${safe(file)}`,
  ]);
  return 0;
}

function warnIfUnasked(config: SecurityConfig, report: Report): void {
  const [own, asked] = [findOwnRealm(config), config.authenticating];
  if (!own || asked instanceof Doubt || asked.includes(own)) return;
  const message = `Shiro does not ask ${own.name}, so these accounts have no effect`;
  report.warn("unused-realm", message, undefined, `Add $${own.name} to securityManager.realms`);
}

function changesText(changes: readonly Change[], paint: Paint): string[] {
  return changes.flatMap(({ section, before, after, ...at }, i) => {
    const place = at.line ? paint("faint", `  (${safe(where(at))})`) : "";
    return [
      ...(section === changes[i - 1]?.section ? [] : [`[${section}]`]),
      ...(before === undefined ? [] : [`${paint("bad", "-")} ${safe(before)}${after === undefined ? place : ""}`]),
      ...(after === undefined ? [] : [`${paint("good", "+")} ${safe(after)}${place}`]),
    ];
  });
}
