// The life of `shiro-cli console`.

import { startConsole } from "../../../server/console/server.js";
import { tokenGate } from "../../../server/console/token-gate.js";
import type { Invocation } from "../../command.js";
import { jsonLine } from "../../output/safe-text.js";
import { configFile, noteDeclaredRelease, reviewOptions } from "../../policy.js";
import { ServerOutput } from "./output.js";
import { Settings } from "./settings.js";
import { stopSignal } from "./stop-signal.js";
import { sharedStore } from "./store.js";

export async function runConsole(invocation: Invocation): Promise<number> {
  const settings = new Settings(invocation);
  // The port under [serve] is the gateway's.
  const port = (settings.isFlagged("port") && settings.number("port", 0, 65_535)) || 0;
  noteDeclaredRelease(invocation);
  const store = sharedStore(settings, invocation);
  const output = new ServerOutput(invocation);
  try {
    const running = await startConsole({
      config: configFile(invocation),
      options: reviewOptions(invocation),
      gate: tokenGate(),
      host: "127.0.0.1",
      port,
      otherPort: "Choose another --port, or leave it out",
      store,
      log: output.log,
    });
    const stopped = stopSignal();
    output.stdout.write(invocation.options.json ? jsonLine({ url: running.url }) : `${running.url}\n`);
    output.print.note("open that address in a browser, and keep it to yourself. Ctrl-C stops the console");
    await stopped;
    await running.close();
    return 0;
  } finally {
    await Promise.all([store?.close(), output.finish()]);
  }
}
