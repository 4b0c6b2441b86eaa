import { where } from "../../base/answer.js";
import { badArgument } from "../../base/errors.js";
import { didYouMean } from "../../base/suggest.js";
import type { Declared } from "../../engine/config/context.js";
import { byPrefix, showAddress, upstreamLinesOf } from "../../sources/upstreams/list.js";
import { parseUpstream, withoutFinalSlash } from "../../sources/upstreams/parse.js";
import type { Draft } from "./draft.js";
import type { Report } from "./report.js";

/** Segments as a request's path has them, without the characters that mean something in `.shirorc`. */
const PREFIX = /^(\/(?!\.\.?(\/|$))[\w.~%!$&()+,:@-]+)*$/;

/** Adds the upstream of a prefix, or replaces it. `address` is written as under [upstreams]. */
export function setUpstream(draft: Draft, report: Report, prefix: string, address: string): void {
  const line = address.trim().replace(/\s+/g, " ");
  const plain = parseUpstream(prefix, line).prefix;
  if (!PREFIX.test(plain))
    throw badArgument(
      "an upstream's prefix is whole segments of a path, as a browser sends them",
      "Write one such as /api/v2, with any space or letter outside ASCII percent-encoded",
    );
  if (/[^ -~]|[;#"'\\]/.test(line))
    throw badArgument("an address has no quote, backslash, # or ;, and only ASCII letters", "Remove that character");
  const [[written, old] = [plain || "/"]] = spellingsOf(draft, plain);
  if (old?.value === line) return;
  draft.upstreams.set(written, line);
  report.add("upstreams", old && show(written, old), `${written} = ${line}`, draft.upstreams.lines().get(written)?.at);
  warnOfPlace(draft, report, written);
  warnIfUnused(draft, report, written);
}

export function removeUpstream(draft: Draft, report: Report, prefix: string): void {
  const spellings = prefix === "" ? [] : spellingsOf(draft, withoutFinalSlash(prefix));
  if (spellings.length === 0) {
    const elsewhere = prefix === "" ? undefined : declaredInShirorc(draft, prefix);
    if (elsewhere)
      throw badArgument(`the upstream for ${prefix} is set at ${where(elsewhere.at)}`, "Remove that line by hand");
    const remedy = didYouMean(prefix, draft.upstreams.lines(), `See ${draft.command("upstream", "list")}`);
    throw badArgument(`there is no upstream for ${prefix}`, remedy);
  }
  for (const [written, old] of spellings) {
    draft.upstreams.remove(written);
    report.add("upstreams", show(written, old), undefined, old.at);
  }
  warnOfPlace(draft, report, prefix);
}

/** The lines for one prefix, which may differ in their final slash. The gateway uses the first. */
function spellingsOf(draft: Draft, plain: string): [written: string, line: Declared][] {
  return [...draft.upstreams.lines()].filter(([written]) => withoutFinalSlash(written) === plain);
}

function show(prefix: string, { value }: Declared): string {
  return `${prefix} = ${showAddress(value)}`;
}

function declaredInShirorc(draft: Draft, prefix: string): Declared | undefined {
  return byPrefix(upstreamLinesOf({ rc: draft.upstreams.rc() })).get(withoutFinalSlash(prefix));
}

function warnOfPlace(draft: Draft, report: Report, prefix: string): void {
  const { sharedFile } = draft.upstreams;
  if (sharedFile !== undefined && !report.warnings.some(({ code }) => code === "shared-shirorc"))
    report.warn(
      "shared-shirorc",
      "this .shirorc is in a folder above the config, so the change applies to every config that uses it",
      { file: sharedFile },
      "To keep the config's upstreams apart, first put a copy of that file beside it",
    );
  const [winner, own] = [declaredInShirorc(draft, prefix), draft.upstreams.lines().get(prefix)];
  if (winner && where(winner.at) !== where(own?.at))
    report.warn(
      "overridden-upstream",
      `a gateway that reads this line goes on sending ${prefix} to ${showAddress(winner.value)}`,
      winner.at,
      "Remove the line",
    );
}

function warnIfUnused(draft: Draft, report: Report, prefix: string): void {
  const forwardAuth = draft.upstreams.rc().serve.get("forward-auth");
  if (forwardAuth?.value === "true")
    report.warn(
      "unused-upstream",
      `a gateway with forward-auth forwards nothing, so it cannot use the upstream for ${prefix}`,
      forwardAuth.at,
      "Remove forward-auth, or the upstream",
    );
}
