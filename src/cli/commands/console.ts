import type { CommandDefinition } from "../command.js";
import { addSettings, STORE_SETTINGS } from "./serve/settings.js";

export default {
  summary: "Manage users, roles and rules in a browser",
  details: `It listens on 127.0.0.1, and prints an address with a random token in it. Whoever has that address can change the config.
The audit log follows on stdout as JSON lines. To see and revoke sessions, name the gateway's store.`,
  examples: ["console", "console --port 9090 -c realm.db --redis redis://127.0.0.1:6379"],
  configure: (command) => addSettings(command.option("--port <n>", "(default: any that is free)"), STORE_SETTINGS),
  run: async (invocation) => (await import("./serve/own-console.js")).runConsole(invocation),
} satisfies CommandDefinition;
