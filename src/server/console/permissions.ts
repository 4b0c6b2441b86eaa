// What the users of a realm need in order to use the console.

import { reason } from "../../base/answer.js";
import { ShiroError } from "../../base/errors.js";
import type { Access } from "../../engine/subjects/access.js";
import { explainPermission } from "../../engine/subjects/explain.js";

/** Whoever may write may also read. */
export type Level = "none" | "read" | "write";

const REMEDY = "Ask an administrator for it";

export const MAY_NOT_WRITE = reason(
  "may-not-write",
  "you may look, but changing anything needs the permission console:write",
  undefined,
  REMEDY,
);

/** The most that the user is known to be allowed. */
export function accessLevel(access: Access): Level | "unknown" {
  const [write, read] = ["console:write", "console:read"].map((name) => explainPermission(access, name).verdict);
  if (write === "allow") return "write";
  if (read === "allow") return "read";
  return write === "deny" && read === "deny" ? "none" : "unknown";
}

/** It names the user, for the audit log. */
export class NoAccess extends ShiroError {
  readonly user: string;

  constructor(user: string) {
    const message = "the console needs the permission console:read or console:write";
    super("ERR_SHIRO_UNAUTHORIZED", [reason("may-not-read", message, undefined, REMEDY)]);
    this.user = user;
  }
}
