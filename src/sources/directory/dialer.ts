import type { SecureContext } from "node:tls";
import type { Reason } from "../../base/answer.js";
import { isUnavailable } from "../../base/errors.js";
import { once } from "../../base/lazy.js";
import type { LoginStep, StepListener } from "../../engine/config/account-server.js";
import { Connection } from "./connection.js";
import type { DirectorySettings } from "./settings.js";
import { openSocket, trusting } from "./socket.js";
import { outage } from "./steps.js";
import type { DirectoryUrl } from "./urls.js";

/** For this long, a server that failed is tried after the others. */
const DEMOTION_MS = 30_000;

/** Connects to the first server that can be reached. No password has been sent by then, so none is ever sent twice. */
export class Dialer {
  readonly #settings: DirectorySettings;
  readonly #trust: () => SecureContext;
  readonly #failedAt = new Map<DirectoryUrl, number>();

  constructor(settings: DirectorySettings) {
    this.#settings = settings;
    this.#trust = once(() => trusting(settings.readAuthority()));
  }

  async dial(onStep: StepListener): Promise<Connection> {
    const { urls, connectTimeoutMs } = this.#settings;
    const since = Date.now() - DEMOTION_MS;
    const lastFailure = (url: DirectoryUrl) => Math.max(this.#failedAt.get(url) ?? 0, since);
    const ordered = urls.toSorted((a, b) => lastFailure(a) - lastFailure(b));
    const problems: Reason[] = [];
    const asNote = (problem: Reason): LoginStep => ({ ...problem, outcome: "note" });
    for (const url of ordered) {
      try {
        const trust = url.usesTls ? this.#trust() : undefined;
        return new Connection(url, await openSocket(url, connectTimeoutMs, trust, onStep));
      } catch (error) {
        if (!isUnavailable(error)) throw error;
        this.demote(url);
        problems.push(...error.reasons);
        if (url !== ordered.at(-1)) error.reasons.map(asNote).forEach(onStep);
      }
    }
    throw outage(...problems);
  }

  demote(url: DirectoryUrl): void {
    this.#failedAt.set(url, Date.now());
  }
}
