import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { positionOf, reason } from "../../base/answer.js";
import { failure } from "../../base/errors.js";
import { isFolder, readBytes } from "../../base/files.js";
import type { Engine } from "../../engine/subjects/engine.js";
import { isDatabaseUrl } from "../../sources/database/names.js";
import { filesNamed } from "../../sources/file-names.js";
import { fetchEveryone } from "../proof/fetch-everyone.js";
import { Survey } from "../proof/survey.js";
import { asJson, checkCall, nameList } from "../questions/call.js";
import { commandFor, commandOn } from "../questions/command-line.js";
import type { ReviewOptions } from "../questions/options.js";
import { withPolicy } from "../questions/policy.js";
import type { Witness } from "../questions/witness.js";
import type { Proof } from "./check.js";
import { Checker } from "./check.js";
import { coverageOf } from "./coverage.js";
import type { Assertion } from "./parse.js";
import { parsePolicyTest } from "./parse.js";
import type { PolicyTestsResult, TestResult } from "./results.js";

export interface PolicyTestOptions extends ReviewOptions {
  /** Also list the rules and grants that decided no assertion. */
  readonly coverage?: boolean | undefined;
  /** The same, and add a failed result if coverage is below this percentage. */
  readonly minCoverage?: number | undefined;
}

/** Proves or refutes the assertions of policy tests. `tests` are files or globs; without any, `*.test.ini` beside the config. */
export async function runPolicyTests(
  config: string,
  tests: string | readonly string[] = [],
  options: PolicyTestOptions = {},
): Promise<PolicyTestsResult> {
  checkCall({ config }, options, ["coverage", "minCoverage"]);
  const named = nameList(tests, "tests");
  const { minCoverage } = options;
  return withPolicy(config, options, async (policy, version) => {
    const engine = policy.engine(version);
    const { file } = engine.config;
    const names = named.length > 0 ? filesNamed(named) : testsBeside(isFolder(config) ? config : file, options);
    const files = names.map((name) => ({ name, ...parsePolicyTest(readBytes(name), name, options.encoding) }));
    const withCoverage = options.coverage || minCoverage !== undefined;
    await fetchSubjects(engine, files, withCoverage);
    const survey = new Survey(engine);
    const checker = new Checker(survey);
    const results = files.flatMap((one) => runTestFile(one, checker, config, options));
    const coverage = withCoverage ? coverageOf(survey, checker) : undefined;
    if (coverage && coverage.percent < (minCoverage ?? 0)) {
      results.push({
        outcome: "failed",
        assertion: `coverage is ${coverage.percent}%, below ${minCoverage}%`,
        file,
        reasons: [],
      });
    }
    const count = (outcome: TestResult["outcome"]) => results.filter((result) => result.outcome === outcome).length;
    return asJson({
      version: 1,
      passed: count("passed"),
      failed: count("failed"),
      unknown: count("unknown"),
      results,
      coverage,
    });
  });
}

function testsBeside(config: string, options: ReviewOptions): string[] {
  const beside = isFolder(config) ? config : dirname(config);
  const folder = isDatabaseUrl(config) ? "." : beside;
  const names = readdirSync(folder).filter((name) => name.endsWith(".test.ini"));
  if (names.length > 0) return names.sort().map((name) => join(folder, name));
  throw failure(
    "ERR_SHIRO_INPUT",
    "no-tests",
    "there is no *.test.ini beside the config",
    { file: config },
    `Write one, or run ${commandOn(config, options, ["test", "--generate", join(folder, "shiro.test.ini")])}`,
  );
}

type TestFile = { readonly name: string } & ReturnType<typeof parsePolicyTest>;

/** Fetches the users and roles that the tests name. Everyone is listed only to tell whether a role exists, or for coverage. */
async function fetchSubjects(engine: Engine, files: readonly TestFile[], withCoverage: boolean): Promise<void> {
  const subjects = files.flatMap(({ assertions }) => assertions.map(({ subject }) => subject));
  const namesOf = (...kinds: string[]) => subjects.flatMap(({ kind, name }) => (kinds.includes(kind) ? name : []));
  await engine.fetchUsers(namesOf("user", "remembered"));
  await engine.fetchRoles(namesOf("role"));
  if (withCoverage || namesOf("role").length > 0) await fetchEveryone(engine);
}

function runTestFile(
  { name: file, assertions, faults }: TestFile,
  checker: Checker,
  config: string,
  options: ReviewOptions,
): TestResult[] {
  const missing = new Map(
    [...new Set(assertions.map(({ subject }) => subject))].map((subject) => [
      subject,
      checker.missing(subject, options),
    ]),
  );
  const problems = [...faults, ...[...missing.values()].filter((item) => item !== undefined)];
  if (assertions.length + problems.length === 0)
    problems.push(
      reason(
        "no-assertions",
        "there are no assertions",
        { file, line: 1 },
        `Write some, or delete the file and run ${commandOn(config, options, ["test", "--generate", file])}`,
      ),
    );
  const results = assertions
    .filter(({ subject }) => !missing.get(subject))
    .map((assertion, index, all) => {
      const result = resultOf(assertion, checker.check(assertion), (question) => commandFor(question, config, options));
      const slip =
        result.outcome === "passed" && assertion.expected === "deny" && checker.slipIn(assertion, all[index - 1]);
      return slip
        ? { ...result, outcome: "failed" as const, message: `probably a mistake: ${slip.message}. ${slip.remedy}` }
        : result;
    });
  const broken = problems.map(
    ({ code, message, remedy, ...at }): TestResult => ({
      outcome: "failed",
      assertion: message,
      message: remedy,
      ...at,
      reasons: [],
    }),
  );
  return [...broken, ...results].sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
}

const VERDICT_PHRASES = {
  allow: "is allowed",
  deny: "is denied",
  unknown: "cannot be decided",
  error: "makes Shiro throw",
};

function resultOf(
  { subject, expected, claim, text, at }: Assertion,
  { outcome, answer, request }: Proof,
  commandOf: (question: Witness) => string,
): TestResult {
  const { kind, name } = subject;
  const roleVerb = expected === "allow" ? "has role" : "lacks role";
  const assertion = `[${`${kind} ${name}`.trim()}] ${claim.kind === "role" ? roleVerb : expected} ${text}`;
  const base = { outcome, assertion, ...positionOf(at) };
  if (!answer) return { ...base, reasons: [] };
  const isUser = kind === "user" || kind === "remembered";
  const supposed = kind === "role" ? { roles: [name] } : {};
  const who: Witness = isUser
    ? { user: name, remembered: kind === "remembered" && request ? true : undefined }
    : supposed;
  const asked =
    claim.kind === "request"
      ? request && {
          url: request.url,
          method: request.method,
          ip: request.ip === "127.0.0.1" ? undefined : request.ip,
          headers: request.headers && Object.fromEntries(request.headers),
        }
      : isUser && { [claim.kind]: claim.name };
  const question = asked ? { ...who, ...asked } : undefined;
  const status = "status" in answer && answer.status ? ` (${answer.status})` : "";
  const verdict = `${VERDICT_PHRASES[answer.verdict]}${status}`;
  return {
    ...base,
    message: `${request ? `${request.method} ${request.url}${question?.ip ? ` from ${question.ip}` : ""}` : text} ${verdict}`,
    counterexample: outcome === "failed" ? question : undefined,
    command: question && commandOf(question),
    reasons: answer.reasons,
  };
}
