import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { InvalidArgumentError } from "commander";
import { badArgument, failure } from "../../../base/errors.js";
import { Checker } from "../../../review/policy-tests/check.js";
import { coverageOf } from "../../../review/policy-tests/coverage.js";
import { generateTests } from "../../../review/policy-tests/generate.js";
import type { TestResult } from "../../../review/policy-tests/results.js";
import { runTestFile } from "../../../review/policy-tests/results.js";
import { Survey } from "../../../review/proof/survey.js";
import { isPostgres } from "../../../sources/database/names.js";
import { filesNamed } from "../../../sources/file-names.js";
import type { CommandDefinition } from "../../command.js";
import { EXIT } from "../../io.js";
import { choice } from "../../option-values.js";
import type { OutputOptions } from "../../output/deliver.js";
import { checkOutput, deliver } from "../../output/deliver.js";
import type { TestCase } from "../../output/junit.js";
import { junitLines } from "../../output/junit.js";
import { jsonLine } from "../../output/safe-text.js";
import { configFile, openPolicy } from "../../policy.js";
import { detailLines, resultsText } from "./text.js";

interface Options extends OutputOptions {
  readonly format?: "text" | "json" | "junit";
  readonly coverage?: boolean;
  readonly minCoverage?: number;
  readonly generate?: boolean;
}

export default {
  summary: "Prove that the config does what a policy test says",
  details: `A test has sections [anonymous], [user NAME], [remembered NAME] and [role NAME], with lines such as:
  allow = doc:read, GET /docs/**
  deny  = /admin/**
  roles = staff
A wildcard in a request is a claim about every URL that it matches.`,
  examples: ["test", "test policy/*.test.ini --min-coverage 80 --format junit", "test --generate shiro.test.ini"],
  configure(command) {
    command
      .argument("[file...]", "(default: *.test.ini beside the config)")
      .addOption(choice("--format <form>", "(default: text)", ["text", "json", "junit"]))
      .option("--coverage", "list the rules and grants that decided no assertion")
      .option("--min-coverage <percent>", "the same, and fail below this", percentage)
      .option("--generate", "write tests that pin today's answers, to the file or stdout")
      .option("--force", "with --generate, replace the file");
  },
  async run(invocation) {
    const { args, options, io, print } = invocation;
    const { policy, version } = await openPolicy(invocation);
    const survey = new Survey(policy.engine(version));
    if (options.generate) {
      if (options.format) throw badArgument("--format does not go with --generate", "Leave it out");
      if (args.length > 1) throw badArgument("--generate writes one file", "Name at most one");
      checkOutput(args[0], options.force ?? false, [configFile(invocation)]);
      deliver(generateTests(survey), args[0], invocation);
      return 0;
    }

    const checker = new Checker(survey);
    const files = args.length > 0 ? filesNamed(args) : testsBeside(survey.engine.config.file);
    const suites = files.map((name) => ({ name, results: runTestFile(name, checker, invocation) }));
    const coverage = options.coverage || options.minCoverage !== undefined ? coverageOf(survey, checker) : undefined;
    if (coverage && coverage.percent < (options.minCoverage ?? 0)) {
      const assertion = `coverage is ${coverage.percent}%, below ${options.minCoverage}%`;
      suites.push({
        name: "coverage",
        results: [{ outcome: "failed", assertion, file: survey.engine.config.file, reasons: [] }],
      });
    }

    const results = suites.flatMap((suite) => suite.results);
    const count = (outcome: TestResult["outcome"]) => results.filter((result) => result.outcome === outcome).length;
    const json = {
      version: 1,
      passed: count("passed"),
      failed: count("failed"),
      unknown: count("unknown"),
      results,
      coverage,
    };
    if (options.format === "json") io.stdout.write(jsonLine(json));
    else if (options.format === "junit")
      print.result(json, () => junitLines(suites.map(({ name, results }) => ({ name, cases: results.map(testCase) }))));
    else print.result(json, (paint) => resultsText(results, coverage, paint));
    return json.failed > 0 ? EXIT.deny : json.unknown > 0 ? EXIT.unknown : 0;
  },
} satisfies CommandDefinition<Options>;

function percentage(text: string): number {
  if (!/^(100|\d\d?(\.\d+)?)%?$/.test(text)) throw new InvalidArgumentError("It must be from 0 to 100.");
  return Number.parseFloat(text);
}

function testsBeside(config: string): string[] {
  const folder = isPostgres(config) ? "." : dirname(config);
  const names = readdirSync(folder).filter((name) => name.endsWith(".test.ini"));
  if (names.length > 0) return names.sort().map((name) => join(folder, name));
  throw failure(
    "ERR_SHIRO_INPUT",
    "no-tests",
    "there is no *.test.ini beside the config",
    { file: config },
    "Write one, or run test --generate shiro.test.ini",
  );
}

function testCase(result: TestResult): TestCase {
  const outcome = ({ passed: undefined, failed: "failure", unknown: "error" } as const)[result.outcome];
  const message =
    detailLines(result, (_, text) => text)
      .map((line) => line.trim())
      .join("\n") || result.assertion;
  return { name: result.assertion, at: result, outcome, message };
}
