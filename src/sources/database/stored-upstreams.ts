// A database keeps upstreams in `settings`, under an owner that is no application. Releases that know nothing of upstreams
// read and write only an application's own rows, so they leave these alone and the format stays the same.

import type { Declared } from "../../engine/config/context.js";
import type { Cell } from "./schema.js";

export const UPSTREAMS_SECTION = "upstreams";
const OWNER_PREFIX = "upstreams:";

/** What the column `application` holds in the rows of an application's upstreams. */
export function upstreamsOwner(application: string): string {
  return OWNER_PREFIX + application;
}

/** The application whose upstream a row of `settings` holds, if it holds one. */
export function applicationOfUpstream([owner, , section]: readonly Cell[]): string | undefined {
  const holdsOne = section === UPSTREAMS_SECTION && `${owner}`.startsWith(OWNER_PREFIX);
  return holdsOne ? `${owner}`.slice(OWNER_PREFIX.length) : undefined;
}

export function upstreamsOfRows(
  settings: readonly (readonly Cell[])[],
  file: string,
  application: string,
): Map<string, Declared> {
  const rows = settings.filter((row) => applicationOfUpstream(row) === application);
  return new Map(rows.map(([, , , prefix, line]) => [`${prefix}`, { value: `${line}`, at: { file } }]));
}
