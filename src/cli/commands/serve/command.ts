import type { CommandDefinition } from "../../command.js";
import { noteDeclaredRelease } from "../../policy.js";
import { startInstance } from "./instance.js";
import { ServerOutput } from "./output.js";
import { addSettings, Settings } from "./settings.js";

export default {
  summary: "Enforce the config in front of an application",
  details: `The audit log goes to stdout as JSON lines. An edit to the config takes effect by itself.
Each option can also be a key under [serve] in .shirorc, where [upstreams] routes path prefixes.`,
  examples: [
    "serve --upstream http://127.0.0.1:3000",
    "serve --forward-auth --port 9000",
    "serve --upstream http://127.0.0.1:3000 --redis redis://cache -c postgres://shiro@db/realm",
  ],
  configure: (command) => addSettings(command),
  async run(invocation) {
    const settings = new Settings(invocation);
    noteDeclaredRelease(invocation);
    const output = new ServerOutput(invocation);
    try {
      const starting = startInstance({ ...invocation, print: output.print }, settings, output);
      // A signal that comes during the start takes effect after it.
      process.on("SIGHUP", () =>
        starting.then(
          (instance) => instance.reload(),
          () => undefined,
        ),
      );
      const instance = await starting;
      const stopped = stopSignal();
      output.log({ type: "listening", url: instance.url });
      output.print.note(`listening on ${instance.url}`);
      await stopped;
      await instance.close();
      output.log({ type: "stopped" });
      return 0;
    } finally {
      await output.finish();
    }
  },
} satisfies CommandDefinition;

/** A second signal ends the process at once. */
function stopSignal(): Promise<void> {
  return new Promise((resolve) => {
    const stop = () => {
      process.off("SIGINT", stop).off("SIGTERM", stop);
      resolve();
    };
    process.on("SIGINT", stop).on("SIGTERM", stop);
  });
}
