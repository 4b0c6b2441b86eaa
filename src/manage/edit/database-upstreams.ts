import type { Database } from "../../sources/database/sqlite.js";
import { readStoredDocument } from "../../sources/database/stored-document.js";
import { UPSTREAMS_SECTION, upstreamsOwner } from "../../sources/database/stored-upstreams.js";
import type { Shirorc } from "../../sources/shirorc/shirorc.js";
import type { UpstreamLines } from "../../sources/upstreams/list.js";
import type { UpstreamsDraft } from "./draft.js";

const ONE_ROW = "application = ? and section_name = ? and setting_key = ?";

/** The upstreams of one application of a database. It works inside a transaction that the caller has begun. */
export class DatabaseUpstreams implements UpstreamsDraft {
  readonly rc: () => Shirorc;
  readonly #database: Database;
  readonly #application: string;
  readonly #owner: string;
  #isAddedTo = false;

  constructor(database: Database, application: string, rc: Shirorc) {
    this.rc = () => rc;
    this.#database = database;
    this.#application = application;
    this.#owner = upstreamsOwner(application);
  }

  lines(): UpstreamLines {
    return readStoredDocument(this.#database, this.#application, true).upstreams;
  }

  set(prefix: string, line: string): void {
    const key = [this.#owner, UPSTREAMS_SECTION, prefix];
    this.#isAddedTo = true;
    if (this.lines().has(prefix))
      return void this.#database.run(`update settings set setting_value = ? where ${ONE_ROW}`, line, ...key);
    const [last] = this.#database.column("select coalesce(max(ordinal), 0) from settings where application = ?", [
      this.#owner,
    ]);
    this.#database.run(
      "insert into settings (application, section_name, setting_key, setting_value, ordinal) values (?, ?, ?, ?, ?)",
      ...key,
      line,
      Number(last) + 1,
    );
  }

  remove(prefix: string): void {
    this.#database.run(`delete from settings where ${ONE_ROW}`, this.#owner, UPSTREAMS_SECTION, prefix);
  }

  /** Throws if an upstream was set for an application that has no rules when the edit ends, as one with a misspelt name. */
  requireApplication(): void {
    if (this.#isAddedTo) readStoredDocument(this.#database, this.#application);
  }
}
