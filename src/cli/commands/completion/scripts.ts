// Each script follows the words typed so far to a place in the tree of commands, and offers the words of that place.
// Where none fits, the shell offers files.
import type { Command } from "commander";

/** By `/user/add` for a command, and by `/validate --format` for the values of an option. */
function placesOf(command: Command, path = "", inherited: Command["options"] = []): [place: string, words: string[]][] {
  const options = [...command.options, ...inherited];
  const own = [...command.commands.map((child) => child.name()), ...(command.registeredArguments[0]?.argChoices ?? [])];
  return [
    [path, [...own, ...options.flatMap(({ long }) => long ?? []), "--help"]],
    ...command.options.flatMap(({ long, argChoices }): [string, string[]][] =>
      argChoices ? [[`${path} ${long}`, argChoices]] : [],
    ),
    ...command.commands.flatMap((child) =>
      [child.name(), ...child.aliases()].flatMap((name) => placesOf(child, `${path}/${name}`, options)),
    ),
  ];
}

/** The options whose value is the next word, which is then no command. */
function valuedOptions(command: Command): string[] {
  const own = command.options.flatMap(({ required, long, short }) =>
    required ? [long ?? [], short ?? []].flat() : [],
  );
  return [...new Set([...own, ...command.commands.flatMap(valuedOptions)])];
}

function bash(program: Command): string {
  return `_shiro_cli_words() {
  case "$1" in
${placesOf(program)
  .map(([place, words]) => `    '${place}') echo '${words.join(" ")}' ;;`)
  .join("\n")}
    *) return 1 ;;
  esac
}
_shiro_cli() {
  local place='' option='' current=\${COMP_WORDS[COMP_CWORD]} word i
  for ((i = 1; i < COMP_CWORD; i++)); do
    word=\${COMP_WORDS[i]}
    if [ -n "$option" ]; then option=''; continue; fi
    case "$word" in
      ${valuedOptions(program).join("|")}) option=" $word" ;;
      *) if _shiro_cli_words "$place/$word" >/dev/null; then place=$place/$word; fi ;;
    esac
  done
  COMPREPLY=()
  for word in $(_shiro_cli_words "$place$option"); do
    if [[ $word == "$current"* && ($word != -* || $current == -*) ]]; then COMPREPLY+=("$word"); fi
  done
}
complete -o default -F _shiro_cli shiro-cli`;
}

function fish(program: Command): string {
  return `function __shiro_cli_words
  switch $argv[1]
${placesOf(program)
  .map(([place, words]) => `    case '${place}'; string split ' ' -- '${words.join(" ")}'`)
  .join("\n")}
    case '*'; return 1
  end
  return 0
end
function __shiro_cli
  set -l place ''
  set -l option ''
  for word in (commandline -opc)[2..-1]
    if test -n "$option"
      set option ''
    else if contains -- $word ${valuedOptions(program).join(" ")}
      set option " $word"
    else if __shiro_cli_words "$place/$word" >/dev/null
      set place "$place/$word"
    end
  end
  set -l pattern '^[^-]'
  string match -q -- '-*' (commandline -ct); and set pattern .
  __shiro_cli_words "$place$option" | string match -er -- $pattern
end
complete -c shiro-cli -f -n '__shiro_cli >/dev/null' -a '(__shiro_cli)'`;
}

export const SCRIPTS = {
  bash,
  zsh: (program: Command) =>
    `whence compdef >/dev/null || { autoload -Uz compinit && compinit; }\nautoload -Uz bashcompinit && bashcompinit\n${bash(program)}`,
  fish,
};
