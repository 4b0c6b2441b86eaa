import { type Position, reason } from "../../base/answer.js";
import { ShiroError } from "../../base/errors.js";
import type { Declared } from "../../engine/config/context.js";
import type { Source } from "../source.js";
import { parseUpstream, type Upstream, withoutFinalSlash } from "./parse.js";

/** Upstreams as they are written, by prefix. */
export type UpstreamLines = ReadonlyMap<string, Declared>;

export interface ListedUpstream extends Position {
  readonly prefix: string;
  /** The rest of its line, without any password. */
  readonly address: string;
  /** The line that the gateway uses instead, because it has the same prefix and comes first. */
  readonly overriddenBy?: Position | undefined;
}

/** An application's upstreams, in the order in which they win a prefix: [serve], [upstreams], and the database. */
export function upstreamLinesOf({ rc, storedUpstreams }: Pick<Source, "rc" | "storedUpstreams">): [string, Declared][] {
  const main = rc.serve.get("upstream");
  return [...(main ? new Map([["/", main]]) : []), ...rc.upstreams, ...(storedUpstreams ?? [])];
}

/** The same for showing. A line that the gateway would refuse is listed too. */
export function listUpstreams(source: Pick<Source, "rc" | "storedUpstreams">): ListedUpstream[] {
  const lines = upstreamLinesOf(source);
  const winners = byPrefix(lines);
  return lines.map(([prefix, line]) => {
    const winner = winners.get(withoutFinalSlash(prefix));
    return {
      prefix,
      address: showAddress(line.value),
      ...line.at,
      overriddenBy: winner === line ? undefined : winner?.at,
    };
  });
}

/** The upstreams that a gateway uses. `flagged` comes before all lines. Throws, with its place, for a line that is wrong. */
export function readUpstreams(source: Source, flagged: Upstream | undefined): Upstream[] {
  const upstreams = flagged ? [flagged] : [];
  const seen = new Set(upstreams.map(({ prefix }) => prefix));
  for (const [prefix, { value, at }] of upstreamLinesOf(source)) {
    if (prefix !== "" && seen.has(withoutFinalSlash(prefix))) continue;
    seen.add(withoutFinalSlash(prefix));
    try {
      upstreams.push(parseUpstream(prefix, value));
    } catch (error) {
      if (!(error instanceof ShiroError)) throw error;
      // A database has no lines, so the message names the row.
      const [code, row] = at.line ? ["bad-shirorc", ""] : ["bad-upstream", `${prefix}: `];
      const reasons = error.reasons.map(({ message, remedy }) => reason(code, row + message, at, remedy));
      throw new ShiroError("ERR_SHIRO_INPUT", reasons);
    }
  }
  return upstreams;
}

/** The first line for each prefix, under that prefix without its final slash. */
export function byPrefix(lines: Iterable<readonly [string, Declared]>): Map<string, Declared> {
  const winners = new Map<string, Declared>();
  for (const [written, line] of lines) {
    const prefix = withoutFinalSlash(written);
    if (!winners.has(prefix)) winners.set(prefix, line);
  }
  return winners;
}

/** No valid line has a password, but one that was written by hand may. */
export function showAddress(line: string): string {
  return line
    .replace(/^(\w+:\/\/)?.*@/s, "$1********@")
    .replace(/((?:pass|pwd|secret|token|key)\w*=)[^&\s]+/gi, "$1********");
}
