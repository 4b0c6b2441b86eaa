import type { Reason } from "../../base/answer.js";
import { Budget } from "../../base/budget.js";
import { once } from "../../base/lazy.js";
import { listedUsers } from "../../engine/subjects/inventory.js";
import { HolderIndex } from "../proof/holder-index.js";
import { Roster } from "../proof/roster.js";
import type { Change } from "./changes.js";
import type { Side } from "./side.js";
import { unseenRealmWiring } from "./unseen.js";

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

  /** Whether the realms that we cannot see into have the same configuration, and so are assumed unchanged. */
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
