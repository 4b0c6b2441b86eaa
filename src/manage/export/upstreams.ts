// An export is a copy of the config. Upstreams in `.shirorc` are not part of that, and a shiro.ini cannot hold any.

import { type Reason, reason } from "../../base/answer.js";
import type { Cell } from "../../sources/database/schema.js";
import { DEFAULT_APPLICATION } from "../../sources/database/schema.js";
import { UPSTREAMS_SECTION, upstreamsOwner } from "../../sources/database/stored-upstreams.js";
import { showAddress, type UpstreamLines } from "../../sources/upstreams/list.js";

export function upstreamRows(stored: UpstreamLines): Cell[][] {
  const owner = upstreamsOwner(DEFAULT_APPLICATION);
  return [...stored].map(([prefix, { value }], i) => [owner, i + 1, UPSTREAMS_SECTION, prefix, value]);
}

export function leftInShirorc(declared: UpstreamLines): Reason[] {
  const [first] = declared.values();
  if (!first) return [];
  const message = "not carried over: [upstreams], which apply only to a config that uses this .shirorc";
  return [reason("not-carried-over", message, first.at, "To keep them in a database, move each with upstream set")];
}

export function leftInDatabase(stored: UpstreamLines): Reason[] {
  return [...stored].map(([prefix, { value, at }]) =>
    reason(
      "not-carried-over",
      `not carried over: the upstream for ${prefix}, as a shiro.ini has no place for it`,
      at,
      `Under [upstreams] in .shirorc, write ${prefix} = ${showAddress(value)}`,
    ),
  );
}
