import { badArgument, ShiroError } from "../../../base/errors.js";
import type { Forwarding } from "../../../server/gateway/routes.js";
import { readUpstreams } from "../../../sources/upstreams/list.js";
import { parseUpstream, type Upstream } from "../../../sources/upstreams/parse.js";
import type { Settings } from "./settings.js";

const NEEDS_ONE = "it needs either an upstream or --forward-auth";

/** Undefined under forward-auth, where the upstreams that a database holds are left to other gateways. */
export function forwardingOf(settings: Settings): Forwarding | undefined {
  // A flag takes precedence over .shirorc.
  const [flagsUpstream, flagsForwardAuth] = [settings.isFlagged("upstream"), settings.isFlagged("forward-auth")];
  if (settings.flag("forward-auth") && (flagsForwardAuth || !flagsUpstream)) {
    const isDeclared = settings.rc.serve.has("upstream") || settings.rc.upstreams.size > 0;
    if (flagsForwardAuth ? flagsUpstream : isDeclared) throw badArgument(NEEDS_ONE, "Leave one of them out");
    return undefined;
  }
  const flagged = flagsUpstream ? flaggedUpstream(settings.text("upstream") ?? "") : undefined;
  return { timeout: settings.duration("timeout") ?? 60_000, upstreamsOf: (source) => readUpstreams(source, flagged) };
}

/** Only at the start. An edit may remove the last upstream, and every request then gets 404. */
export function requireUpstream(upstreams: readonly Upstream[]): void {
  if (upstreams.length === 0)
    throw badArgument(NEEDS_ONE, "Pass --upstream http://127.0.0.1:3000, or store one with upstream set");
}

function flaggedUpstream(text: string): Upstream {
  try {
    return parseUpstream("/", text);
  } catch (error) {
    if (!(error instanceof ShiroError)) throw error;
    const [{ message = "", remedy = undefined } = {}] = error.reasons;
    throw badArgument(`--upstream: ${message}`, remedy);
  }
}
