// What the console's server and its processes say to each other.

import type { ReviewOptions } from "../../../review/questions/options.js";
import type { ConsoleState } from "../api.js";
import type { SavedChange } from "../audit.js";
import type { Viewer } from "../gate.js";
import type { Input, Output } from "../input.js";
import type { Level } from "../permissions.js";
import type { SentError } from "../refusals.js";

/** The first message that a process gets. */
export interface Setup {
  readonly config: string;
  readonly options: Omit<ReviewOptions, "onNote" | "onWarnings">;
  /** The secret that revisions are keyed with. */
  readonly key: string;
}

export type ConfigState = Omit<ConsoleState, "viewer" | "noSessions">;

export interface Jobs {
  state(): Promise<ConfigState>;
  revision(): Promise<string>;
  /** Reads the config again whether or not it seems changed, and gives its revision. */
  reopen(): Promise<string>;
  level(user: string): Promise<Level | "unknown">;
  users(input: Input<"users">): Promise<Output<"users">>;
  user(input: Input<"user">): Promise<Output<"user">>;
  roles(input: Input<"roles">): Promise<Output<"roles">>;
  role(input: Input<"role">): Promise<Output<"role">>;
  try(input: Input<"try">): Promise<Output<"try">>;
  rules(input: Input<"rules">, revision: string, viewer: Viewer): Promise<Output<"rules">>;
  order(input: Input<"order">): Promise<Output<"order">>;
  preview(input: Input<"preview">, viewer: Viewer): Promise<Output<"preview">>;
  save(input: Input<"save">, viewer: Viewer): Promise<SavedChange>;
}

export interface Job {
  readonly id: number;
  readonly name: keyof Jobs;
  readonly args: readonly unknown[];
}

export type JobResult = { readonly id: number } & ({ readonly value: unknown } | { readonly error: SentError });
