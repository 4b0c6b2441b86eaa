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
  };
}
