import type { CommandDefinition } from "../../command.js";
import { type HoldingOptions, runHoldingCheck } from "./holding.js";

export default {
  summary: "Check that a user has permissions",
  details: "An allow names the role and the grant. A deny shows the nearest grant.",
  examples: [
    "check-perm bob doc:read",
    "check-perm bob doc:edit doc:delete --any",
    "check-perm bob 'doc:read,comment:7' --json",
  ],
  configure(command) {
    command
      .argument("<user>")
      .argument("<permission...>")
      .option("--any", "one of them is enough (default: all must hold)");
  },
  run: (invocation) => runHoldingCheck("permission", invocation),
} satisfies CommandDefinition<HoldingOptions>;
