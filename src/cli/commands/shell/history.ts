import { mkdirSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { writeAtomically } from "../../../base/atomic.js";
import type { Environment } from "../../../engine/config/context.js";

export const HISTORY_LINES = 500;

function historyFile(env: Environment): string {
  return join(env.XDG_STATE_HOME || join(env.HOME || homedir(), ".local", "state"), "shiro-cli", "history");
}

/** Newest first, as readline keeps it. */
export function loadHistory(env: Environment): string[] {
  try {
    return readFileSync(historyFile(env), "utf8").split("\n").filter(Boolean).reverse().slice(0, HISTORY_LINES);
  } catch {
    return [];
  }
}

/** Rereads the history file first, since another shell may have added to it. */
export function saveToHistory(line: string, env: Environment): void {
  const lines = [line, ...loadHistory(env).filter((other) => other !== line)].slice(0, HISTORY_LINES);
  try {
    mkdirSync(dirname(historyFile(env)), { recursive: true, mode: 0o700 });
    writeAtomically(historyFile(env), `${lines.reverse().join("\n")}\n`, { replace: true });
  } catch {
    // With a read-only home directory the history is not saved, but the shell keeps working.
  }
}
