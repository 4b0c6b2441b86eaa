// commander's messages quote what was typed, and that may be a password. These say the same without it.

import type { Command, CommanderError } from "commander";
import { badArgument, type ShiroError } from "../base/errors.js";
import { probablyMeant } from "../base/suggest.js";

/** The start of an option with which other programs take a password. Whatever follows it may be the password. */
const PASSWORD_OPTION = /^(--(pas+(word|wd|phrase)|pass|pwd?)|-p)/i;
const NEVER_AN_ARGUMENT = "A password is never an argument: it comes from a masked prompt or stdin";

/** `command` is the one whose arguments were being read. */
export function usageError({ code, message }: CommanderError, command: Command): ShiroError {
  const [, problem = "", suggestion] = /^(?:error: )?(.*?)\.?(?:\n\((Did you mean [^\n']*)\))?$/s.exec(message) ?? [];
  const typed = problem.slice(problem.indexOf("'") + 1, -1);
  if (code === "commander.unknownOption") return unknownOption(typed, suggestion, command);
  if (code === "commander.unknownCommand") {
    const isTypo = suggestion !== undefined && /^[a-z-]+$/i.test(typed);
    return badArgument(isTypo ? problem : "unknown command", suggestion ?? "See --help");
  }
  if (code !== "commander.invalidArgument") return badArgument(problem, suggestion ?? "See --help");
  const option = /^option '[^']*'/.exec(problem)?.[0];
  const expected = /^.*' is invalid(?: for argument '[^']*')?\. (.*)$/s.exec(problem)?.[1];
  return badArgument(`${option ? `the value of ${option}` : "the argument"} is invalid`, expected ?? "See --help");
}

function unknownOption(typed: string, suggestion: string | undefined, command: Command): ShiroError {
  const [name = ""] = typed.split("=");
  const options = optionsOf(command);
  if (options.has(name)) return badArgument(`option '${name}' takes no value`, "See --help");
  const long = name.replace(/^-+/, "--");
  const meant = options.has(long) ? long : probablyMeant(long, options);
  const remedy = suggestion ?? (meant && `Did you mean ${meant}?`);

  const [start] = PASSWORD_OPTION.exec(name) ?? [];
  // --passwords-ot is a mistyped option, but --password is only near to one.
  if (start)
    return badArgument(
      `unknown option '${start}${start === name ? "" : "…"}'`,
      (start !== name && remedy) || NEVER_AN_ARGUMENT,
    );
  const isPlainWord = /^(-[a-z]|--[a-z]+(-[a-z]+)*)$/.test(name) || (remedy !== undefined && /^[a-z-]+$/i.test(name));
  const message =
    isPlainWord || /^-[A-Z]$/.test(name) ? ` '${name}'` : ", which is not shown because it may hold a password";
  return badArgument(`unknown option${message}`, remedy ?? "See --help");
}

function optionsOf(command: Command | null): Set<string> {
  if (!command) return new Set(["--help"]);
  return new Set([...command.options.flatMap(({ long }) => long ?? []), ...optionsOf(command.parent)]);
}
