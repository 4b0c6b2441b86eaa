import type { Declared } from "../../engine/config/context.js";
import type { Source } from "../../sources/source.js";
import { byPrefix, showAddress, type UpstreamLines, upstreamLinesOf } from "../../sources/upstreams/list.js";
import type { Change } from "./changes.js";

/**
 * Where requests go that went elsewhere before. Two databases are compared by what they hold, because a gateway on another
 * machine may have another `.shirorc`.
 */
export function compareUpstreams(old: Source, now: Source): Change[] {
  const areStored = old.isDatabase && now.isDatabase;
  const linesOf = (source: Source) => byPrefix(areStored ? (source.storedUpstreams ?? []) : upstreamLinesOf(source));
  const [before, after] = [linesOf(old), linesOf(now)];
  return [...new Set([...after.keys(), ...before.keys()])].flatMap((prefix): Change[] => {
    const [was, is] = [before.get(prefix), after.get(prefix)];
    if (was?.value === is?.value) return [];
    const cause = { text: `upstream ${prefix || "/"}`, ...(is ?? was)?.at };
    const message = messageOf(prefix || "/", taker(before, prefix), taker(after, prefix));
    return [{ direction: "changed", kind: "upstream", cause, message, users: [], witness: null }];
  });
}

/** The upstream that gets the requests for a prefix: its own, or else that of the longest prefix above it. */
function taker(lines: UpstreamLines, prefix: string): Declared | undefined {
  return (
    lines.get(prefix) ?? (prefix.includes("/") ? taker(lines, prefix.slice(0, prefix.lastIndexOf("/"))) : undefined)
  );
}

function messageOf(prefix: string, was: Declared | undefined, is: Declared | undefined): string {
  const [from, to] = [was && showAddress(was.value), is && showAddress(is.value)];
  const requests = `requests for ${prefix}, with their users' identities,`;
  if (to === undefined) return `${requests} no longer go to ${from}, but to the gateway's --upstream if it has one`;
  if (from === to) return `${requests} still go to ${to}, by another line`;
  return from === undefined ? `${requests} now go to ${to}` : `${requests} now go to ${to} instead of ${from}`;
}
