import { known } from "../../../base/errors.js";
import type { FilterSettings } from "../../config/model.js";
import { type Filter, pass, refuse } from "./filter.js";

type Switch = Extract<keyof FilterSettings, `block${string}`>;

/** What is looked for, and the switches that must all be on for it to be refused. */
const BLOCKED: readonly (readonly [pattern: RegExp, what: string, ...switches: Switch[]])[] = [
  [/;|%3b/i, "a semicolon", "blockSemicolon"],
  [/\\|%5c/i, "a backslash", "blockBackslash"],
  [/[^ -~]/, "a character that is not printable ASCII", "blockNonAscii"],
  [/\/\.\.?(\/|$)/, "a . or .. segment", "blockTraversal"],
  [/\/\.\.?;/, "a . or .. segment with a parameter", "blockTraversal", "blockRewriteTraversal"],
  [/%2e/i, "an encoded full stop", "blockEncodedPeriod"],
  [/%2f/i, "an encoded slash", "blockEncodedForwardSlash"],
];
/** One test that spares most paths all the others. */
const SUSPECT = new RegExp(BLOCKED.map(([pattern]) => pattern.source).join("|"), "i");

/** Looks at the path both as sent and as decoded, and never at the query. */
export const invalidRequest: Filter = {
  reads: {
    path: "spelling",
    method: null,
    port: null,
    addresses: null,
    credentials: null,
    roles: null,
    permissions: null,
    userNames: null,
  },
  run({ request, servletPath }, settings) {
    if (servletPath === request.uri && !SUSPECT.test(servletPath)) return pass("the path is well formed");
    for (const [pattern, what, ...switches] of BLOCKED) {
      if (request.allowsEncodedSlash && switches[0] === "blockEncodedForwardSlash") continue;
      const found = pattern.test(request.uri) || pattern.test(servletPath);
      if (found && switches.every((name) => known(settings[name]))) return refuse(400, `the path has ${what}`);
    }
    return pass("the path is well formed");
  },
};
