import type { Position, Reason } from "../../base/answer.js";
import { positionOf, reason } from "../../base/answer.js";
import { readBytes } from "../../base/files.js";
import type { Invocation } from "../../cli/command.js";
import { commandFor } from "../command-line.js";
import type { Witness } from "../diff/changes.js";
import type { Checker, Proof } from "./check.js";
import type { Assertion } from "./parse.js";
import { parsePolicyTest } from "./parse.js";

export interface TestResult extends Partial<Position> {
  readonly outcome: Proof["outcome"];
  /** Such as `[user ann] deny doc:delete`. */
  readonly assertion: string;
  readonly message?: string;
  /** A `batch` question whose answer goes against the assertion. */
  readonly counterexample?: Witness | undefined;
  /** The command that shows that answer. */
  readonly command?: string | undefined;
  readonly reasons: readonly Reason[];
}

export function runTestFile(file: string, checker: Checker, invocation: Invocation): TestResult[] {
  const { assertions, faults } = parsePolicyTest(readBytes(file), file, invocation.options.encoding);
  const missing = new Map(
    [...new Set(assertions.map(({ subject }) => subject))].map((subject) => [subject, checker.missing(subject)]),
  );
  const problems = [
    ...faults,
    ...[...missing.values(), ...assertions.map((one) => checker.miscased(one))].filter((item) => item !== undefined),
  ];
  if (assertions.length + problems.length === 0)
    problems.push(
      reason("no-assertions", "there are no assertions", { file, line: 1 }, "Write some, or run test --generate"),
    );
  const results = assertions
    .filter(({ subject }) => !missing.get(subject))
    .map((assertion) => resultOf(assertion, checker.check(assertion), invocation));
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

function resultOf(
  { subject, expected, claim, text, at }: Assertion,
  { outcome, answer, request }: Proof,
  invocation: Invocation,
): TestResult {
  const { kind, name } = subject;
  const assertion = `[${`${kind} ${name}`.trim()}] ${claim.kind === "role" ? (expected === "allow" ? "has role" : "lacks role") : expected} ${text}`;
  const base = { outcome, assertion, ...positionOf(at) };
  if (!answer) return { ...base, reasons: [] };
  const isUser = kind === "user" || kind === "remembered";
  const who: Witness = isUser
    ? { user: name, remembered: kind === "remembered" && request ? true : undefined }
    : kind === "role"
      ? { roles: [name] }
      : {};
  const asked =
    claim.kind === "request"
      ? request && { url: request.url, method: request.method, ip: request.ip === "127.0.0.1" ? undefined : request.ip }
      : isUser && { [claim.kind]: claim.name };
  const question = asked ? { ...who, ...asked } : undefined;
  const status = "status" in answer && answer.status ? ` (${answer.status})` : "";
  const verdict =
    answer.verdict === "unknown"
      ? "cannot be decided"
      : `is ${answer.verdict === "allow" ? "allowed" : "denied"}${status}`;
  return {
    ...base,
    message: `${request ? `${request.method} ${request.url}${question?.ip ? ` from ${question.ip}` : ""}` : text} ${verdict}`,
    counterexample: outcome === "failed" ? question : undefined,
    command: question && commandFor(question, invocation),
    reasons: answer.reasons,
  };
}
