import { Diagnostics } from "../../base/diagnostics.js";
import { failure } from "../../base/errors.js";
import { getOrCreate } from "../../base/lazy.js";
import { didYouMean } from "../../base/suggest.js";
import type { Declared } from "../../engine/config/context.js";
import type { IniDocument } from "../../engine/ini/document.js";
import type { Entry } from "../../engine/ini/entry.js";
import type { Cell, Rows, Table } from "./schema.js";
import { DEFAULT_APPLICATION, FORMAT_VERSION, REALM_BEAN, TABLES } from "./schema.js";
import type { Database } from "./sqlite.js";
import { applicationOfUpstream, upstreamsOfRows } from "./stored-upstreams.js";

export interface StoredDocument extends IniDocument {
  /** The application's upstreams by prefix. They are no section, because Shiro has none for them. */
  readonly upstreams: ReadonlyMap<string, Declared>;
}

export function isExported(database: Database): boolean {
  return database.hasTable("realm_format");
}

/** A realm database's settings and chains, as the sections of a shiro.ini. */
export function readStoredDocument(database: Database, application?: string, mayBeNew = false): StoredDocument {
  checkFormat(database);
  const all = (name: "settings" | "filter_chains") => {
    const { columns } = TABLES.find((table) => table.name === name) as Table;
    return database.rows(`select ${Object.keys(columns)} from ${name} order by ordinal`);
  };
  return documentOfRows(
    { settings: all("settings"), filter_chains: all("filter_chains") },
    database.file,
    application,
    mayBeNew,
  );
}

/** Every application has the default one's realm, since they share the accounts, and its other settings until it has some. */
export function documentOfRows(
  tables: Required<Pick<Rows, "settings" | "filter_chains">>,
  file: string,
  application = DEFAULT_APPLICATION,
  mayBeNew = false,
): StoredDocument {
  const sections = new Map<string, { name: string; at: { file: string }; entries: Map<string, Entry> }>();
  const own = (table: readonly (readonly Cell[])[]) => table.filter(([owner]) => owner === application);
  const [settings, chains] = [own(tables.settings), own(tables.filter_chains)];
  // Were a misspelt name taken for an application without rules, every path would be open.
  if (application !== DEFAULT_APPLICATION && chains.length === 0 && !mayBeNew) {
    const names = new Set(tables.filter_chains.map(([owner]) => `${owner}`));
    const remedy = didYouMean(
      application,
      names,
      "Give it its first rule: run url add with this same -c and --application",
    );
    throw failure(
      "ERR_SHIRO_INPUT",
      "no-application",
      `there are no rules for an application named ${application}`,
      { file },
      remedy,
    );
  }
  const shared = tables.settings.filter(
    ([owner, , , key]) => owner === DEFAULT_APPLICATION && (settings.length === 0 || `${key}`.startsWith(REALM_BEAN)),
  );
  const cells = (row: readonly Cell[]) => row.slice(2).map((cell) => cell?.toString());
  const rows = [...[...new Set([...shared, ...settings])].map(cells), ...chains.map((row) => ["urls", ...cells(row)])];
  const diagnostics = new Diagnostics();
  for (const [name, key, value] of rows) {
    if (!name || !key || !value?.trim()) {
      diagnostics.fault(
        "missing-value",
        "a row of settings or filter_chains has an empty cell",
        { file },
        "Fill or delete it",
      );
      continue;
    }
    const { entries } = getOrCreate(sections, name, () => ({ name, at: { file }, entries: new Map<string, Entry>() }));
    entries.set(key, { file, line: 0, column: 0, valueColumn: 0, key, value });
  }
  return {
    file,
    sections,
    headers: [],
    diagnostics,
    upstreams: upstreamsOfRows(tables.settings, file, application),
    unread: application === DEFAULT_APPLICATION ? otherApplications(tables) : undefined,
  };
}

function otherApplications({
  settings,
  filter_chains,
}: Required<Pick<Rows, "settings" | "filter_chains">>): Map<string, string> {
  const texts = new Map<string, string>();
  for (const row of [...settings, ...filter_chains]) {
    const [owner, cells] = [applicationOfUpstream(row) ?? row[0], row.slice(2)];
    const label = `the application ${owner}, which only --application compares,`;
    if (owner !== DEFAULT_APPLICATION) texts.set(label, `${texts.get(label) ?? ""}${JSON.stringify(cells)}`);
  }
  return texts;
}

export function checkFormat(database: Database): void {
  const at = { file: database.file };
  if (!isExported(database)) {
    const remedy = "Make one with export-sqlite, or read this one through a JdbcRealm in a shiro.ini";
    throw failure(
      "ERR_SHIRO_INPUT",
      "foreign-database",
      "this is not a realm database that shiro-cli exported",
      at,
      remedy,
    );
  }
  checkFormatVersion(database.column("select max(version) from realm_format")[0] ?? "none", database.file);
}

export function checkFormatVersion(version: string, file: string): void {
  if (version === `${FORMAT_VERSION}`) return;
  const message = `the database has format ${version}, and this release reads format ${FORMAT_VERSION}`;
  throw failure("ERR_SHIRO_INPUT", "foreign-database", message, { file }, "Upgrade shiro-cli");
}
