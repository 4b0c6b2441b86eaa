// The connections of the service account. No user ever binds on one of them.

import { type Reason, reason } from "../../base/answer.js";
import { isUnavailable } from "../../base/errors.js";
import { hasText } from "../../base/java.js";
import type { LoginStep, StepListener } from "../../engine/config/account-server.js";
import type { Connection, Result } from "./connection.js";
import type { Dialer } from "./dialer.js";
import { lacksDomain } from "./names.js";
import { accountRemedy, countsAsGuess, explain, isRefusal, needsEncryption, RESULT } from "./results.js";
import type { DirectorySettings } from "./settings.js";
import { outage, passed } from "./steps.js";
import { Turns } from "./turns.js";

const SIZE = 4;
/** A firewall may drop an idle connection without a word, so an older one is not used again. */
const IDLE_MS = 60_000;
/** Longer than the half hour for which Active Directory usually counts wrong passwords. */
const WRONG_PASSWORD_PAUSE_MS = 31 * 60_000;
const REFUSAL_PAUSE_MS = 60_000;

interface Pooled {
  readonly connection: Connection;
  /** How it was opened. */
  readonly steps: readonly LoginStep[];
  usedAt: number;
}

export class ServicePool {
  readonly #settings: DirectorySettings;
  readonly #dialer: Dialer;
  readonly #turns: Turns;
  readonly #idle: Pooled[] = [];
  #opening: Promise<Pooled> | undefined;
  #refusal: { readonly why: Reason; readonly until: number } | undefined;
  #isClosed = false;

  constructor(settings: DirectorySettings, dialer: Dialer) {
    this.#settings = settings;
    this.#dialer = dialer;
    this.#turns = new Turns(SIZE, settings.connectTimeoutMs + settings.readTimeoutMs);
  }

  /** `work` only reads, so it is run again if the server had dropped an idle connection, as it does when it restarts. */
  use<T>(work: (connection: Connection) => Promise<T>, onStep: StepListener): Promise<T> {
    return this.#turns.take(async () => {
      const idle = this.#takeIdle();
      if (idle) {
        idle.steps.forEach(onStep);
        try {
          return await this.#run(idle, work);
        } catch (error) {
          if (!isUnavailable(error) || idle.connection.hasTimedOut) throw error;
        }
      }
      return this.#run(await this.#openAlone(onStep), work);
    });
  }

  /** Whether the server has refused the account so recently that we do not ask again. */
  get isRefused(): boolean {
    return this.#refusal !== undefined && Date.now() < this.#refusal.until;
  }

  close(): void {
    this.#isClosed = true;
    this.#closeIdle();
  }

  #closeIdle(): void {
    for (const { connection } of this.#idle.splice(0)) connection.close();
  }

  #takeIdle(): Pooled | undefined {
    for (let pooled = this.#idle.pop(); pooled; pooled = this.#idle.pop()) {
      if (pooled.connection.isOpen && Date.now() - pooled.usedAt < IDLE_MS) return pooled;
      pooled.connection.close();
    }
    return undefined;
  }

  async #run<T>(pooled: Pooled, work: (connection: Connection) => Promise<T>): Promise<T> {
    try {
      const result = await work(pooled.connection);
      pooled.usedAt = Date.now();
      return result;
    } catch (error) {
      pooled.connection.close();
      if (pooled.connection.hasTimedOut) this.#dialer.demote(pooled.connection.url);
      throw error;
    } finally {
      this.#idle.push(pooled);
      if (this.#isClosed || !pooled.connection.isOpen) this.#closeIdle();
    }
  }

  /** One at a time, so that a wrong password is sent once and not once for each request that waits. */
  async #openAlone(onStep: StepListener): Promise<Pooled> {
    while (this.#opening) await this.#opening;
    if (this.#refusal && this.isRefused) throw outage(this.#refusal.why);
    this.#opening = this.#open(onStep).finally(() => {
      this.#opening = undefined;
    });
    return this.#opening;
  }

  async #open(onStep: StepListener): Promise<Pooled> {
    const { owner, systemMechanism, systemUsername, systemPassword, connectTimeoutMs } = this.#settings;
    const isAnonymous = systemMechanism.value === "none";
    const name = isAnonymous ? "" : (systemUsername.value ?? "");
    const password = isAnonymous ? "" : (systemPassword.value ?? "");
    if (hasText(name) && !hasText(password)) {
      const message = `the service account ${name} has no password, so Shiro refuses to bind as it`;
      const why = reason("service-bind", message, systemPassword.at, `Set ${owner}.systemPassword`);
      this.#refusal = { why, until: Number.POSITIVE_INFINITY };
      throw outage(why);
    }
    const steps: LoginStep[] = [];
    const record = (step: LoginStep) => {
      steps.push(step);
      onStep(step);
    };
    const connection = await this.#dialer.dial(record);
    const result = await connection.bind("service-bind", name, password, connectTimeoutMs).catch((error) => {
      this.#dialer.demote(connection.url);
      throw error;
    });
    if (result.status !== RESULT.success) {
      connection.close();
      const why = this.#whyRefused(result, name, connection);
      const pause = countsAsGuess(result) ? WRONG_PASSWORD_PAUSE_MS : REFUSAL_PAUSE_MS;
      if (isRefusal(result) || needsEncryption(result)) this.#refusal = { why, until: Date.now() + pause };
      else this.#dialer.demote(connection.url);
      throw outage(why);
    }
    const message = name ? `bound as the service account ${name}` : "bound anonymously, for want of a service account";
    record(passed("service-bind", message, isAnonymous ? systemMechanism.at : systemUsername.at));
    return { connection, steps, usedAt: Date.now() };
  }

  #whyRefused(result: Result, name: string, { url }: Connection): Reason {
    const { owner, systemUsername, systemPassword, suffix } = this.#settings;
    const message = `${url.shown} refused ${name ? `the service account ${name}` : "an anonymous bind"}: ${explain(result)}`;
    if (needsEncryption(result)) return reason("service-bind", message, url.at, "Use ldaps://");
    if (!isRefusal(result)) return reason("service-bind", message, url.at, "Check the server");
    if (name !== "" && lacksDomain(name) && !accountRemedy(result)) {
      const remedy = `Shiro sends this name as it is, which the server may not accept. Write ${owner}.systemUsername as name@domain or as a DN, and check ${owner}.systemPassword`;
      return reason("service-bind", message, systemUsername.at, remedy);
    }
    const isSuffixWrong = suffix !== "" && /[@=\\]/.test(name.slice(0, -suffix.length));
    const remedy = isSuffixWrong
      ? `This version of Shiro appends principalSuffix to it, so write only the short name in ${owner}.systemUsername`
      : (accountRemedy(result) ?? `Check ${owner}.systemUsername and ${owner}.systemPassword`);
    const { at } = countsAsGuess(result) && !isSuffixWrong ? systemPassword : systemUsername;
    return reason("service-bind", message, at, remedy);
  }
}
