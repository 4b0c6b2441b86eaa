// A revision has a part for the config, one for `--realm`, and one for the other files that they name.

import { createHmac } from "node:crypto";
import type { Tables } from "../../../sources/database/tables.js";
import { splitKey } from "../../../sources/embedded/names.js";
import { findShirorc } from "../../../sources/shirorc/shirorc.js";

/** It is keyed, because a plain hash of a file would let a reader test guesses at the passwords in it. */
export function tagOf(key: string, ...contents: readonly (Buffer | string)[]): string {
  const hmac = createHmac("sha256", key);
  for (const content of contents) hmac.update(`${content.length} `).update(content);
  return hmac.digest("base64url").slice(0, 16);
}

/** The part for one config, from what it holds and from its `.shirorc`. */
export function partFor(key: string, name: string, content: Buffer | Tables): string {
  const rc = JSON.stringify(findShirorc(splitKey(name).file), (_, value) =>
    value instanceof Map ? [...value] : value,
  );
  return tagOf(key, Buffer.isBuffer(content) ? content : JSON.stringify(content.rows), rc);
}

export function joinParts(config: string, realm: string, others: string): string {
  return [config, realm, others].join(".");
}

export function partOf(revision: string, which: "config" | "realm"): string | undefined {
  return revision.split(".")[which === "config" ? 0 : 1];
}
