import type { Edit, Preview } from "./api.js";

interface ByAuthor {
  /** The realm's user, or for `console` the operating system's. */
  readonly author: string;
  readonly ip?: string | undefined;
}

/** What a save did. It holds no password. */
export interface SavedChange {
  readonly config: string;
  readonly application?: string | undefined;
  readonly edits: readonly Edit["do"][];
  readonly changes: Preview["changes"]["items"];
  /** How many users gain or lose, and how many of `diff`'s changes say so. A change may concern only anonymous visitors. */
  readonly gains: { readonly users: number; readonly changes: number };
  readonly losses: { readonly users: number; readonly changes: number };
  /** How many things could not be compared. */
  readonly unknown: number;
}

/** A line of the audit log. */
export type ConsoleEvent =
  | ({ readonly type: "console-change" } & ByAuthor & SavedChange)
  | ({ readonly type: "console-revoke"; readonly user: string; readonly sessions: readonly string[] } & ByAuthor)
  | ({ readonly type: "console-unlock"; readonly user: string; readonly unlocked: boolean } & ByAuthor)
  | ({ readonly type: "console-login" | "console-logout" } & ByAuthor)
  | ({
      readonly type: "console-refusal";
      readonly reason: string;
      readonly call?: string | undefined;
    } & Partial<ByAuthor>);

export type AuditLog = (event: ConsoleEvent) => void;
