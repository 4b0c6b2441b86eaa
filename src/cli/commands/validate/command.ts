import { existsSync, statSync } from "node:fs";
import type { Reason } from "../../../base/answer.js";
import { badArgument, failure, ShiroError } from "../../../base/errors.js";
import type { Checked } from "../../../review/lint/check-file.js";
import { checkFile, noteOtherVersions } from "../../../review/lint/check-file.js";
import type { Finding, Severity } from "../../../review/lint/rule.js";
import { SEVERITIES } from "../../../review/lint/rule.js";
import { filesNamed } from "../../../sources/file-names.js";
import type { CommandDefinition, Invocation } from "../../command.js";
import { EXIT } from "../../io.js";
import { choice } from "../../option-values.js";
import { junitLines } from "../../output/junit.js";
import { jsonLine } from "../../output/safe-text.js";
import { configFile } from "../../policy.js";
import { readStdin } from "../../stdin.js";
import { findingJson, githubLines, junitSuites, sarifLog } from "./formats.js";
import { findingsText, summary } from "./text.js";

const FORMATS = ["text", "json", "sarif", "github", "junit"] as const;

interface Options {
  readonly format?: (typeof FORMATS)[number];
  readonly failOn?: Severity;
  readonly verbose?: boolean;
  readonly fix?: boolean;
  readonly fixUnsafe?: boolean;
}

export default {
  summary: "Find what will not start, or does not mean what it says",
  details: `error    Shiro will not start, or access is provably wider than the file reads
warning  a line does not do what it reads as, or a secret is weakly stored
info     hardening advice, and overlaps that may well be meant
To silence one finding, put "# shiro-cli: ignore RULE reason" on the line above.`,
  examples: [
    "validate",
    "validate 'conf/**/*.ini' --fail-on warning --format github",
    "validate --fix",
    "explain unreachable-rule",
  ],
  configure(command) {
    command
      .alias("lint")
      .argument("[file...]", "files, folders or globs; - for stdin (default: the config)")
      .addOption(choice("--format <form>", "(default: text)", FORMATS))
      .addOption(choice("--fail-on <severity>", "exit with 1 from this severity up (default: error)", SEVERITIES))
      .option("-v, --verbose", "list info findings too")
      .option("--fix", "make the repairs that have one possible meaning")
      .option("--fix-unsafe", "also those that can change who gets in");
  },
  async run(invocation) {
    const { args, options, io, print } = invocation;
    const { fix, fixUnsafe = false, failOn = "error" } = options;
    const named = filesNamed(args.length > 0 ? args : [configFile(invocation)]);
    const folders = named.filter((name) => existsSync(name) && statSync(name).isDirectory());
    const found = folders.length === 0 ? [] : folders.flatMap((await import("../../../sources/discover.js")).discover);
    const names = [...new Set([...named.filter((name) => !folders.includes(name)), ...found])];
    if ((fix || fixUnsafe) && names.includes("-")) throw badArgument("stdin cannot be fixed", "Name the file");

    const checked: Checked[] = [];
    const errors: Reason[] = [];
    for (const name of names) {
      try {
        if (fix || fixUnsafe)
          await (await import("../../../manage/edit/fix-file.js")).fixFile(name, fixUnsafe, invocation);
        const one = await (name === "-"
          ? checkFile("stdin", invocation, await readStdin(io))
          : checkFile(name, invocation));
        noteOtherVersions(one, invocation);
        if (one.file.hasComputedRules) print.note(`${one.name} has rules that are computed, and those are not checked`);
        checked.push(one);
      } catch (error) {
        if (found.includes(name) && error instanceof ShiroError && error.reasons[0]?.code === "no-shiro-config")
          continue;
        // One unreadable file does not hide the findings in the others.
        if (names.length === 1 || !(error instanceof ShiroError)) throw error;
        errors.push(...error.reasons);
      }
    }

    if (checked.length + errors.length === 0) {
      throw failure(
        "ERR_SHIRO_INPUT",
        "no-shiro-config",
        "there is no Shiro configuration in this folder",
        { file: folders[0] ?? "" },
        "Name a file",
      );
    }
    const fails = ({ severity }: Finding) => SEVERITIES.indexOf(severity) >= SEVERITIES.indexOf(failOn);
    const unknown = checked.flatMap((one) => one.unknown);
    report(checked, errors, fails, invocation);
    print.warnings(unknown);
    print.errors(errors);
    if (errors.length > 0) return EXIT.error;
    return checked.some((one) => one.findings.some(fails)) ? EXIT.deny : unknown.length > 0 ? EXIT.unknown : 0;
  },
} satisfies CommandDefinition<Options>;

function report(
  checked: readonly Checked[],
  errors: readonly Reason[],
  fails: (finding: Finding) => boolean,
  { options, io, print }: Invocation<Options>,
): void {
  const findings = checked.flatMap((one) => one.findings);
  const unknown = checked.flatMap((one) => one.unknown);
  const shown = (finding: Finding) => finding.severity !== "info" || options.verbose === true || fails(finding);
  const json = { version: 1, findings: findings.map(findingJson), unknown, errors };
  const format = options.format ?? (options.json ? "json" : "text");
  if (format === "json") io.stdout.write(jsonLine(json));
  else if (format === "sarif") io.stdout.write(jsonLine(sarifLog(findings, [...errors, ...unknown])));
  else {
    print.result(json, (paint) => {
      if (format === "junit") return junitLines(junitSuites(checked, shown, fails));
      if (format === "text") return findingsText(checked, shown, paint);
      return [...githubLines(findings.filter(shown)), `shiro-cli: ${summary(checked, shown)}`];
    });
  }
}
