import type { IncomingMessage } from "node:http";
import type { Input, Output } from "./input.js";
import type { Hosts } from "./requests.js";

/** What the users of a realm need. Whoever may write may also read. */
export const PERMISSIONS = { read: "console:read", write: "console:write" } as const;

/** Whoever sends a call. */
export interface Viewer {
  /** For the audit log. */
  readonly author: string;
  /** Their name in the realm, if that is what lets them in. */
  readonly user: string | null;
  readonly mayWrite: boolean;
  readonly ip?: string | undefined;
}

/** Decides who gets into the console. */
export interface Gate {
  readonly hosts: Hosts;
  /** The path of the page, which ends in a slash. */
  readonly base: string;
  /** Throws unless the request may know of the console at all. */
  checkPath(path: string): void;
  /** Rejects unless the sender may at least read. */
  viewerOf(request: IncomingMessage): Promise<Viewer>;
  logIn(input: Input<"login">, request: IncomingMessage): Promise<Output<"login">>;
  logOut(request: IncomingMessage): Promise<void>;
}
