import { isOutage } from "../../base/errors.js";
import { viewOf } from "../../review/questions/listing.js";
import type { CommandDefinition } from "../command.js";
import { EXIT } from "../io.js";
import { listingText } from "../output/listings.js";
import { openPolicy } from "../policy.js";

export default {
  summary: "List what Shiro really ends up with",
  details: "Lines that Shiro drops are left out, and what it adds is included. Passwords are described, never shown.",
  examples: ["show", "show urls --shiro 3", "show user bob --json"],
  configure(command) {
    command
      .argument("[what]", "users, roles, urls, realms or user (default: the first four)")
      .argument("[name]", "the user's name");
  },
  async run(invocation) {
    const view = viewOf(invocation.args);
    const { policy, version } = await openPolicy(invocation);
    const listing = await view(policy.engine(version));
    invocation.print.result(listing, (paint) => listingText(listing, paint));
    if (listing.unknown.some(isOutage)) return EXIT.unknown;
    if (invocation.args[0] !== "user" || listing.users?.length) return 0;
    return listing.unknown.length > 0 ? EXIT.unknown : EXIT.deny;
  },
} satisfies CommandDefinition;
