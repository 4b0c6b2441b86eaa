import { foldedName } from "../../../server/enforcement/authenticator.js";
import { accountKey } from "../../../server/session-stores/tokens.js";
import type { CommandDefinition } from "../../command.js";
import { safe } from "../../output/safe-text.js";
import { addSettings, STORE_SETTINGS } from "./settings.js";
import { withSharedStore } from "./store.js";

export const unlock = {
  summary: "Forget a user's failed logins",
  examples: ["user unlock bob --redis redis://127.0.0.1:6379"],
  configure: (command) => addSettings(command.argument("<name>"), STORE_SETTINGS),
  async run(invocation) {
    const [user = ""] = invocation.args;
    const keys = [...new Set([user, foldedName(user)])].map(accountKey);
    const unlocked = (
      await withSharedStore(invocation, (store) => Promise.all(keys.map((key) => store.unlock(key))))
    ).includes(true);
    invocation.print.result({ user, unlocked }, () => [
      unlocked ? `Unlocked ${safe(user)}` : `${safe(user)} has no failed logins`,
    ]);
    return 0;
  },
} satisfies CommandDefinition;
