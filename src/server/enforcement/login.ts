import { ifKnown, type Reason } from "../../base/answer.js";
import { known, ShiroError } from "../../base/errors.js";
import type { RealmConfig } from "../../engine/config/model.js";
import type { Attempt, Token } from "../../engine/realms/realm.js";
import { authenticate } from "../../engine/subjects/authenticate.js";
import { whenUnlocked } from "../../sources/database/locks.js";
import { foldedName, type Spelling, spellingOn } from "./counted-names.js";
import { type Findings, type IdentityReader, isAccount } from "./identity-reader.js";
import type { LoadedConfig } from "./loaded-config.js";
import type { Authenticated, Claim } from "./login-results.js";
import type { ServerAttempt } from "./user-on-server.js";

interface Read {
  readonly findings: Findings;
  readonly summary: ReturnType<IdentityReader["summaryOf"]>;
  readonly spellings: ReadonlyMap<RealmConfig, Spelling>;
}

/** One try at logging in against the realms of a config. It knows nothing of the retry limits. */
export class Login {
  readonly #loaded: LoadedConfig;
  readonly #user: string | undefined;
  readonly #attempts = new Map<RealmConfig, ServerAttempt>();
  #read: Read | undefined;

  constructor(loaded: LoadedConfig, user: string | undefined) {
    this.#loaded = loaded;
    this.#user = user;
  }

  /** Looks the name up, and sends no password. It leaves nothing in the cache, because anyone may try any name. */
  async claim(): Promise<Claim> {
    const user = this.#user;
    if (user === undefined) return { counts: [], mayExist: false, loggedName: undefined };
    this.#read ??= await this.#lookUp(user);
    const { findings, summary, spellings } = this.#read;
    const possible = findings.onServers.filter((one) => one.mayAccept && spellings.has(one.server.config));
    const servers = possible.length > 0 ? possible.map(({ server }) => server.config) : [...spellings.keys()];
    const counts = servers.map((realm) => this.#countOf(realm));
    counts.push(...[...spellings.values()].flatMap(({ bareName }) => bareName ?? []));
    if (counts.length === 0 || summary.isLocal || findings.custom.length > 0) counts.push(this.#localCount(user));
    const holder = findings.onServers.find(({ account }) => ifKnown(account))?.server.config;
    const name = (holder && !summary.isLocal && spellings.get(holder)?.name) || user;
    return {
      counts: [...new Set(counts)].sort(),
      mayExist: summary.mayExist,
      loggedName: summary.isCertainlyAccount ? name : undefined,
    };
  }

  /** Resolves to undefined if the login is refused, and rejects if a server leaves its verdict unknown. */
  async check(token: Token): Promise<Authenticated | undefined> {
    const { engine, servers, identities, reader } = this.#loaded;
    await this.claim();
    const configs = known(engine.config.authenticating);
    const authenticating = known(engine.authenticating).map((usual, index) => ({
      ...usual,
      authenticate: async () => {
        const config = configs[index] as RealmConfig;
        const attempt = await (this.#onServer(config, token) ?? usual.authenticate(token));
        this.#attempts.set(config, attempt);
        return attempt;
      },
    }));
    const {
      verdict,
      reasons,
      principal = this.#user ?? "",
    } = await authenticate({ config: engine.config, authenticating }, token);
    if (verdict === "unknown" && servers.length > 0) throw new ShiroError("ERR_SHIRO_UNKNOWN", this.#doubts(reasons));
    if (verdict !== "allow") return undefined;

    const read = this.#read;
    const [accepting] = this.#realmsThat("allow");
    const { name = principal, ignoresCase = false } = (accepting && read?.spellings.get(accepting)) ?? {};
    const findings = read?.findings.user === principal ? read.findings : await reader.find(principal);
    const identity = await identities.renew(findings, name);
    if (!identity) return undefined;
    // Only a server's own acceptance stands in for an account.
    const isAcceptedByServer = this.#realmsThat("allow").some((realm) => read?.spellings.has(realm));
    if (!isAcceptedByServer && !isAccount(identity)) return undefined;
    // If the password changed while it was being checked, the session must not be tied to the new one.
    const isOutdated = findings === read?.findings && !identity.credential.startsWith(read.summary.credential);
    return { identity: isOutdated ? { ...identity, credential: "" } : identity, ignoresCase };
  }

  /** Only a realm's own acceptance clears its count, or the owner of a similar name elsewhere could guess without end. */
  clears(count: string): boolean {
    return this.#realmsThat("allow").some(
      (realm) => this.#countOf(realm) === count || this.#read?.spellings.get(realm)?.bareName === count,
    );
  }

  /** Whether the password was really tried on an account, and was wrong. */
  get wasRefusedSomewhere(): boolean {
    return this.#realmsThat("deny").some((realm) => this.#attempts.get(realm)?.reasons[0]?.code !== "no-such-user");
  }

  get wasAcceptedByApplication(): boolean {
    return this.#realmsThat("allow").some((realm) => this.#loaded.bindings.replaces(realm));
  }

  /** Why the servers refused it, or that the account is disabled. Of a name that may be no account, only what Active Directory says of its state. */
  get refusal(): string | undefined {
    const read = this.#read;
    if (read?.summary.isDisabled) return "the account is disabled";
    const messages = this.#realmsThat("deny").flatMap((realm) => {
      const attempt = read?.spellings.has(realm) ? this.#attempts.get(realm) : undefined;
      return (read?.summary.isCertainlyAccount ? attempt?.reasons[0]?.message : attempt?.accountState) ?? [];
    });
    return messages.join("; ") || undefined;
  }

  /** The error without the typed name, unless that is certainly an account's. */
  discreet(error: unknown): unknown {
    const user = this.#user?.trim();
    const { servers } = this.#loaded;
    if (!user || servers.length === 0 || this.#read?.summary.isCertainlyAccount) return error;
    if (!(error instanceof ShiroError) || error.status < 500 || servers.some(({ outage }) => outage === error))
      return error;
    const reasons = error.reasons.map((why) => ({ ...why, message: why.message.replaceAll(user, "***") }));
    return new ShiroError(error.code, reasons);
  }

  async #lookUp(user: string): Promise<Read> {
    const { engine, servers, reader, identities, timeout } = this.#loaded;
    const realms = known(engine.config.authenticating);
    const asked = servers.filter(({ config }) => realms.includes(config));
    if (servers.length === 0) identities.forget(user);
    // If one realm went on answering while another is down, a 503 would mean "wrong" and no guess would be counted.
    if (realms.length > 1) await Promise.all(asked.map((server) => server.ping()));
    const findings = await reader.find(user);
    const spellings = await Promise.all(
      findings.onServers
        .filter(({ server }) => asked.includes(server))
        .map(async (found) => [found.server.config, await spellingOn(found, user)] as const),
    );
    const summary = await whenUnlocked(timeout, () => reader.summaryOf(findings));
    return { findings, summary, spellings: new Map<RealmConfig, Spelling>(spellings) };
  }

  #onServer(config: RealmConfig, token: Token): Promise<ServerAttempt> | undefined {
    // The usual realm refuses any other kind of token without asking its server.
    if (token.kind !== "password") return undefined;
    const found = this.#read?.findings.onServers.find(({ server }) => server.config === config);
    return found?.authenticate(token, this.#loaded.bindings.matcherOf(config));
  }

  #doubts(reasons: readonly Reason[]): readonly Reason[] {
    const doubts = this.#realmsThat("unknown").flatMap((realm) => this.#attempts.get(realm)?.reasons.at(-1) ?? []);
    return doubts.length > 0 ? doubts : reasons;
  }

  #realmsThat(verdict: Attempt["verdict"]): RealmConfig[] {
    return [...this.#attempts].flatMap(([realm, attempt]) => (attempt.verdict === verdict ? realm : []));
  }

  #countOf(realm: RealmConfig): string {
    const spelling = this.#read?.spellings.get(realm);
    return spelling ? spelling.counted : this.#localCount(this.#user ?? "");
  }

  /** A realm that we cannot list may treat `Ann ` as `ann`, so such spellings must share one retry count. */
  #localCount(user: string): string {
    const { bindings, stores } = this.#loaded;
    const isExact =
      bindings.realms.length === 0 &&
      stores().every(({ realm }) => realm.kind !== "database" || !realm.hasOwnLoginQuery);
    return isExact ? user : foldedName(user);
  }
}
