// The life of `shiro-cli console`.

import { Doubt, ifKnown, type OrUnknown } from "../../../base/answer.js";
import { ShiroError } from "../../../base/errors.js";
import { startConsole } from "../../../server/console/server.js";
import { tokenGate } from "../../../server/console/token-gate.js";
import type { SessionStore } from "../../../server/session-stores/store.js";
import type { Invocation } from "../../command.js";
import { jsonLine } from "../../output/safe-text.js";
import { configFile, noteDeclaredRelease, reviewOptions } from "../../policy.js";
import { ServerOutput } from "./output.js";
import { Settings } from "./settings.js";
import { stopSignal } from "./stop-signal.js";
import { NO_SHARED_STORE, sharedStore } from "./store.js";

export async function runConsole(invocation: Invocation): Promise<number> {
  const settings = new Settings(invocation);
  // The port under [serve] is the gateway's.
  const port = (settings.isFlagged("port") && settings.number("port", 0, 65_535)) || 0;
  noteDeclaredRelease(invocation);
  const store = storeOrWhyNot(settings, invocation);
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
    await Promise.all([ifKnown(store)?.close(), output.finish()]);
  }
}

/** The file that `.shirorc` names does not exist until a gateway has run, and the rest of the console works without it. */
function storeOrWhyNot(settings: Settings, invocation: Invocation): OrUnknown<SessionStore> {
  try {
    return sharedStore(settings, invocation) ?? new Doubt(NO_SHARED_STORE);
  } catch (error) {
    const [why] = error instanceof ShiroError ? error.reasons : [];
    if (why?.code !== "unreadable-file" || settings.isFlagged("sessions")) throw error;
    return new Doubt(why);
  }
}
