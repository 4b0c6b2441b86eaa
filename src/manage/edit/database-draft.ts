import { matcherLines, showLines } from "../../engine/config/matcher-lines.js";
import type { SecurityConfig } from "../../engine/config/model.js";
import { asEnabled, markerOf } from "../../engine/credentials/disabled.js";
import { type Credentials, saltColumn } from "../../engine/credentials/expectation.js";
import { passwordMatcher } from "../../engine/credentials/matcher.js";
import type { IniDocument } from "../../engine/ini/document.js";
import { DEFAULT_APPLICATION, REALM_BEAN } from "../../sources/database/schema.js";
import type { Database } from "../../sources/database/sqlite.js";
import { readStoredDocument } from "../../sources/database/stored-document.js";
import type { Draft, Holder, Holding, NewUser } from "./draft.js";

const TABLES = {
  user: { table: "users", key: "username", links: "user_roles", item: "role_name" },
  role: { table: "roles", key: "role_name", links: "roles_permissions", item: "permission" },
} as const;

/** Works inside a transaction that the caller has begun. */
export class DatabaseDraft implements Draft {
  readonly holdsEmptyRoles = true;
  readonly command: Draft["command"];
  readonly upstreams: Draft["upstreams"];
  readonly #database: Database;
  readonly #load: (document: IniDocument) => SecurityConfig;

  readonly #application: string;
  /** Whether the application had no rules before this edit. */
  readonly #isNew: boolean;

  constructor(
    database: Database,
    load: (document: IniDocument) => SecurityConfig,
    command: Draft["command"],
    upstreams: Draft["upstreams"],
    application = DEFAULT_APPLICATION,
  ) {
    this.command = command;
    this.upstreams = upstreams;
    this.#application = application;
    this.#database = database;
    this.#load = load;
    this.#isNew = application !== DEFAULT_APPLICATION && !this.#hasRowsIn("filter_chains");
  }

  config(): SecurityConfig {
    return this.#load(readStoredDocument(this.#database, this.#application, true));
  }

  names(holder: Holder): Set<string> {
    const { table, key } = TABLES[holder];
    return new Set(this.#database.column(`select ${key} from ${table}`));
  }

  get(holder: Holder, name: string): Holding | undefined {
    const { table, key, links, item } = TABLES[holder];
    if (this.#database.rows(`select 1 from ${table} where ${key} = ?`, [name]).length === 0) return undefined;
    return {
      items: this.#database.column(`select ${item} from ${links} where ${key} = ?`, [name]),
      at: { file: this.#database.file },
      marker: holder === "user" ? markerOf(this.storedPassword(name)) : "",
    };
  }

  storedPassword(user: string): string {
    return this.#database.column("select password from users where username = ?", [user])[0] ?? "";
  }

  membersOf(role: string): string[] {
    return this.#database.column("select username from user_roles where role_name = ?", [role]);
  }

  checkUser(): void {
    // The tables hold any text. A server refuses a name that is too long for it when the edit is written.
  }

  addUsers(users: readonly NewUser[]): void {
    this.#database.runAll(
      "insert into users (username, password, password_salt) values (?, ?, ?)",
      users.map(({ name, credentials }) => [name, credentials.password, saltColumn(credentials) ?? null]),
    );
    this.#link(
      "user",
      users.flatMap(({ name, roles }) => roles.map((role) => [name, role] as const)),
    );
  }

  setRoles(roles: ReadonlyMap<string, readonly string[]>): void {
    this.#database.runAll(
      "delete from user_roles where username = ?",
      Array.from(roles.keys(), (name) => [name]),
    );
    this.#link(
      "user",
      [...roles].flatMap(([name, held]) => held.map((role) => [name, role] as const)),
    );
  }

  setMarker(name: string, marker: string): void {
    const { password } = asEnabled({ password: this.storedPassword(name) });
    this.#database.run("update users set password = ? where username = ?", marker + password, name);
  }

  addRole(name: string, permissions: readonly string[]): void {
    this.#database.run("insert into roles (role_name) values (?)", name);
    this.grant("role", name, permissions);
  }

  setPasswords(passwords: ReadonlyMap<string, Credentials>): void {
    const rows = [...passwords].map(([name, credentials]) => [
      markerOf(this.storedPassword(name)) + credentials.password,
      saltColumn(credentials) ?? null,
      name,
    ]);
    this.#database.runAll("update users set password = ?, password_salt = ? where username = ?", rows);
  }

  grant(holder: Holder, name: string, items: readonly string[]): void {
    this.#link(
      holder,
      items.map((item) => [name, item]),
    );
  }

  revoke(holder: Holder, names: readonly string[], revoked: string): void {
    const { key, links, item } = TABLES[holder];
    this.#database.runAll(
      `delete from ${links} where ${key} = ? and ${item} = ?`,
      names.map((name) => [name, revoked]),
    );
  }

  remove(holder: Holder, name: string): void {
    const { table, key, links } = TABLES[holder];
    for (const from of [links, table]) this.#database.run(`delete from ${from} where ${key} = ?`, name);
  }

  rules(): ReturnType<Draft["rules"]> {
    const entries =
      readStoredDocument(this.#database, this.#application, true).sections.get("urls")?.entries.values() ?? [];
    return new Map(Array.from(entries, (entry) => [entry.key, { chain: entry.value, at: entry }]));
  }

  addRule(pattern: string, chain: string, above: string | undefined): void {
    if (this.#isNew) this.#startOwnSettings();
    const rules = this.#rulesBut(pattern);
    this.#writeRules(
      rules.toSpliced(above === undefined ? rules.length : rules.findIndex(([other]) => other === above), 0, [
        pattern,
        chain,
      ]),
    );
  }

  moveRule(pattern: string, above: string | undefined): void {
    this.addRule(pattern, this.rules().get(pattern)?.chain as string, above);
  }

  setChain(pattern: string, chain: string): void {
    this.#writeRules([...this.rules()].map(([other, rule]) => [other, other === pattern ? chain : rule.chain]));
  }

  removeRule(pattern: string): void {
    this.#writeRules(this.#rulesBut(pattern));
  }

  wirePasswordMatcher(): readonly string[] {
    const lines = matcherLines(passwordMatcher(this.config().traits.hashes), REALM_BEAN, `${REALM_BEAN}Matcher`);
    const last = Number(this.#database.column("select coalesce(max(ordinal), 0) from settings")[0]);
    this.#database.runAll(
      "insert into settings (application, ordinal, section_name, setting_key, setting_value) values (?, ?, 'main', ?, ?)",
      lines.map((line, i) => [DEFAULT_APPLICATION, last + i + 1, ...line]),
    );
    return showLines(lines);
  }

  /** An application with no settings follows the default one's, so a new one gets a line that states Shiro's default. */
  #startOwnSettings(): void {
    if (this.#hasRowsIn("settings")) return;
    this.#database.run(
      "insert into settings (application, ordinal, section_name, setting_key, setting_value) values (?, 1, 'main', ?, ?)",
      this.#application,
      "shiro.loginUrl",
      "/login.jsp",
    );
  }

  #link(holder: Holder, pairs: readonly (readonly [name: string, item: string])[]): void {
    const { key, links, item } = TABLES[holder];
    if (holder === "user")
      this.#database.runAll(
        "insert into roles (role_name) values (?) on conflict do nothing",
        Array.from(new Set(pairs.map(([, role]) => role)), (role) => [role]),
      );
    this.#database.runAll(`insert into ${links} (${key}, ${item}) values (?, ?) on conflict do nothing`, pairs);
  }

  #hasRowsIn(table: "filter_chains" | "settings"): boolean {
    return this.#database.rows(`select 1 from ${table} where application = ?`, [this.#application]).length > 0;
  }

  #rulesBut(pattern: string): [pattern: string, chain: string][] {
    return [...this.rules()].filter(([other]) => other !== pattern).map(([other, { chain }]) => [other, chain]);
  }

  #writeRules(rules: readonly (readonly [string, string])[]): void {
    this.#database.run("delete from filter_chains where application = ?", this.#application);
    const rows = rules.map((rule, i) => [this.#application, i + 1, ...rule]);
    this.#database.runAll(
      "insert into filter_chains (application, ordinal, pattern, filters) values (?, ?, ?, ?)",
      rows,
    );
  }
}
