import { badArgument } from "../../../base/errors.js";
import { DEFAULT_VERSION, parseVersion } from "../../../engine/config/versions.js";
import { Engine } from "../../../engine/subjects/engine.js";
import { diff } from "../../../review/diff/diff.js";
import type { Operand } from "../../../review/diff/operand.js";
import { outsideRevision, readOperand } from "../../../review/diff/operand.js";
import { loadConfig, loadDespiteFaults } from "../../../sources/source.js";
import type { CommandDefinition } from "../../command.js";
import { EXIT } from "../../io.js";
import { choice } from "../../option-values.js";
import { jsonLine } from "../../output/safe-text.js";
import { chosenVersion, configFile, withRealm } from "../../policy.js";
import { differenceMarkdown, differenceText } from "./text.js";

interface Options {
  readonly toShiro?: string;
  readonly failOn?: "any" | "widened" | "narrowed";
  readonly format?: "text" | "json" | "markdown";
}

export default {
  summary: "Show who gains or loses access between two configs, or two versions of Shiro",
  details: "OLD and NEW are files, realm databases, or REV:path from git. A change that alters no answer is no change.",
  examples: [
    "diff old.ini shiro.ini",
    "diff origin/main:shiro.ini shiro.ini --fail-on widened --format markdown",
    "diff shiro.ini --shiro 2 --to-shiro 3",
  ],
  configure(command) {
    command
      .argument("[old]", "(default with --to-shiro: the config)")
      .argument("[new]", "(default with --to-shiro: the same)")
      .option("--to-shiro <version>", "read NEW as this version")
      .addOption(
        choice("--fail-on <direction>", "exit with 1 only for such a change (default: any)", [
          "any",
          "widened",
          "narrowed",
        ]),
      )
      .addOption(choice("--format <form>", "(default: text)", ["text", "json", "markdown"]));
  },
  async run(invocation) {
    const { args, options, io, print } = invocation;
    if (args.length < 2 && options.toShiro === undefined)
      throw badArgument("there is nothing to compare with", "Name two files, or pass --to-shiro");
    const read = async (name: string): Promise<Operand> => {
      const operand = await readOperand(name, invocation);
      return { ...operand, source: await withRealm(operand.source, invocation) };
    };
    const old = await read(args[0] ?? configFile(invocation));
    const now = args[1] === undefined ? old : await read(args[1]);
    const versionOf = ({ source }: Operand) =>
      chosenVersion(invocation) ?? source.rc.shiro ?? now.source.rc.shiro ?? old.source.rc.shiro ?? DEFAULT_VERSION;
    const before = loadConfig(old.source, versionOf(old));
    // In an upgrade, the lines that stop loading are the result.
    const { config: after, faults } =
      options.toShiro === undefined
        ? { config: loadConfig(now.source, versionOf(now)), faults: [] }
        : loadDespiteFaults(now.source, parseVersion(options.toShiro));
    print.warnings(after.warnings);

    const sides = [
      { engine: new Engine(before), document: old.source.document },
      { engine: new Engine(after), document: now.source.document },
    ] as const;
    const found = await diff(...sides, faults);
    const difference = {
      ...found,
      unknown: [...found.unknown, ...outsideRevision(old, sides[0].engine), ...outsideRevision(now, sides[1].engine)],
    };
    const json = { version: 1, ...difference };
    if (options.format === "json") io.stdout.write(jsonLine(json));
    else
      print.result(json, (paint) =>
        options.format === "markdown" ? differenceMarkdown(difference) : differenceText(difference, paint),
      );
    const { failOn = "any" } = options;
    if (difference.changes.some(({ direction }) => failOn === "any" || direction === failOn)) return EXIT.deny;
    return difference.unknown.length > 0 ? EXIT.unknown : 0;
  },
} satisfies CommandDefinition<Options>;
