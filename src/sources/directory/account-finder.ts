// Finds the entry that a user's bind would reach, without a password. The application sends none of these searches.

import { Doubt, doubt, ifKnown, listed, type OrUnknown, type Position, reason } from "../../base/answer.js";
import { isUnavailable } from "../../base/errors.js";
import type { Account } from "../../engine/config/account-store.js";
import type { Directory } from "./directory.js";
import { ACCOUNT_ATTRIBUTES, type Domain, isNameOf, lookUpsFor, readDomain, stateOf } from "./domain.js";
import type { DirectoryEntry } from "./entry.js";
import { escapeFilterValue } from "./filter.js";
import { escapeDnValue, foldDn, foldName, isUntraceable, parseDn, spellingsIn } from "./names.js";
import type { Search } from "./search.js";

/** How a realm turns what a user types into the name of a bind. */
export interface Naming {
  bindName(user: string): string;
  /** The line that decides it. */
  readonly at: Position;
}

export const PAGE_SIZE = 500;

export class AccountFinder {
  readonly directory: Directory;
  readonly naming: Naming;
  #read: { readonly domain: Domain | undefined } | undefined;

  constructor(directory: Directory, naming: Naming) {
    this.directory = directory;
    this.naming = naming;
  }

  /** Undefined if the server is no Active Directory. A failure is not remembered. */
  async domain(): Promise<OrUnknown<Domain | undefined>> {
    if (this.#read) return this.#read.domain;
    const domain = await readDomain(this.directory);
    if (!(domain instanceof Doubt)) this.#read = { domain };
    return domain;
  }

  /** Undefined if there is none. A login needs no service account, so a refused one is a doubt here, and no outage. */
  async find(user: string): Promise<OrUnknown<DirectoryEntry | undefined>> {
    const name = this.naming.bindName(user);
    try {
      return await (parseDn(name)?.length ? this.#findByDn(name) : this.#findInDomain(name));
    } catch (error) {
      const [why] = isUnavailable(error) ? error.reasons : [];
      if (why?.code === "service-bind" && this.directory.isServiceAccountRefused) return new Doubt(why);
      throw error;
    }
  }

  async account(user: string): Promise<OrUnknown<Account | undefined>> {
    if (this.directory.settings.mechanism.value === "none") return { name: user, password: "", at: this.naming.at };
    const entry = await this.find(user);
    return entry instanceof Doubt ? entry : entry && this.accountOf(entry, user);
  }

  accountOf(entry: DirectoryEntry, name: string): Account {
    const { at } = this.naming;
    const state = stateOf(entry);
    return {
      name,
      password: "",
      at,
      defect: state && reason(`account-${state}`, `the account of ${name} is ${state}`, at),
    };
  }

  /** What the owner of an entry types to log in. Undefined if the realm sends no name that reaches it. */
  loginName(entry: DirectoryEntry, domain: Domain | undefined): string | undefined {
    const principals = entry.values("userPrincipalName");
    const short = entry.values("sAMAccountName");
    const implicit = short.map((name) => `${name}@${domain?.names[0]}`);
    const local = principals.map((name) => name.replace(/@[^@]*$/, ""));
    const names = domain ? [...local, ...principals, ...short, ...implicit] : [];
    return [...names, ...spellingsIn(entry.dn)].find((user) => this.reaches(user, entry, domain));
  }

  reaches(user: string, entry: DirectoryEntry, domain: Domain | undefined): boolean {
    const name = this.naming.bindName(user);
    return foldDn(name) === foldDn(entry.dn) || (domain !== undefined && isNameOf(entry, name, domain));
  }

  async canonicalName(user: string): Promise<string> {
    const entry = ifKnown(await this.find(user));
    if (!entry) return this.#folded(user);
    const isInDomain = entry.values("sAMAccountName").length > 0;
    const name = this.loginName(entry, isInDomain ? ifKnown(await this.domain()) : undefined);
    if (name === undefined) return entry.dn;
    // In a domain, one account's short name can be the start of another's userPrincipalName, which then wins.
    return !isInDomain || name === user || ifKnown(await this.find(name))?.dn === entry.dn ? name : entry.dn;
  }

  whyUnlisted(): Doubt | undefined {
    const { mechanism, owner, systemUsername } = this.directory.settings;
    if (mechanism.value === "none")
      return doubt(
        "unlisted-users",
        "with this mechanism anyone can log in, under any name",
        mechanism.at,
        "Set it to simple",
      );
    if (this.directory.hasServiceAccount) return undefined;
    const remedy = `Set ${owner}.systemUsername and systemPassword to an account that may read them`;
    return doubt(
      "unlisted-users",
      "we cannot list the directory's users without a service account",
      systemUsername.at,
      remedy,
    );
  }

  /** Everyone in the domain, since any of them can bind. */
  async everyoneIn(domain: Domain): Promise<OrUnknown<readonly DirectoryEntry[]>> {
    if (domain.trusted.length > 0) return this.#inTrustedDomain("more people may log in", domain);
    const filter = "(&(objectClass=user)(!(objectClass=computer)))";
    const found = await this.directory.search({ ...this.query(domain.dn, "sub", filter), pageSize: PAGE_SIZE });
    return found instanceof Doubt ? found : found.entries;
  }

  async #findByDn(dn: string): Promise<OrUnknown<DirectoryEntry | undefined>> {
    const found = await this.directory.search(this.query(dn, "base", "(objectClass=*)"));
    if (!(found instanceof Doubt) && found.entries[0]) return found.entries[0];
    if (found instanceof Doubt && !["no-search-base", "bad-search-base"].includes(found.reason.code)) return found;
    // A server also says that there is no such entry to someone who may not see it.
    const parent = parseDn(dn)
      ?.slice(1)
      .map(({ attribute, value }) => `${attribute}=${escapeDnValue(value)}`);
    const siblings = { ...this.query(parent?.join(",") ?? "", "one", "(objectClass=*)"), limit: 1 };
    const seesOthers =
      this.directory.hasServiceAccount && ifKnown(await this.directory.search(siblings))?.entries.length;
    return seesOthers ? undefined : this.#onlyLoginTells(dn);
  }

  async #findInDomain(name: string): Promise<OrUnknown<DirectoryEntry | undefined>> {
    const domain = this.directory.hasServiceAccount ? await this.domain() : undefined;
    if (!domain || domain instanceof Doubt) return domain ?? this.#onlyLoginTells(name);
    if (isUntraceable(name)) return this.#onlyLoginTells(name);
    for (const [attribute, value] of name === "" ? [] : lookUpsFor(name, domain)) {
      const filter = `(&(objectClass=user)(${attribute}=${escapeFilterValue(value)}))`;
      const found = await this.directory.search(this.query(domain.dn, "sub", filter));
      if (found instanceof Doubt) return found;
      if (found.entries.length > 0) return found.entries.length === 1 ? found.entries[0] : this.#onlyLoginTells(name);
    }
    return domain.trusted.length > 0 ? this.#inTrustedDomain(`${name} may log in`, domain) : undefined;
  }

  #onlyLoginTells(name: string): Doubt {
    const { owner } = this.directory.settings;
    const remedy =
      this.directory.hasServiceAccount && !parseDn(name)?.length
        ? "Try the user's password with shiro-cli login"
        : `To look it up, set ${owner}.systemUsername and systemPassword to an account that may read it`;
    return doubt(
      "unknown-account",
      `only a login can tell whether the directory knows ${name}`,
      this.naming.at,
      remedy,
    );
  }

  #inTrustedDomain(what: string, { trusted }: Domain): Doubt {
    const message = `${what} from a trusted domain, which we do not search: ${listed(trusted, 3)}`;
    return doubt("unknown-account", message, this.naming.at, "Ask about each user by name");
  }

  /** The shortest folded name that gives the same bind. Shiro 1 lets a user write `\6bim` for `kim`. */
  #folded(user: string): string {
    const { bindName } = this.naming;
    const sent = foldDn(bindName(user));
    const spellings = [...spellingsIn(sent), foldName(user).replace(/@[^@]*$/, "")];
    return spellings.find((name) => foldDn(bindName(name)) === sent) ?? foldName(user);
  }

  query(base: string, scope: Search["scope"], filter: string): Search {
    return {
      base,
      isAbsolute: true,
      staysOnServer: true,
      scope,
      filter,
      attributes: ACCOUNT_ATTRIBUTES,
      baseAt: this.naming.at,
    };
  }
}
