import type { Position } from "../../base/answer.js";
import type { DatabaseRealmConfig } from "../../engine/config/model.js";

/** A query, and the line that set it. A default query has no line. */
export interface Query {
  readonly sql: string;
  readonly at?: Position | undefined;
}

/** How a JdbcRealm reads its database. */
export interface JdbcReading extends Pick<DatabaseRealmConfig, "name" | "database" | "saltStyle" | "saltEncoding"> {
  readonly queries: {
    readonly password: Query;
    readonly roles: Query;
    /** Absent until `permissionsLookupEnabled` is set. */
    readonly permissions: Query | undefined;
    /** Lists the names, if `.shirorc` gives it. */
    readonly users?: Query | undefined;
  };
  /**
   * Set if the queries are those of `.shirorc`, and not a JdbcRealm's. Each of their parameters then gets the name, and
   * the password may be followed by a salt and by the name as it is stored.
   */
  readonly ownTables?: { readonly splitsPermissions: boolean } | undefined;
}
