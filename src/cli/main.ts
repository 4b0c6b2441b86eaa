import { ShiroError } from "../base/errors.js";
import { EXIT, QuietExit } from "./io.js";
import { createPrinter } from "./output/printer.js";
import { processIo } from "./process-io.js";
import { run } from "./run.js";

// The build calls these, so that their bytecode is saved.
export { processIo, run };

/** Runs the command line of this process. `readOnly` says that the command opens no file or database for writing. */
export async function main({ readOnly }: { readonly readOnly: boolean }): Promise<void> {
  const io = processIo();
  try {
    process.exitCode = await run(process.argv.slice(2), io);
  } catch (error) {
    // A command failed to load, or reporting a failure itself failed, because stdout is closed or its disk is full.
    process.exitCode = EXIT.error;
    if (!(error instanceof QuietExit || error instanceof ShiroError)) createPrinter(io, false).failure(error);
  }
  // Node's own shutdown takes some milliseconds. It closes databases, which matters only after a write.
  if (readOnly && process.getActiveResourcesInfo().length === 0) process.exit();
}
