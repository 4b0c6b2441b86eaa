// The salt that `verify` needs for a bare digest, which does not hold its own.

import { Doubt } from "../../../base/answer.js";
import { badArgument, failure } from "../../../base/errors.js";
import { utf8 } from "../../../base/java.js";
import type { Destination } from "./destination.js";
import { chosenSalt, type DigestOptions } from "./scheme-options.js";

export interface VerifyOptions extends DigestOptions {
  readonly user?: string;
  readonly recipe?: string;
  readonly guess?: boolean;
}

function saltStyleOf(destination: Destination | undefined) {
  const realm = destination?.realm;
  const isDigest = !(realm?.matcher instanceof Doubt) && realm?.matcher?.kind === "digest";
  return realm && "saltStyle" in realm && isDigest ? realm.saltStyle : "NO_SALT";
}

export function missingSalt(message: string, remedy: string): Error {
  return failure("ERR_SHIRO_UNKNOWN", "unknown-salt", message, undefined, remedy);
}

/** The salt of the options, or else the user's name if the realm salts with that. */
export function saltFor(options: VerifyOptions, destination: Destination | undefined): Buffer | undefined {
  const given = chosenSalt(options);
  if (given) return given;
  if (options.user !== undefined && (!destination?.realm || destination.realm.matcher instanceof Doubt))
    throw badArgument("--user needs a config whose matcher we know", "If the name is the salt, pass it with --salt");
  if (saltStyleOf(destination) !== "EXTERNAL") return undefined;
  if (options.user === undefined)
    throw missingSalt("the realm salts each password with the user's name", "Name the user with --user");
  return utf8(options.user);
}

/** Throws if a password that was checked without a salt may have failed only for that reason. */
export function checkUnsaltedFailure(destination: Destination | undefined): void {
  const remedy = "Pass the salt with --salt or --salt-base64. If there is none, pass --salt ''";
  if (saltStyleOf(destination) === "COLUMN") throw missingSalt("the realm stores a salt with each account", remedy);
  if (destination?.mayAddSalt) throw missingSalt("the password does not match without a salt", remedy);
}
