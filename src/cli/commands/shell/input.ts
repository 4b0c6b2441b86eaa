import { createInterface } from "node:readline";
import type { Io } from "../../io.js";
import { askPassword } from "../../prompts.js";
import { readLines } from "../../stdin.js";
import { HISTORY_LINES, loadHistory, saveToHistory } from "./history.js";

/** Where the shell's lines come from. */
export interface Input {
  /** Resolves to undefined at the end of the input. */
  line(prompt: string): Promise<string | undefined>;
  password(prompt: string): Promise<string>;
  /** Adds a line to the history. Pass only lines that were understood: any other may be a misplaced password. */
  remember(line: string): void;
}

/** Reads a script from a pipe. The line after `login` is the password. */
export function pipedInput(io: Io): Input {
  const lines = (async function* () {
    for await (const group of readLines(io)) yield* group;
  })();
  const line = async () => {
    const { value } = await lines.next();
    if (value instanceof Error) throw value;
    return value ?? undefined;
  };
  return { line, password: async () => (await line()) ?? "", remember() {} };
}

export function terminalInput(io: Io, complete: (line: string) => [string[], string]): Input {
  const history = loadHistory(io.env);
  /** Lines that were pasted together with an earlier one. */
  const pending: string[] = [];
  // The terminal is released between lines, so that a password prompt can use it.
  const read = (prompt: string) =>
    new Promise<void>((resolve) => {
      const reader = createInterface({
        input: io.stdin(),
        output: process.stderr,
        prompt,
        completer: complete,
        history: [...history],
        historySize: HISTORY_LINES,
      });
      reader.on("line", (text) => {
        pending.push(text);
        setImmediate(() => reader.close());
      });
      reader.on("SIGINT", () => {
        if (reader.line !== "") pending.push("");
        io.stderr.write("\n");
        reader.close();
      });
      reader.on("close", resolve).prompt();
    });
  return {
    async line(prompt) {
      if (pending.length === 0) await read(prompt);
      return pending.shift();
    },
    password: askPassword,
    remember(line) {
      if (history[0] !== line) history.unshift(line);
      saveToHistory(line, io.env);
    },
  };
}
