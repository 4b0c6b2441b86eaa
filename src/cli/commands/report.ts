import { describe, where } from "../../base/answer.js";
import { listRules, unseenAccounts } from "../../engine/subjects/inventory.js";
import { checkFile } from "../../review/lint/check-file.js";
import type { Finding } from "../../review/lint/finding.js";
import { SEVERITIES } from "../../review/lint/finding.js";
import { fetchEveryoneOrFail } from "../../review/proof/fetch-everyone.js";
import { Survey } from "../../review/proof/survey.js";
import type { ReportData } from "../../review/report/data.js";
import { matrixOf } from "../../review/report/matrix.js";
import { reportCsv, reportHtml } from "../../review/report/render.js";
import type { CommandDefinition } from "../command.js";
import { choice } from "../option-values.js";
import type { OutputOptions } from "../output/deliver.js";
import { addOutput, checkOutput, deliver, outputFile } from "../output/deliver.js";
import { configFile, openPolicy, reviewOptions } from "../policy.js";

interface Options extends OutputOptions {
  readonly format?: "html" | "csv";
}

export default {
  summary: "Write a page for an access review: who can do what, and why",
  details: "The page is self-contained, holds no secret and makes no network request.",
  examples: ["report -o review.html", "report -o review.csv"],
  configure(command) {
    addOutput(command).addOption(
      choice("--format <form>", "(default: by the file's extension, else html)", ["html", "csv"]),
    );
  },
  async run(invocation) {
    const { options } = invocation;
    const file = outputFile(invocation);
    checkOutput(file, options.force ?? false, [configFile(invocation)]);
    const { policy, version } = await openPolicy(invocation);
    const engine = policy.engine(version);
    await fetchEveryoneOrFail(engine);
    const { findings, unknown: unchecked } = await checkFile(configFile(invocation), reviewOptions(invocation));
    // The checks never connect, so they take a realm on a server for one that nobody can see.
    const unknown = unchecked.filter(
      (item) => !engine.serverRealms.some(({ at }) => item.code === "unknown-realm" && where(at) === where(item)),
    );
    const data: ReportData = {
      file: engine.config.file,
      release: engine.config.traits.release,
      ...matrixOf(new Survey(engine)),
      findings: SEVERITIES.toReversed().flatMap((level) =>
        findings.filter(({ severity }) => severity === level).map(shareable),
      ),
      unknown: [...unseenAccounts(engine), ...listRules(engine).unknown, ...unknown].map(describe),
    };
    if (data.unknown.length > 0) invocation.print.note("the report is incomplete:", data.unknown);
    const format = options.format ?? (file?.toLowerCase().endsWith(".csv") ? "csv" : "html");
    deliver(format === "csv" ? reportCsv(data) : reportHtml(data), file, invocation);
    return 0;
  },
} satisfies CommandDefinition<Options>;

/** A page that is passed around must not say whose password is easy to guess. */
function shareable({ rule, severity, message, ...at }: Finding): ReportData["findings"][number] {
  if (rule === "well-known-password")
    return { severity, place: at.file, text: `an account needs a stronger password [${rule}]` };
  return { severity, place: where(at), text: `${message} [${rule}]` };
}
