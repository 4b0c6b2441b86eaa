import { hash } from "node:crypto";
import { Doubt, ifKnown, type Reason } from "../../base/answer.js";
import { ShiroError } from "../../base/errors.js";
import { showRole } from "../../base/secrets.js";
import type { AccountStore } from "../../engine/config/account-store.js";
import { isDisabled } from "../../engine/credentials/disabled.js";
import { Access } from "../../engine/subjects/access.js";
import type { Engine } from "../../engine/subjects/engine.js";
import type { BoundRealm } from "./bound-realm.js";
import type { RealmServer } from "./realm-server.js";
import { UserOnServer } from "./user-on-server.js";

/** A user as the realms know them now. */
export interface Identity {
  /** The name in sessions, logs and headers. A server's account has one, however it was spelt at the login. */
  readonly name: string;
  /** Its `user` is Shiro's principal: the spelling under which each realm is asked for roles. */
  readonly access: Access;
  readonly roles: readonly string[];
  /** A value that changes whenever the user's stored passwords do, or one of their accounts goes. */
  readonly credential: string;
  /** Whether a realm shows an account, or a directory may be hiding one. A directory may accept a login without either. */
  readonly hasAccount: boolean;
  /** Whether one of the accounts is disabled. */
  readonly isDisabled: boolean;
  /** By realm: why its server did not say whether there is an account. */
  readonly unseen: ReadonlyMap<string, Reason>;
}

/** What the realms that must be awaited hold under one spelling of a name. */
export interface Findings {
  readonly user: string;
  readonly custom: readonly Awaited<ReturnType<BoundRealm["fetch"]>>[];
  readonly onServers: readonly UserOnServer[];
  /** When the look-up began. */
  readonly foundAt: number;
}

export interface Realms {
  readonly engine: Engine;
  readonly custom: readonly BoundRealm[];
  readonly servers: readonly RealmServer[];
  stores(): readonly { readonly store: AccountStore }[];
}

/** Puts together what every realm of a config holds for a user. It keeps nothing. */
export class IdentityReader {
  readonly #realms: Realms;

  constructor(realms: Realms) {
    this.#realms = realms;
  }

  async find(user: string): Promise<Findings> {
    const foundAt = Date.now();
    const [custom, onServers] = await Promise.all([
      Promise.all(this.#realms.custom.map((realm) => realm.fetch(user))),
      Promise.all(this.#realms.servers.map((server) => UserOnServer.lookUp(server, user))),
    ]);
    return { user, custom, onServers, foundAt };
  }

  /** `spellings` has the findings for the principal, and then those for the account's name if that differs. */
  identify(spellings: readonly [Findings] | readonly [Findings, Findings]): Identity | undefined {
    const [findings, { user: name } = findings] = spellings;
    const summaries = spellings.map((one) => this.summaryOf(one));
    const hasAccount = summaries.some((summary) => summary.hasAccount);
    if (!hasAccount && findings.onServers.length === 0) return undefined;
    const access = this.#accessOf(findings);
    const credential = summaries.map((summary) => summary.credential).join();
    const unseen = new Map<string, Reason>();
    for (const { server, account } of spellings.flatMap(({ onServers }) => onServers))
      if (account instanceof Doubt) unseen.set(server.config.name, account.reason);
    return {
      name,
      access,
      roles: rolesOf(access),
      credential,
      hasAccount,
      isDisabled: summaries.some((summary) => summary.isDisabled),
      unseen,
    };
  }

  /** Adds the accounts in files and local databases, as they are now. */
  summaryOf({ user, custom, onServers }: Findings) {
    const local = this.#realms.stores().flatMap(({ store }) => store.account(user) ?? []);
    const accounts = [...local, ...onServers.flatMap((one) => one.credentials ?? [])];
    const stored = [...accounts, ...custom.flatMap((one) => one.stored ?? [])].map(({ password, salt }) => [
      password,
      salt?.toString("hex"),
    ]);
    // Beside a server an identity outlasts its accounts, so the credential must change when one without a password goes.
    if (onServers.length > 0)
      for (const [index, { exists }] of custom.entries()) if (exists) stored.push(["", `own realm ${index}`]);
    const hasAccount = accounts.length > 0 || custom.some(({ exists }) => exists);
    return {
      credential: hash("sha256", JSON.stringify(stored.sort())),
      isDisabled: accounts.some(isDisabled),
      isLocal: local.length > 0,
      isCertainlyAccount: local.length > 0 || onServers.some(({ account }) => ifKnown(account)),
      hasAccount,
      mayExist: hasAccount || onServers.some(({ account }) => account instanceof Doubt),
    };
  }

  #accessOf({ user, custom, onServers }: Findings): Access {
    const { authorizing, config } = this.#realms.engine;
    const configs = ifKnown(config.authorizing) ?? [];
    const realms = ifKnown(authorizing)?.map(
      (usual, index) => onServers.find(({ server }) => server.config === configs[index])?.realm ?? usual,
    );
    for (const one of custom) one.offer();
    return new Access(user, realms ?? authorizing, config.file);
  }
}

/**
 * The error if a realm no longer shows an account, as when its query fails. That must pass neither for the account's
 * removal nor for its being unchanged.
 */
export function lostSight({ unseen }: Identity, unseenAtLogin: () => Iterable<string>): ShiroError | undefined {
  if (unseen.size === 0) return undefined;
  const usual = new Set(unseenAtLogin());
  const reasons = [...unseen].flatMap(([realm, why]) => (usual.has(realm) ? [] : why));
  return reasons.length > 0 ? new ShiroError("ERR_SHIRO_UNAVAILABLE", reasons) : undefined;
}

/** Throws if the user has no account elsewhere, and a database did not say whether it has one. */
export function isAccount(identity: Identity): boolean {
  const doubt = identity.hasAccount ? undefined : lostSight(identity, () => []);
  if (doubt) throw doubt;
  return identity.hasAccount;
}

function rolesOf({ authorizations }: Access): string[] {
  // Where a realm's look-up throws, Shiro does not ask the later realms.
  const failed = authorizations.findIndex(({ roles }) => roles instanceof Doubt);
  const asked = authorizations.slice(0, failed < 0 ? undefined : failed);
  const roles = new Set(asked.flatMap(({ roles }) => [...(ifKnown(roles)?.keys() ?? [])]));
  // Shiro reads the pieces of an unquoted Argon2 hash as roles. They must not leave this process.
  return [...roles].filter((role) => showRole(role) === role);
}
