import Database from "better-sqlite3";

/** Makes a SQLite file with JdbcRealm's tables. A table that `rows` lacks is not made. */
export function makeJdbcDatabase(file, rows) {
  const columns = {
    users: "username, password",
    user_roles: "username, role_name",
    roles_permissions: "role_name, permission",
  };
  const database = new Database(file);
  database.pragma("synchronous = off");
  for (const [table, list] of Object.entries(rows)) {
    database.exec(`create table ${table} (${columns[table].replace(/\w+/g, "$& text")})`);
    for (const row of list) database.prepare(`insert into ${table} values (?, ?)`).run(row);
  }
  database.close();
}

/** The [main] lines of a JdbcRealm named `db` that reads such a file. */
export const jdbcRealm = (file) => `ds = org.sqlite.SQLiteDataSource
ds.url = jdbc:sqlite:${file}
db = org.apache.shiro.realm.jdbc.JdbcRealm
db.dataSource = $ds
db.permissionsLookupEnabled = true
`;
