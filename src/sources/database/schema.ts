// The realm database. JdbcRealm's default queries read users, user_roles and roles_permissions; the rest is ours.

/** Raise it, and add a migration, for any change that an earlier release could not read. */
export const FORMAT_VERSION = 1;
/** Chains and settings belong to an application, so that several can share one set of accounts. */
export const DEFAULT_APPLICATION = "default";

/** What an exported database calls its realm. The names of the beans that serve the realm start with it too. */
export const REALM_BEAN = "jdbcRealm";

export const DIALECTS = ["sqlite", "postgres", "mysql"] as const;
export type Dialect = (typeof DIALECTS)[number];

export type Cell = string | number | null;
export type ColumnType = "name" | "permission" | "text" | "optional" | "integer";

export interface Table {
  readonly name: string;
  readonly columns: Readonly<Record<string, ColumnType>>;
  readonly constraints: readonly string[];
}

const ROLE_KEY = "FOREIGN KEY (role_name) REFERENCES roles (role_name) ON DELETE CASCADE";

/** Ordered so that each table comes after those that it references. */
export const TABLES = [
  { name: "realm_format", columns: { version: "integer" }, constraints: ["PRIMARY KEY (version)"] },
  {
    name: "users",
    columns: { username: "name", password: "text", password_salt: "optional" },
    constraints: ["PRIMARY KEY (username)"],
  },
  { name: "roles", columns: { role_name: "name" }, constraints: ["PRIMARY KEY (role_name)"] },
  {
    name: "user_roles",
    columns: { username: "name", role_name: "name" },
    constraints: [
      "PRIMARY KEY (username, role_name)",
      "FOREIGN KEY (username) REFERENCES users (username) ON DELETE CASCADE",
      ROLE_KEY,
    ],
  },
  {
    name: "roles_permissions",
    columns: { role_name: "name", permission: "permission" },
    constraints: ["PRIMARY KEY (role_name, permission)", ROLE_KEY],
  },
  {
    name: "filter_chains",
    columns: { application: "name", ordinal: "integer", pattern: "text", filters: "text" },
    constraints: ["PRIMARY KEY (application, ordinal)"],
  },
  {
    name: "settings",
    columns: {
      application: "name",
      ordinal: "integer",
      section_name: "name",
      setting_key: "text",
      setting_value: "text",
    },
    constraints: ["PRIMARY KEY (application, ordinal)"],
  },
] as const satisfies readonly Table[];

export type TableName = (typeof TABLES)[number]["name"];
/** The rows of some of the tables, with cells in the order of their columns. */
export type Rows = Partial<Record<TableName, readonly (readonly Cell[])[]>>;

export const ACCOUNT_TABLES = ["users", "roles", "user_roles", "roles_permissions"] as const;

export function columnsOf(table: TableName): string[] {
  return Object.keys(TABLES.find(({ name }) => name === table)?.columns ?? {});
}

/** The column that names the user, role or application to which a row belongs. */
export function keyColumnOf(table: TableName): string {
  return `${columnsOf(table)[0]}`;
}

export const CREATE_INDEXES = "CREATE INDEX user_roles_by_role ON user_roles (role_name);";

/** MySQL can index 768 characters, and a role with one of its permissions must fit. */
export const MYSQL_LENGTHS: Partial<Record<ColumnType, number>> = { name: 255, permission: 512 };

export function createTable({ name, columns, constraints }: Table, dialect: Dialect): string {
  const definitions = Object.entries(columns).map(([column, type]) => {
    const length = dialect === "mysql" ? MYSQL_LENGTHS[type] : undefined;
    const textType = length ? `VARCHAR(${length})` : "TEXT";
    const sqlType = type === "integer" ? "INTEGER" : textType;
    return `${column} ${sqlType}${type === "optional" ? "" : " NOT NULL"}`;
  });
  // MySQL would otherwise take Ann and ann for one user.
  const options = dialect === "mysql" ? " CHARACTER SET utf8mb4 COLLATE utf8mb4_bin" : "";
  return `CREATE TABLE ${name} (\n  ${[...definitions, ...constraints].join(",\n  ")}\n)${options};`;
}

export function insertInto({ name, columns }: Table): string {
  return `INSERT INTO ${name} (${Object.keys(columns).join(", ")}) VALUES`;
}

/** Splits rows into batches of at most `size`, one for each INSERT. */
export function* inBatches<Row>(rows: readonly Row[], size: number): Generator<Row[]> {
  for (let start = 0; start < rows.length; start += size) yield rows.slice(start, start + size);
}
