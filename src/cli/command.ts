import type { Command } from "commander";
import type { Io } from "./io.js";
import type { Printer } from "./output/printer.js";

/** The options that every command takes, before or after its name. */
export interface GlobalOptions {
  readonly config?: string;
  readonly shiro?: string;
  readonly product?: string;
  readonly encoding?: string;
  readonly realm?: string;
  readonly application?: string;
  readonly profile?: readonly string[];
  readonly connect?: boolean;
  readonly json?: boolean;
}

export interface Invocation<Options = object> {
  readonly args: readonly string[];
  readonly options: GlobalOptions & Options;
  readonly io: Io;
  readonly print: Printer;
  readonly program: Command;
  /** Takes what must be done when the command has ended, however it ends. */
  onExit(cleanUp: () => Promise<void>): void;
}

/** The default export of each file in commands/. */
export interface CommandDefinition<Options = object> {
  readonly summary: string;
  /** More for `--help`, after the summary. */
  readonly details?: string;
  /** What follows `shiro-cli`, or a whole pipeline. */
  readonly examples: readonly string[];
  /** Adds the arguments and options. */
  configure(command: Command): void;
  /** Resolves to the exit code. */
  run(invocation: Invocation<Options>): Promise<number>;
}

/** A command such as `user`, which only holds others. */
export interface CommandGroup {
  readonly summary: string;
  readonly subcommands: Readonly<Record<string, CommandDefinition>>;
}
