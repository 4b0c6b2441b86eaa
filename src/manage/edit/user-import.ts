// The operation that adds the users of a CSV file.

import { listed, plural } from "../../base/answer.js";
import { Diagnostics } from "../../base/diagnostics.js";
import { getOrCreate } from "../../base/lazy.js";
import type { Credentials } from "../../engine/credentials/expectation.js";
import { generatePassword } from "../../engine/credentials/generate.js";
import { bulkHasher, checkHashable, hashAll, hashPassword, type Scheme } from "../../engine/credentials/scheme.js";
import { type CsvOptions, readSeedCsv, type SeedRow } from "../seed/csv.js";
import { checkRows } from "../seed/seed.js";
import { checkRoles } from "./accounts.js";
import type { Operation } from "./apply.js";
import type { Draft } from "./draft.js";
import { checkClearText, PENDING, schemeToStore, wireFirstMatcher } from "./passwords.js";
import type { Report } from "./report.js";

export interface ImportOptions extends CsvOptions {
  /** What to do with a row for a user who exists. Without it, such a row is an error. */
  readonly existing?: "update" | "skip" | undefined;
  readonly versionIsKnown: boolean;
  readonly progress?: ((done: number, of: number) => void) | undefined;
}

/**
 * The users of one file. A dry run of `operation` hashes one password, however many there are. Between that and the real run, call
 * `hash`, which hashes them all without holding the lock.
 */
export class UserImport {
  readonly #file: string;
  readonly #options: ImportOptions;
  readonly #rows: readonly SeedRow[];
  readonly #problems = new Diagnostics();
  /** By scheme, then by row. */
  readonly #hashes = new Map<string, Map<SeedRow, Credentials>>();
  /** What the last dry run left unhashed. */
  #postponed: readonly [Scheme, readonly SeedRow[]] | undefined;

  constructor(bytes: Buffer, file: string, options: ImportOptions) {
    this.#file = file;
    this.#options = options;
    this.#rows = readSeedCsv(bytes, file, options, this.#problems);
  }

  readonly operation: Operation = (draft, report) => this.#apply(draft, report);

  /** Hashes what the last dry run of `operation` would have had to. */
  async hash(): Promise<void> {
    if (this.#postponed) await this.#hashed(...this.#postponed);
  }

  async #apply(draft: Draft, report: Report): Promise<void> {
    const { existing, versionIsKnown } = this.#options;
    const names = draft.names("user");
    const [known, fresh] = [true, false].map((is) => this.#rows.filter(({ name }) => names.has(name) === is)) as [
      SeedRow[],
      SeedRow[],
    ];
    const updated = existing === "update" ? known : [];
    // The realm, and with it the matcher, exists only once there is an account.
    const isFirst = names.size === 0;
    if (isFirst) {
      draft.addUsers([{ name: PENDING.password, credentials: PENDING, roles: [] }]);
      wireFirstMatcher(draft, report);
    }
    const scheme = schemeToStore(draft, report, versionIsKnown);
    this.#check(draft, new Set(known), scheme);
    report.warnings.push(...this.#problems.warnings);
    if (existing === "skip" && known.length > 0) {
      const skipped = listed(known.map(({ name }) => name));
      report.warn("user-skipped", `skipped ${plural(known.length, "existing user")}: ${skipped}`);
    }
    checkRoles(draft, report, [...new Set([...fresh, ...updated].flatMap(({ roles }) => roles))]);

    const withPassword = updated.filter(({ password }) => password !== "");
    const credentialsOf = await this.#credentials(scheme, [...fresh, ...withPassword], report.isDryRun);
    draft.addUsers(fresh.map((row) => ({ name: row.name, credentials: credentialsOf(row), roles: row.roles })));
    if (isFirst) draft.remove("user", PENDING.password);
    for (const { name } of fresh) report.added("user", name);
    update(draft, report, updated, credentialsOf);
  }

  #check(draft: Draft, known: ReadonlySet<SeedRow>, scheme: Scheme | undefined): void {
    const diagnostics = new Diagnostics();
    diagnostics.absorb(this.#problems);
    checkRows(this.#rows, diagnostics, this.#file, (row, fault) => {
      const { name, password, roles, salt } = row;
      if (known.has(row) && !this.#options.existing)
        fault("there is a user of this name already", "Leave the row out, or pass --update or --skip-existing");
      if (password === "" && !known.has(row)) fault("this row has no password", "Give it one");
      if (salt !== undefined) fault("this row has a salt, but the realm decides the salts", "Leave the column out");
      if (password !== "" && scheme) checkHashable(scheme, { password });
      if (!scheme) checkClearText(password);
      draft.checkUser(name, scheme || password === "" ? PENDING.password : password, roles);
    });
  }

  async #credentials(scheme: Scheme | undefined, rows: readonly SeedRow[], isDryRun: boolean) {
    if (!scheme) return ({ password }: SeedRow): Credentials => ({ password });
    if (!isDryRun) {
      const hashes = await this.#hashed(scheme, rows);
      return (row: SeedRow) => hashes.get(row) as Credentials;
    }
    this.#postponed = [scheme, rows];
    const placeholder = await hashPassword(scheme, { user: "", password: generatePassword() });
    return () => placeholder;
  }

  async #hashed(scheme: Scheme, rows: readonly SeedRow[]): Promise<ReadonlyMap<SeedRow, Credentials>> {
    const hashes = getOrCreate(this.#hashes, JSON.stringify(scheme), () => new Map<SeedRow, Credentials>());
    const missing = rows.filter((row) => !hashes.has(row));
    const inputs = missing.map(({ name, password }) => ({ user: name, password }));
    const made = await hashAll(bulkHasher(scheme), inputs, this.#options.progress ?? (() => {}));
    for (const [i, row] of missing.entries()) hashes.set(row, made[i] as Credentials);
    return hashes;
  }
}

/** An empty cell leaves the password or the roles as they are. */
function update(
  draft: Draft,
  report: Report,
  rows: readonly SeedRow[],
  credentialsOf: (row: SeedRow) => Credentials,
): void {
  const changesRoles = ({ name, roles }: SeedRow) => {
    const held = new Set(draft.get("user", name)?.items);
    return roles.length > 0 && (held.size !== roles.length || roles.some((role) => !held.has(role)));
  };
  for (const setsPassword of [true, false]) {
    const group = rows.filter((row) => (row.password === "" ? !setsPassword && changesRoles(row) : setsPassword));
    const change = () => {
      if (setsPassword) draft.setPasswords(new Map(group.map((row) => [row.name, credentialsOf(row)])));
      draft.setRoles(new Map(group.filter(changesRoles).map(({ name, roles }) => [name, roles])));
    };
    const names = group.map(({ name }) => name);
    if (names.length > 0) report.tracking("user", names, change, setsPassword);
  }
}
