import { writeAtomically } from "../../../base/atomic.js";
import { Diagnostics } from "../../../base/diagnostics.js";
import { badArgument } from "../../../base/errors.js";
import { readBytes } from "../../../base/files.js";
import { formulaHasher } from "../../../engine/credentials/formula-make.js";
import { bulkHasher } from "../../../engine/credentials/scheme.js";
import { type CsvOptions, readSeedCsv } from "../../../manage/seed/csv.js";
import {
  generatedCsv,
  SEED_FORMATS,
  type SeededAccount,
  type SeedFormat,
  seedCsv,
  seedIni,
  seedJson,
  seedSql,
} from "../../../manage/seed/output.js";
import { seedAccounts } from "../../../manage/seed/seed.js";
import type { Dialect } from "../../../sources/database/schema.js";
import type { Invocation } from "../../command.js";
import { checkOutput, deliver, type OutputOptions } from "../../output/deliver.js";
import { hashingProgress } from "../../output/progress.js";
import { jsonLine } from "../../output/safe-text.js";
import { configFile } from "../../policy.js";
import { readStdin } from "../../stdin.js";
import { advise, destinationOf, printAdvice, schemeAt } from "./destination.js";
import { chosenFormula, formulaSalt, formulaWarnings, type RecipeOptions } from "./recipe-options.js";

export interface BatchOptions extends RecipeOptions, OutputOptions, CsvOptions {
  readonly outputFormat?: SeedFormat;
  readonly dialect?: Dialect;
  readonly rolesTable?: boolean;
  readonly generate?: boolean;
  readonly passwordsOut?: string;
}

/** Hashes the accounts of a CSV file. */
export async function hashBatch(file: string, invocation: Invocation<BatchOptions>): Promise<number> {
  const { options, io, print } = invocation;
  const { generate = false, passwordsOut, force = false } = options;
  const destination = await destinationOf(invocation);
  const formula = chosenFormula(options, destination);
  const format = formatOf(options, formula !== undefined);
  const method = formula ? { formula } : { scheme: schemeAt(destination, options) };
  const hasher = method.scheme
    ? bulkHasher(method.scheme)
    : formulaHasher(method.formula, formulaSalt(options, method.formula));
  checkOutput(options.output, force, [file, configFile(invocation)]);
  checkOutput(passwordsOut, force, [file, configFile(invocation), options.output]);

  const diagnostics = new Diagnostics();
  const name = file === "-" ? "stdin" : file;
  const rows = readSeedCsv(file === "-" ? await readStdin(io) : readBytes(file), name, options, diagnostics);
  print.warnings(diagnostics.warnings);
  const asIni = format === "ini";
  const progress = hashingProgress(io.stderr);
  const accounts = await seedAccounts(rows, diagnostics, { file: name, hasher, generate, asIni, progress });
  const salted = accounts.find((account) => account.salt)?.salt;
  const { scheme } = method;
  if (scheme) printAdvice(advise({ ...scheme, salt: salted ?? scheme.salt }, destination, asIni), invocation);
  else print.warnings(formulaWarnings(method.formula));

  // The passwords are saved first: hashes without them would be of no use.
  const inOutput = passwordsOut === undefined && (format === "csv" || format === "json");
  if (passwordsOut !== undefined) writeAtomically(passwordsOut, generatedCsv(accounts), { replace: force });
  else if (!inOutput && accounts.some((account) => account.generated)) {
    print.note("these passwords are shown only this once:", generatedCsv(accounts).trimEnd().split("\n"));
  }
  const shown = inOutput ? accounts : accounts.map((account) => ({ ...account, generated: undefined }));
  deliver(render(shown, format, invocation), options.output, invocation, format === "json");
  return 0;
}

/** Without an explicit format, the extension of the output file chooses one. */
function formatOf(
  { outputFormat, output, dialect, json }: BatchOptions & { json?: boolean },
  byRecipe: boolean,
): SeedFormat {
  const byName = SEED_FORMATS.find((format) => output?.toLowerCase().endsWith(`.${format}`));
  const usual = byRecipe ? "csv" : "ini";
  const format = outputFormat ?? (dialect ? "sql" : (byName ?? (json ? "json" : usual)));
  if (byRecipe && (format === "ini" || format === "sql"))
    throw badArgument("a recipe's hashes fit neither [users] nor our own tables", "Pass --output-format csv or json");
  if (dialect && format !== "sql") throw badArgument("--dialect is for SQL", "Pass --output-format sql");
  return format;
}

function render(accounts: readonly SeededAccount[], format: SeedFormat, invocation: Invocation<BatchOptions>): string {
  if (format === "json") return jsonLine(seedJson(accounts));
  if (format !== "sql") return format === "ini" ? seedIni(accounts) : seedCsv(accounts);
  return seedSql(accounts, invocation.options.dialect ?? "sqlite", invocation.options.rolesTable ?? true);
}
