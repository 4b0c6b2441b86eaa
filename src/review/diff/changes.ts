import type { Position, Reason, Verdict } from "../../base/answer.js";
import { Budget } from "../../base/budget.js";
import { once } from "../../base/lazy.js";
import type { IniDocument } from "../../engine/ini/document.js";
import type { Engine } from "../../engine/subjects/engine.js";
import { listedUsers } from "../../engine/subjects/inventory.js";
import { HolderIndex } from "../proof/holder-index.js";
import { Roster } from "../proof/roster.js";
import { unseenRealmWiring } from "./unseen.js";

export type Direction = "widened" | "narrowed" | "changed";

/** A `batch` question. */
export interface Witness {
  readonly user?: string | undefined;
  readonly remembered?: true | undefined;
  readonly roles?: readonly string[];
  readonly permissions?: readonly string[];
  readonly url?: string;
  readonly method?: string | undefined;
  readonly ip?: string | undefined;
  readonly headers?: Readonly<Record<string, string>> | undefined;
  readonly role?: string;
  readonly permission?: string;
  readonly password?: string;
}

/** A line, or something that stands for one. */
export interface Cause extends Partial<Position> {
  readonly text: string;
}

export interface Change {
  readonly direction: Direction;
  readonly kind: "request" | "role" | "permission" | "account" | "login" | "start";
  readonly cause: Cause;
  readonly message: string;
  /** Those whom it concerns, by name. */
  readonly users: readonly string[];
  /** Its verdict flips. Null for `changed`. */
  readonly witness: Witness | null;
}

/** One of the two configs. */
export interface Side {
  readonly engine: Engine;
  readonly document: IniDocument;
}

/** What the parts of a comparison share, and what they have found. */
export class Comparison {
  readonly before: Side;
  readonly after: Side;
  /** The users of both. */
  readonly roster: Roster;
  readonly budget = new Budget();
  readonly changes: Change[] = [];
  readonly #unknown = new Map<string, Reason>();

  constructor(before: Side, after: Side) {
    this.before = before;
    this.after = after;
    this.roster = new Roster([...listedUsers(after.engine), ...listedUsers(before.engine)]);
  }

  readonly holderIndexes = once(
    () =>
      [
        HolderIndex.ofUsers(this.before.engine, this.roster),
        HolderIndex.ofUsers(this.after.engine, this.roster),
      ] as const,
  );

  /** Whether the realms that we cannot see into are wired alike, and so may be taken to answer alike. */
  readonly sameUnseenRealms = once(
    () => this.chainsOnly || unseenRealmWiring(this.before) === unseenRealmWiring(this.after),
  );

  /** Whether a Spring source is compared with another, or with a file that has no accounts either. */
  get chainsOnly(): boolean {
    const engines = [this.before.engine, this.after.engine];
    return (
      engines.some(({ config }) => config.accountless) &&
      engines.every(({ config, activeRealms }) => config.accountless || activeRealms.length === 0)
    );
  }

  get unknown(): Reason[] {
    return [...this.#unknown.values()];
  }

  /** `what` could not be compared, because of `cause`. */
  doubt(what: string, cause: Reason): void {
    const message = `cannot compare ${what}: ${cause.message}`;
    this.#unknown.set(message, { ...cause, message });
  }
}

export function directionOf(before: Verdict, after: Verdict): Direction {
  return after === "allow" && before !== "allow"
    ? "widened"
    : before === "allow" && after !== "allow"
      ? "narrowed"
      : "changed";
}
