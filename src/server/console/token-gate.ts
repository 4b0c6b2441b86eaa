import { hash, randomBytes, timingSafeEqual } from "node:crypto";
import { userInfo } from "node:os";
import { failure } from "../../base/errors.js";
import type { Gate } from "./gate.js";
import { refusal } from "./refusals.js";

/** Lets in whoever knows the random token in the console's address, with the rights of the user who started it. */
export function tokenGate(): Gate {
  const token = randomBytes(32).toString("base64url");
  const digest = (text: string) => hash("sha256", text, "buffer");
  const viewer = { author: systemUser(), user: null, level: "write" } as const;
  return {
    hosts: { names: [], takesAddresses: false },
    base: `/${token}/`,
    addressOf: () => undefined,
    checkPath(path) {
      if (!path.startsWith("/") || !timingSafeEqual(digest(path.split("/")[1] ?? ""), digest(token)))
        throw failure(
          "ERR_SHIRO_UNAUTHENTICATED",
          "bad-token",
          "this address lacks the console's token",
          undefined,
          "Open the one that shiro-cli console printed",
        );
    },
    viewerOf: async () => viewer,
    logIn: () => Promise.reject(refusal("not-found", "this console has no login")),
    logOut: async () => undefined,
  };
}

function systemUser(): string {
  try {
    return userInfo().username;
  } catch {
    // In a container, the user's number may have no name.
    return `uid ${process.getuid?.()}`;
  }
}
