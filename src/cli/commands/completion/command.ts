import { Argument } from "commander";
import type { CommandDefinition } from "../../command.js";
import { SCRIPTS } from "./scripts.js";

export default {
  summary: "Print the script that completes commands and options in a shell",
  examples: ["source <(shiro-cli completion bash)", "shiro-cli completion fish | source"],
  configure: (command) => command.addArgument(new Argument("<shell>").choices(Object.keys(SCRIPTS))),
  async run({ args, program, print }) {
    const text = SCRIPTS[args[0] as keyof typeof SCRIPTS](program);
    print.result({ text }, () => [text]);
    return 0;
  },
} satisfies CommandDefinition;
