import { showLines } from "../../../engine/config/matcher-lines.js";
import { jdbcRealmLines, rowsOf } from "../../../manage/export/snapshot.js";
import { DIALECTS, type Dialect } from "../../../sources/database/schema.js";
import { seedScript } from "../../../sources/database/script.js";
import type { CommandDefinition } from "../../command.js";
import { choice } from "../../option-values.js";
import { addOutput, deliver, type OutputOptions, outputFile } from "../../output/deliver.js";
import { KEEP_PASSWORDS, snapshotFor } from "./snapshot.js";

interface Options extends OutputOptions {
  readonly dialect?: Dialect;
  readonly keepPasswords?: boolean;
}

export default {
  summary: "Write the same tables as export-sqlite, as a SQL script",
  examples: ["shiro-cli export-sql --dialect postgres | psql realm", "export-sql seed.sql --dialect mysql"],
  configure(command) {
    addOutput(command)
      .addOption(choice("--dialect <name>", "(default: sqlite)", DIALECTS))
      .option(...KEEP_PASSWORDS);
  },
  async run(invocation) {
    const { options, print } = invocation;
    const file = outputFile(invocation);
    const snapshot = await snapshotFor(file, invocation, options.keepPasswords ?? false);
    deliver(seedScript(rowsOf(snapshot), options.dialect ?? "sqlite"), file, invocation);
    print.note("Shiro reads the tables with these lines, and a dataSource:", showLines(jdbcRealmLines(snapshot)));
    return 0;
  },
} satisfies CommandDefinition<Options>;
