import { type IncomingMessage, ServerResponse } from "node:http";
import type { Identity } from "../enforcement/identity-reader.js";
import type { LiveSubject, Services } from "../enforcement/live-subject.js";
import type { LoadedConfig } from "../enforcement/loaded-config.js";
import type { HttpGuard } from "../middleware/guard.js";
import { isReply } from "../middleware/guard.js";
import { withoutQuery } from "../middleware/target.js";
import type { Admitted } from "../middleware/visit.js";

type Cause = "session-ended" | "forbidden" | "unavailable";
type Log = (entry: { type: string; path: string; ip: string; user: string | undefined; cause: Cause }) => void;

interface Watched {
  readonly handshake: IncomingMessage;
  readonly subject: LiveSubject;
  /** The roles that the upstream was told of. */
  readonly roles: readonly string[];
  readonly path: string;
  readonly ip: string;
  /** The config and the user's rights under which it was last admitted. */
  judged: { readonly loaded: LoadedConfig; readonly identity: Identity | undefined };
  isBeingChecked: boolean;
  /** The rounds since a check last came to a result. */
  missed: number;
}

const ROUND_MS = 1000;
/** A store that fails for a moment does not close every WebSocket. */
const MOST_MISSED = 5;

/**
 * Closes each open WebSocket once its handshake would no longer be admitted. It polls, because a session can also
 * expire, or be ended by another process.
 */
export class SocketWatch {
  readonly #watched = new Set<Watched>();
  readonly #services: Services;
  readonly #guard: HttpGuard;
  readonly #log: Log;
  readonly #timer = setInterval(() => this.#checkAll(), ROUND_MS).unref();
  readonly #stopListening: () => void;

  constructor(services: Services, guard: HttpGuard, log: Log) {
    this.#services = services;
    this.#guard = guard;
    this.#log = log;
    this.#stopListening = services.events.listen((event) => {
      if (event.type !== "session-end" || event.reason === "expired") return;
      for (const one of this.#watched) if (one.subject.originalPrincipal === event.user) void this.#check(one);
    });
  }

  add(handshake: IncomingMessage, { subject, loaded, url, client: { ip } }: Admitted): void {
    if (handshake.socket.destroyed) return;
    const path = withoutQuery(url);
    const judged = { loaded, identity: subject.identity };
    const one = { handshake, subject, roles: subject.roles, path, ip, judged, isBeingChecked: false, missed: 0 };
    this.#watched.add(one);
    handshake.socket.on("close", () => this.#watched.delete(one));
  }

  stop(): void {
    clearInterval(this.#timer);
    this.#stopListening();
  }

  #checkAll(): void {
    for (const one of this.#watched) {
      if (++one.missed > MOST_MISSED) this.#close(one, "unavailable");
      else void this.#check(one);
    }
  }

  async #check(one: Watched): Promise<void> {
    if (one.isBeingChecked) return;
    one.isBeingChecked = true;
    try {
      const cause = await this.#objectionTo(one);
      if (cause) this.#close(one, cause);
      one.missed = 0;
    } catch {
      // It counts as a missed round.
    }
    one.isBeingChecked = false;
  }

  async #objectionTo(one: Watched): Promise<Cause | undefined> {
    const { handshake, subject } = one;
    const loaded = this.#services.policy.current;
    if (!(await subject.refresh(loaded))) return "session-ended";
    const { identity } = subject;
    if (loaded === one.judged.loaded && identity === one.judged.identity) return undefined;
    const roles = new Set(subject.roles);
    if (!one.roles.every((role) => roles.has(role))) return "forbidden";
    const result = await this.#guard.judge(
      handshake,
      new ServerResponse(handshake),
      handshake.url ?? "",
      undefined,
      subject,
    );
    if (isReply(result)) return "forbidden";
    one.judged = { loaded, identity };
    return undefined;
  }

  #close(one: Watched, cause: Cause): void {
    if (!this.#watched.delete(one)) return;
    one.handshake.socket.destroy();
    this.#log({ type: "websocket-closed", path: one.path, ip: one.ip, user: one.subject.principal, cause });
  }
}
