import { type Position, positionOf, type Reason, reason } from "../../base/answer.js";
import { showGrant, showRole } from "../../base/secrets.js";
import type { Draft, Holder, Holding } from "./draft.js";
import type { EditTarget } from "./target.js";

/** One entry before and after the edit, written as an INI line without its password. */
export interface Change extends Partial<Position> {
  readonly section: "main" | "users" | "roles" | "urls" | "upstreams";
  readonly before?: string | undefined;
  readonly after?: string | undefined;
}

/** What an edit did. */
export class Report {
  readonly changes: Change[] = [];
  readonly warnings: Reason[] = [];
  /** The users whose accounts it added, changed or removed. */
  readonly users = new Set<string>();
  /** Set by an operation that knows whom it lets log in, where comparing the passwords would mean hashing them again. */
  loginsGained: readonly string[] | undefined;
  readonly #draft: Draft;
  readonly #target: EditTarget;

  constructor(draft: Draft, target: EditTarget) {
    this.#draft = draft;
    this.#target = target;
  }

  get isDryRun(): boolean {
    return this.#target.dryRun;
  }

  /** A command on the same config for a remedy, which is a dry run if this edit is one. */
  command(...words: string[]): string {
    return this.#target.dryRun ? this.trial(...words) : this.#draft.command(...words);
  }

  /** A dry run of a command, for a remedy that may open access. */
  trial(...words: string[]): string {
    return `${this.#draft.command(...words)} --dry-run`;
  }

  warn(...parts: Parameters<typeof reason>): void {
    this.warnings.push(reason(...parts));
  }

  add(section: Change["section"], before: string | undefined, after: string | undefined, at?: Position): void {
    this.changes.push({ section, before, after, ...positionOf(at) });
  }

  added(holder: Holder, name: string): void {
    const now = this.#draft.get(holder, name) as Holding;
    if (holder === "user") this.users.add(name);
    this.add(`${holder}s`, undefined, show(holder, name, now, true), now.at);
  }

  /** Runs a step, and notes what it does to these users or roles. */
  tracking(holder: Holder, names: readonly string[], step: () => void, newPassword = false): void {
    const before = names.map((name) => this.#draft.get(holder, name));
    step();
    for (const [i, name] of names.entries()) {
      const [old, now] = [before[i], this.#draft.get(holder, name)];
      if (holder === "user") this.users.add(name);
      this.add(
        `${holder}s`,
        old && show(holder, name, old, false),
        now && show(holder, name, now, newPassword),
        (now ?? old)?.at,
      );
    }
  }
}

function show(holder: Holder, name: string, { items, marker }: Holding, newPassword: boolean): string {
  const shown = items
    .map((item) => showRole(holder === "role" ? showGrant(name, item) : item))
    .map((item) => (item.includes(",") ? `"${item}"` : item));
  const password = `<${newPassword ? "new " : ""}password${marker ? ", disabled" : ""}>`;
  return `${name} = ${[...(holder === "user" ? [password] : []), ...shown].join(", ")}`;
}
