import { basename } from "node:path";
import { ifKnown, type Reason } from "../../../base/answer.js";
import { isOutage } from "../../../base/errors.js";
import { withFileView } from "../../../base/files.js";
import { getOrCreate } from "../../../base/lazy.js";
import { DEFAULT_VERSION, nameVersions } from "../../../engine/config/versions.js";
import { unseenAccounts } from "../../../engine/subjects/inventory.js";
import { whyNotEditable } from "../../../manage/edit/editable.js";
import { hasOwnQueries } from "../../../manage/edit/effects.js";
import { openSide, type Side } from "../../../review/diff/side.js";
import { fetchEveryone } from "../../../review/proof/fetch-everyone.js";
import { needsOf } from "../../../review/proof/needs.js";
import { checkApplication, sourceOptions, versionIn } from "../../../review/questions/policy.js";
import { isDatabaseUrl, nameOfConfig } from "../../../sources/database/names.js";
import { withDatabase } from "../../../sources/database/sqlite.js";
import { readTables } from "../../../sources/database/tables.js";
import type { Source } from "../../../sources/source.js";
import type { RoleDetail } from "../api.js";
import { AccountLists } from "./account-lists.js";
import type { ConfigState, Setup } from "./jobs.js";
import { type Origin, readOrigin } from "./origin.js";
import { ReadFiles } from "./read-files.js";
import { joinParts, tagOf } from "./revision.js";
import { targetOf } from "./targets.js";

/** A directory does not tell us of its changes, so what it said is dropped after this long. */
const SERVER_ANSWERS_MS = 60_000;

/** One version of the config. One that Shiro would not start on is open too, as far as it goes. */
export class OpenedConfig {
  readonly revision: string;
  readonly #setup: Setup;
  readonly #files: ReadFiles;
  readonly #rules: Origin;
  readonly #realm: Origin | undefined;
  readonly #sides = new Map<string | undefined, Side>();
  readonly #openedAt = Date.now();
  #readOnly: Reason | null | undefined;
  #unseen: readonly Reason[] | undefined;

  private constructor(setup: Setup, files: ReadFiles, rules: Origin, realm: Origin | undefined) {
    this.#setup = setup;
    this.#files = files;
    this.#rules = rules;
    this.#realm = realm;
    const { realms } = this.side().engine.config;
    for (const one of realms) if (one.kind === "database" && !isDatabaseUrl(one.database)) files.watch(one.database);
    const others = [...files.contents].flatMap(([file, bytes]) => (basename(file) === ".shirorc" ? [] : [file, bytes]));
    this.revision = joinParts(rules.part, realm?.part ?? "", tagOf(setup.key, ...others));
  }

  static async open(setup: Setup): Promise<OpenedConfig> {
    const { config, options, key } = setup;
    checkApplication(config, options);
    const [files, reading] = [new ReadFiles(), sourceOptions(options)];
    const rules = await readOrigin(config, reading, files, key);
    const ofRealm = { ...reading, application: undefined, profile: undefined };
    const realm = options.realm === undefined ? undefined : await readOrigin(options.realm, ofRealm, files, key);
    return new OpenedConfig(setup, files, rules, realm);
  }

  get isStale(): boolean {
    const asksServers = this.side().engine.serverRealms.length > 0;
    return this.#files.haveChanged || (asksServers && Date.now() - this.#openedAt > SERVER_ANSWERS_MS);
  }

  /** Why no question about that application has an answer, if that is so. */
  obstacles(application?: string): readonly Reason[] {
    return this.#unrendered ?? this.side(application).build.faults;
  }

  side(application?: string): Side {
    const name = application === this.#rules.applications[0] || !this.#hasSeveral ? undefined : application;
    return getOrCreate(this.#sides, name, () => {
      const source: Source = { ...this.#rules.source(name), realm: this.#realm?.source(undefined) };
      const version = versionIn(this.#setup.options) ?? source.rc.shiro ?? DEFAULT_VERSION;
      return withFileView(this.#files, () => openSide(source, version));
    });
  }

  readonly accounts = onceResolved(async () => {
    const { source, engine } = await this.#forListing();
    return new AccountLists(engine, (source.realm ?? source).document.file);
  });

  async state(): Promise<ConfigState> {
    const { engine } = await this.#forListing();
    // A server may stop refusing without any change to its tables.
    if (this.#readOnly === undefined || (this.#readOnly && isOutage(this.#readOnly)))
      this.#readOnly = await this.#whyReadOnly();
    const unrendered = this.#unrendered;
    this.#unseen ??= unseenAccounts(engine);
    return {
      config: nameOfConfig(this.#setup.config),
      release: nameVersions([engine.config.traits.major]),
      revision: this.revision,
      readOnly: this.#readOnly,
      applications: this.#rules.applications,
      takesApplications: this.#rules.takesApplications,
      faults: unrendered ? [] : this.obstacles(),
      unknown: [...(unrendered ?? []), ...this.#unseen],
    };
  }

  rulesAskingFor(role: string): RoleDetail["rules"] {
    return this.#rules.applications.flatMap((application) =>
      (ifKnown(this.side(application).engine.config.urls)?.rules ?? [])
        .filter(({ steps }) => needsOf(steps, "GET", "/").roles.includes(role))
        .map(({ pattern, chain }) => ({ application, pattern, chain })),
    );
  }

  close(): void {
    for (const { engine } of this.#sides.values()) void engine.close();
  }

  /** A copy of a SQLite realm's tables lists everyone several times faster than the realm's queries do. */
  readonly #forListing = onceResolved(async (): Promise<Side> => {
    const side = this.side();
    const { source, engine } = side;
    const own = source.realm ?? source;
    const copy = own.isDatabase && !own.tables && { ...own, tables: withDatabase(own.document.file, readTables) };
    if (copy && !hasOwnQueries(copy) && engine.activeRealms.length === 1)
      return openSide(source.realm ? { ...source, realm: copy } : copy, engine.config.traits.major);
    await fetchEveryone(engine);
    return side;
  });

  get #unrendered(): readonly Reason[] | undefined {
    return this.#rules.unrendered ?? this.#realm?.unrendered;
  }

  get #hasSeveral(): boolean {
    return this.#rules.takesApplications || this.#rules.applications.length > 1;
  }

  /** With `--realm`, it is enough that either the accounts or the rules can be edited. */
  async #whyReadOnly(): Promise<Reason | null> {
    const ofRules = await whyNotEditable(targetOf(this.#setup, "config"));
    return (ofRules && (this.#realm ? await whyNotEditable(targetOf(this.#setup, "realm")) : ofRules)) ?? null;
  }
}

/** Like `once`, but a failure is not remembered, because its cause may pass, as a lock on a database does. */
function onceResolved<T extends object>(compute: () => Promise<T>): () => Promise<T> {
  let value: T | undefined;
  return async () => {
    value ??= await compute();
    return value;
  };
}
