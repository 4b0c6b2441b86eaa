// The client that every directory realm is built on. Load it with `import()`.

import { Doubt, listed, type OrUnknown, type Position, type Reason, reason } from "../../base/answer.js";
import { isUnavailable } from "../../base/errors.js";
import { utf8 } from "../../base/java.js";
import { getOrCreate } from "../../base/lazy.js";
import type { ServerLogin, StepListener } from "../../engine/config/account-server.js";
import type { Password } from "../../engine/credentials/password.js";
import type { Connection, Result } from "./connection.js";
import { Dialer } from "./dialer.js";
import type { DirectoryEntry } from "./entry.js";
import { ServicePool } from "./pool.js";
import { accountRemedy, accountState, explain, isRefusal, needsEncryption, RESULT, refusalCode } from "./results.js";
import { type Found, type Search, search } from "./search.js";
import type { DirectorySettings } from "./settings.js";
import { failed, outage, passed } from "./steps.js";
import { Turns } from "./turns.js";

const BINDS_AT_ONCE = 16;
const ROOT_ENTRY: Search = {
  base: "",
  isAbsolute: true,
  scope: "base",
  filter: "(objectClass=*)",
  attributes: ["1.1"],
};

/** The binds that were refused in each login. A second realm that sent the same one would count it twice towards a lockout. */
const refusals = new WeakMap<Password, Map<string, Result>>();

export type Searcher = (query: Search, onStep?: StepListener) => Promise<OrUnknown<Found>>;

export interface UserBind {
  /** As it is sent: a full DN, or another name that the server takes. */
  readonly name: string;
  readonly password: Password;
  /** The line that decides the name. */
  readonly at: Position | undefined;
  /** Runs after a successful bind, to search as the user. */
  whileBound?(search: Searcher): Promise<void>;
}

/** Every method rejects with `ERR_SHIRO_UNAVAILABLE` in an outage, after reporting the step that failed. */
export class Directory {
  readonly settings: DirectorySettings;
  readonly #dialer: Dialer;
  readonly #pool: ServicePool;
  readonly #binds: Turns;
  readonly #told = new WeakMap<StepListener, Set<string>>();

  constructor(settings: DirectorySettings) {
    this.settings = settings;
    this.#dialer = new Dialer(settings);
    this.#pool = new ServicePool(settings, this.#dialer);
    this.#binds = new Turns(BINDS_AT_ONCE, settings.connectTimeoutMs + settings.readTimeoutMs);
  }

  get hasServiceAccount(): boolean {
    return this.settings.systemMechanism.value === "simple" && Boolean(this.settings.systemUsername.value);
  }

  get isServiceAccountRefused(): boolean {
    return this.#pool.isRefused;
  }

  /** Sends the password once, on a connection of its own. An empty one is refused without being sent. */
  async bind(user: UserBind, onStep?: StepListener): Promise<ServerLogin> {
    const login = await this.#reportingOutage(onStep, async (): Promise<ServerLogin> => {
      if (user.password.reveal() === "") return { verdict: "deny", reasons: [this.#emptyPassword(user)] };
      return this.#binds.take(() => this.#bind(user, onStep));
    });
    if (login.verdict !== "allow") for (const why of login.reasons) onStep?.(failed({ ...why, code: "user-bind" }));
    return login;
  }

  /** Searches as the service account. */
  search(query: Search, onStep?: StepListener): Promise<OrUnknown<Found>> {
    return this.#reportingOutage(onStep, () =>
      this.#pool.use((connection) => this.#search(connection, query, onStep), this.#withoutRepeats(onStep)),
    );
  }

  /** A search that the application does not send, to explain a result. It finds nothing if it fails in any way. */
  async peek(query: Search): Promise<readonly DirectoryEntry[]> {
    try {
      const found = await this.search(query);
      return found instanceof Doubt ? [] : found.entries;
    } catch (error) {
      if (isUnavailable(error)) return [];
      throw error;
    }
  }

  /** Makes one round trip. Any answer to an anonymous bind will do, unless the service account has to work too. */
  async ping(needsServiceAccount: boolean): Promise<void> {
    if (needsServiceAccount) return void (await this.search(ROOT_ENTRY));
    const connection = await this.#dialer.dial(() => {});
    await connection.bind("connection", "", "", this.settings.connectTimeoutMs).finally(() => connection.close());
  }

  async close(): Promise<void> {
    this.#pool.close();
  }

  async #bind(user: UserBind, onStep: StepListener | undefined): Promise<ServerLogin> {
    const { mechanism, connectTimeoutMs } = this.settings;
    const isAnonymous = mechanism.value === "none";
    const [name, password] = isAnonymous ? ["", ""] : [utf8(user.name).toString(), user.password.reveal()];
    const connection = await this.#dialer.dial(this.#withoutRepeats(onStep));
    try {
      const refused = getOrCreate(refusals, user.password, () => new Map<string, Result>());
      const key = `${connection.url.host.toLowerCase()}:${connection.url.port} ${name}`;
      const result = refused.get(key) ?? (await connection.bind("user-bind", name, password, connectTimeoutMs));
      if (isRefusal(result)) refused.set(key, result);
      if (result.status !== RESULT.success) return this.#refused(result, user, connection);
      if (name === "" && !isAnonymous) {
        const message =
          "the server takes a bind without a name for an anonymous one, so Shiro would let anyone in this way";
        return { verdict: "unknown", reasons: [reason("user-bind", message, user.at, "Give a user's name")] };
      }
      const [message, at] = isAnonymous
        ? ["the mechanism is none, so Shiro binds anonymously and accepts any name and password", mechanism.at]
        : [`the directory accepted the password of ${name}`, user.at];
      onStep?.(passed("user-bind", message, at));
      await user.whileBound?.((query, listener) => this.#search(connection, query, listener));
      return { verdict: "allow", reasons: [reason("user-bind", message, at)] };
    } catch (error) {
      if (isUnavailable(error)) this.#dialer.demote(connection.url);
      throw error;
    } finally {
      connection.close();
    }
  }

  #refused(result: Result, { name, at }: UserBind, { url }: Connection): ServerLogin {
    const { mechanism } = this.settings;
    const isAnonymous = mechanism.value === "none";
    const message = `the directory refused ${isAnonymous ? "an anonymous bind" : name}: ${explain(result)}`;
    if (result.status === RESULT.referral) {
      const remedy = "We send a password to no other server. Name the one that holds this account in the URL";
      return { verdict: "unknown", reasons: [reason("user-bind", message, url.at, remedy)] };
    }
    // These fail every login, and say nothing about this user's password.
    if (needsEncryption(result)) throw outage(reason("user-bind", message, url.at, "Use ldaps://"));
    if (!isRefusal(result)) throw outage(reason("user-bind", message, url.at, "Check the server"));
    if (isAnonymous) throw outage(reason("user-bind", message, mechanism.at, "Set the mechanism to simple"));
    const remedy =
      result.status === RESULT.invalidDn
        ? "The realm must send this server a whole DN, such as uid=kim,ou=people,dc=example,dc=com"
        : accountRemedy(result);
    const why = reason(refusalCode(result), message, at, remedy);
    return { verdict: "deny", reasons: [why], accountState: accountState(result) };
  }

  #emptyPassword({ at }: UserBind): Reason {
    const { mechanism } = this.settings;
    if (mechanism.value === "simple")
      return reason(
        "empty-password",
        "the password is empty, which a directory may take for an anonymous bind, so it is not sent",
        at,
      );
    const message = "we let no empty password in, but Shiro does: with this mechanism it checks no password";
    return reason("empty-password", message, mechanism.at, "Set the mechanism to simple");
  }

  async #search(connection: Connection, query: Search, onStep: StepListener | undefined): Promise<OrUnknown<Found>> {
    const found = await search(connection, query, this.settings);
    if (found instanceof Doubt) onStep?.(failed({ ...found.reason, code: "search" }));
    else if (onStep) {
      const names =
        listed(
          found.entries.map(({ dn }) => `"${dn}"`),
          3,
        ) || "nothing";
      const message = `searched ${found.base || "the root"} for ${query.filter} and found ${names}`;
      onStep(passed("search", message, query.filterAt ?? query.baseAt));
    }
    return found;
  }

  async #reportingOutage<T>(onStep: StepListener | undefined, work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      const last = isUnavailable(error) ? error.reasons.at(-1) : undefined;
      if (last) onStep?.(failed(last));
      throw error;
    }
  }

  /** A login opens several connections to one server, and tells of the first. */
  #withoutRepeats(onStep: StepListener | undefined): StepListener {
    if (!onStep) return () => {};
    const told = getOrCreate(this.#told, onStep, () => new Set<string>());
    return (step) => {
      if (told.has(step.message)) return;
      told.add(step.message);
      onStep(step);
    };
  }
}
