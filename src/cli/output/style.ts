import { requireNow } from "../../base/lazy.js";
import type { Environment } from "../../engine/config/context.js";
import type { Sink } from "../io.js";

export type Tone = "good" | "bad" | "doubtful" | "faint" | "strong";
export type Paint = (tone: Tone, text: string) => string;

/** Colour follows the terminal, `NO_COLOR` and `FORCE_COLOR`. Without it, chalk is not loaded. */
export function paintFor(sink: Sink, env: Environment): Paint {
  const forced = env.FORCE_COLOR === undefined ? undefined : !["0", "false"].includes(env.FORCE_COLOR);
  if (env.NO_COLOR || !(forced ?? (sink.isTerminal && env.TERM !== "dumb"))) return (_, text) => text;
  const chalk = new (requireNow("chalk") as typeof import("chalk")).Chalk({ level: 1 });
  const tones = {
    good: chalk.green.bold,
    bad: chalk.red.bold,
    doubtful: chalk.yellow.bold,
    faint: chalk.dim,
    strong: chalk.bold,
  };
  return (tone, text) => tones[tone](text);
}
