import { randomBytes } from "node:crypto";
import { Doubt, type OrUnknown } from "../../base/answer.js";
import { known, ShiroError } from "../../base/errors.js";
import type { ReviewOptions } from "../../review/questions/options.js";
import { listSessions, revokeSessions, unlockUser } from "../enforcement/session-admin.js";
import type { SessionStore } from "../session-stores/store.js";
import type { Calls, ConsoleState } from "./api.js";
import type { AuditLog } from "./audit.js";
import { ConfigProcess } from "./config-process.js";
import { withoutSecrets } from "./discretion.js";
import type { Viewer } from "./gate.js";
import type { Input, Output } from "./input.js";
import { MAY_NOT_WRITE, NoAccess } from "./permissions.js";
import { outdated } from "./refusals.js";

export interface AnswererOptions {
  readonly config: string;
  readonly options: ReviewOptions;
  /** Where sessions and locks are kept, or why they are out of reach. The caller closes it. */
  readonly store: OrUnknown<SessionStore>;
  readonly log: AuditLog;
}

type Answered = Exclude<keyof Calls, "login" | "logout">;
type Handlers = { readonly [Name in Answered]: (input: Input<Name>, viewer: Viewer) => Promise<Output<Name>> };

const WRITING: readonly Answered[] = ["order", "preview", "save", "revoke", "unlock"];

/** Answers the calls of a viewer who has been let in, and writes what they change to the audit log. */
export class Answerer {
  readonly #options: AnswererOptions;
  /** Two processes, so that a search does not wait for a preview. */
  readonly #reader: ConfigProcess;
  readonly #editor: ConfigProcess;
  readonly #saves = new Set<Promise<unknown>>();

  private constructor(options: AnswererOptions) {
    const { onNote: _, onWarnings: __, ...plain } = options.options;
    const setup = { config: options.config, options: plain, key: randomBytes(32).toString("hex") };
    this.#options = options;
    this.#reader = new ConfigProcess(setup);
    this.#editor = new ConfigProcess(setup);
  }

  /** Rejects if the config cannot be read. */
  static async start(options: AnswererOptions): Promise<Answerer> {
    const answerer = new Answerer(options);
    try {
      await answerer.#reader.run("state");
      return answerer;
    } catch (error) {
      await answerer.close();
      throw error;
    }
  }

  async answer<Name extends Answered>(name: Name, input: Input<Name>, sender: Viewer): Promise<Output<Name>> {
    const viewer = await this.#asOfNow(sender);
    if (viewer.level === "none") throw new NoAccess(viewer.author);
    if (WRITING.includes(name) && viewer.level !== "write")
      throw new ShiroError("ERR_SHIRO_UNAUTHORIZED", [MAY_NOT_WRITE]);
    return this.#handlers[name](input, viewer);
  }

  /** A save that has begun is finished and logged first. */
  async close(): Promise<void> {
    while (this.#saves.size > 0) await Promise.allSettled(this.#saves);
    await Promise.all([this.#reader.close(), this.#editor.close()]);
  }

  readonly #handlers: Handlers = {
    state: (_, viewer) => this.#state(viewer),
    users: (input) => this.#reader.run("users", input),
    user: (input) => this.#reader.run("user", input),
    roles: (input) => this.#reader.run("roles", input),
    role: (input) => this.#reader.run("role", input),
    try: (input) => this.#reader.run("try", input),
    rules: async (input, viewer) => this.#editor.run("rules", input, await this.#reader.run("revision"), viewer),
    // The editor may still be checking the last draft.
    order: (input) => this.#reader.run("order", input),
    sessions: async ({ user }) => ({ sessions: await listSessions(this.#store, user) }),
    revoke: async ({ user, id }, { author, ip }) => {
      const sessions = (await revokeSessions(this.#store, user, id === undefined ? [] : [id])).map((one) => one.id);
      this.#options.log({ type: "console-revoke", author, ip, user, sessions });
      return { revoked: sessions.length };
    },
    unlock: async ({ user }, { author, ip }) => {
      const unlocked = await unlockUser(this.#store, user);
      this.#options.log({ type: "console-unlock", author, ip, user, unlocked });
      return { unlocked };
    },
    preview: async (proposal, viewer) => {
      await this.#requireEditable(proposal.revision);
      return this.#editor.run("preview", proposal, viewer);
    },
    save: (proposal, viewer) => {
      const saving = this.#save(proposal, viewer).finally(() => this.#saves.delete(saving));
      this.#saves.add(saving);
      return saving;
    },
  };

  get #store(): SessionStore {
    return known(this.#options.store);
  }

  /** A gateway takes up to a second to notice an edit, in which someone who has just lost a permission could take it back. */
  async #asOfNow(viewer: Viewer): Promise<Viewer> {
    if (viewer.user === null || viewer.level === "none") return viewer;
    const saved = await this.#reader.run("level", viewer.user).catch(() => "unknown");
    return saved === "none" || saved === "read" ? { ...viewer, level: saved } : viewer;
  }

  async #state({ user, level }: Viewer): Promise<ConsoleState> {
    const state = await this.#reader.run("state");
    const readOnly = level === "write" ? state.readOnly : MAY_NOT_WRITE;
    const { store } = this.#options;
    return { ...state, viewer: user, readOnly, noSessions: store instanceof Doubt ? store.reason : null };
  }

  /** This only saves work. The check that counts is made under the edit's lock. */
  async #requireEditable(revision: string): Promise<void> {
    const state = await this.#reader.run("state");
    if (state.readOnly) throw new ShiroError("ERR_SHIRO_UNAUTHORIZED", [state.readOnly]);
    if (state.revision !== revision) throw outdated();
  }

  async #save(proposal: Input<"save">, viewer: Viewer): Promise<Output<"save">> {
    await this.#requireEditable(proposal.revision);
    const change = await this.#editor.run("save", proposal, viewer);
    if (change.changes.length > 0) {
      const discreet: typeof change = JSON.parse(JSON.stringify(change, withoutSecrets));
      this.#options.log({ type: "console-change", author: viewer.author, ip: viewer.ip, ...discreet });
    }
    // The change is saved, so a config that cannot be read back just now must not make it seem refused.
    return { revision: await this.#reader.run("reopen").catch(() => "") };
  }
}
