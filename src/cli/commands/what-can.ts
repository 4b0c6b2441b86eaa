import { positionOf, where } from "../../base/answer.js";
import { badArgument } from "../../base/errors.js";
import { noRealm } from "../../engine/subjects/access.js";
import { missingUser } from "../../engine/subjects/explain.js";
import { listGrants, unseenAccounts } from "../../engine/subjects/inventory.js";
import { Survey } from "../../review/proof/survey.js";
import type { CommandDefinition } from "../command.js";
import { EXIT } from "../io.js";
import { reasonText } from "../output/answer-text.js";
import { listingText, unknownText } from "../output/listings.js";
import { table } from "../output/table.js";
import { openPolicy } from "../policy.js";

export default {
  summary: "List a user's permissions, and the rules that let them in",
  details: "With --anonymous that is the application's public surface.",
  examples: ["what-can bob", "what-can bob --remembered", "what-can --anonymous"],
  configure(command) {
    command
      .argument("[user]")
      .option("--anonymous", "for someone who is not logged in")
      .option("--remembered", "the user is only remembered");
  },
  async run(invocation) {
    const { args, options, print } = invocation;
    const [user] = args;
    if ((user === undefined) !== Boolean(options.anonymous))
      throw badArgument("say for whom", "Name a user, or pass --anonymous");
    const { policy, version } = await openPolicy(invocation);
    const survey = new Survey(policy.engine(version));
    const { engine } = survey;
    const visitor =
      user === undefined ? undefined : { access: engine.access(user), authenticated: !options.remembered };
    const missing =
      visitor &&
      (engine.activeRealms.length === 0 ? noRealm(engine.config.file).reasons[0] : missingUser(visitor.access));
    if (missing) {
      print.result({ permissions: [], urls: [], unknown: [], reasons: [missing] }, (paint) => [
        "No such user.",
        ...reasonText(missing, paint),
      ]);
      return EXIT.deny;
    }

    const reached = survey.rules().map(({ rule, probes }) => ({ rule, ...survey.reach(probes, visitor) }));
    const urls = reached
      .filter(({ extent }) => extent !== "deny")
      .map(({ rule, extent, only, probe }) => ({
        pattern: rule.pattern,
        chain: rule.chain,
        ...positionOf(rule.at),
        extent,
        only,
        example: probe.parts,
      }));
    const doubts = [
      ...(user === undefined ? [] : unseenAccounts(engine, false)),
      ...reached.flatMap(({ extent, decision }) => (extent === "unknown" ? decision.reasons.slice(-1) : [])),
    ];
    const unknown = [...new Map(doubts.map((item) => [item.message, item])).values()];
    const permissions = user === undefined ? [] : listGrants(engine, user);

    print.result({ permissions, urls, unknown }, (paint) => {
      const rows = urls.map(({ pattern, extent, only, ...at }) => [
        pattern,
        where(at) || "no rule",
        extent === "unknown" ? extent : only.length > 0 ? `only ${only.join("; ")}` : "all",
      ]);
      return [
        ...(user === undefined ? [] : [...listingText({ permissions, unknown: [] }, paint), ""]),
        ...(rows.length > 0 ? table(["PATTERN", "LINE", "REQUESTS"], rows, paint) : ["No URL."]),
        ...unknownText(unknown, paint),
      ];
    });
    return unknown.length > 0 ? EXIT.unknown : 0;
  },
} satisfies CommandDefinition<{ readonly anonymous?: boolean; readonly remembered?: boolean }>;
