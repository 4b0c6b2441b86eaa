import type { Reason } from "../../base/answer.js";
import { STOCK_PREFIX } from "../../engine/config/catalogue.js";
import { type Line, matcherLines } from "../../engine/config/matcher-lines.js";
import { saltColumn } from "../../engine/credentials/expectation.js";
import type { Engine } from "../../engine/subjects/engine.js";
import { JDBC_REALM } from "../../sources/database/jdbc-realm.js";
import { DEFAULT_APPLICATION, FORMAT_VERSION, REALM_BEAN, type Rows } from "../../sources/database/schema.js";
import type { Source } from "../../sources/source.js";
import type { UpstreamLines } from "../../sources/upstreams/list.js";
import { type ExportedAccounts, type ExportedUser, type ExportOptions, exportAccounts } from "./accounts.js";
import { filterSettings, type StoredSetting } from "./settings.js";
import { leftInShirorc, upstreamRows } from "./upstreams.js";

/** The contents of an export, independent of the output format. */
export interface Snapshot extends ExportedAccounts {
  readonly chains: readonly Line[];
  readonly settings: readonly StoredSetting[];
  /** Those that a database holds. */
  readonly upstreams: UpstreamLines;
  /** What could not be carried over. */
  readonly notes: readonly Reason[];
}

export async function takeSnapshot(
  engine: Engine,
  { document, rc, storedUpstreams }: Source,
  options: ExportOptions,
): Promise<Snapshot> {
  const accounts = await exportAccounts(engine, options);
  const { settings, notes } = filterSettings(document, engine.config);
  const chains = Array.from(
    document.sections.get("urls")?.entries.values() ?? [],
    ({ key, value }): Line => [key, value],
  );
  return {
    ...accounts,
    chains,
    settings,
    upstreams: storedUpstreams ?? new Map(),
    notes: [...accounts.notes, ...notes, ...leftInShirorc(rc.upstreams)],
  };
}

/** The [main] lines that make a realm of that name check passwords and permissions as the source did. */
export function checkingLines({ matcher, caseSensitive }: Snapshot, realm: string): Line[] {
  const resolver: Line[] = [
    [`${realm}Resolver`, `${STOCK_PREFIX}authz.permission.WildcardPermissionResolver`],
    [`${realm}Resolver.caseSensitive`, "true"],
    [`${realm}.permissionResolver`, `$${realm}Resolver`],
  ];
  return [...matcherLines(matcher, realm, `${realm}Matcher`), ...(caseSensitive ? resolver : [])];
}

/** The [main] lines for a JdbcRealm that reads the export, without its data source. */
export function jdbcRealmLines(snapshot: Snapshot): Line[] {
  const salted: Line[] = snapshot.users.some((user) => user.salt) ? [[`${REALM_BEAN}.saltStyle`, "COLUMN"]] : [];
  return [
    [REALM_BEAN, JDBC_REALM],
    [`${REALM_BEAN}.permissionsLookupEnabled`, "true"],
    ...salted,
    ...checkingLines(snapshot, REALM_BEAN),
  ];
}

export function accountRows(users: readonly Omit<ExportedUser, "at">[]): Required<Pick<Rows, "users" | "user_roles">> {
  return {
    users: users.map((user) => [user.name, user.password, saltColumn(user) ?? null]),
    user_roles: users.flatMap(({ name, roles }) => roles.map((role) => [name, role])),
  };
}

export function rowsOf(snapshot: Snapshot): Rows {
  const { users, roles, chains } = snapshot;
  const settings = [
    ...jdbcRealmLines(snapshot).map(([key, value]) => ({ section: "main", key, value })),
    ...snapshot.settings,
  ];
  return {
    realm_format: [[FORMAT_VERSION]],
    ...accountRows(users),
    roles: Array.from(roles.keys(), (role) => [role]),
    roles_permissions: [...roles].flatMap(([role, permissions]) => permissions.map((permission) => [role, permission])),
    filter_chains: chains.map((chain, i) => [DEFAULT_APPLICATION, i + 1, ...chain]),
    settings: [
      ...settings.map(({ section, key, value }, i) => [DEFAULT_APPLICATION, i + 1, section, key, value]),
      ...upstreamRows(snapshot.upstreams),
    ],
  };
}
