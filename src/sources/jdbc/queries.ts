// Runs a realm's queries in one transaction, and turns what goes wrong with one into an unknown that names its line.

import { Doubt, doubt, type OrUnknown, type Position, type Reason, reason } from "../../base/answer.js";
import { orUnknown } from "../../base/errors.js";
import type { JdbcReading, Query } from "../database/reading.js";
import { type Cell, ServerError } from "./client.js";
import { describeFailure, remedyForQuery } from "./failures.js";
import type { Run } from "./pool.js";
import { statementOf } from "./statement.js";
import type { Target } from "./target.js";

export type Row = (string | null)[];
export type QueryKind = keyof JdbcReading["queries"];

export interface RealmOnServer {
  readonly reading: JdbcReading;
  readonly target: Target;
  /** The line that stands for a default query. */
  readonly at: Position;
}

/** A query that the database rejected. */
export class Rejection extends Doubt {
  readonly error: ServerError;

  constructor(why: Reason, error: ServerError) {
    super(why);
    this.error = error;
  }
}

export class Queries {
  readonly realm: RealmOnServer;
  readonly #run: Run;

  constructor(realm: RealmOnServer, run: Run) {
    this.realm = realm;
    this.#run = run;
  }

  lineOf(kind: QueryKind): Position {
    return this.realm.reading.queries[kind]?.at ?? this.realm.at;
  }

  /** One of the realm's queries, for a user or a role. One that the realm does not have finds nothing. */
  async ask(kind: QueryKind, key?: string): Promise<OrUnknown<Row[]>> {
    const { queries, saltStyle, ownTables } = this.realm.reading;
    const query = queries[kind];
    if (!query) return [];
    // The password, then the salt, then the name as it is stored.
    const passwordColumns = 1 + Number(saltStyle === "COLUMN") + Number(ownTables !== undefined);
    return this.rows(kind, query, kind === "password" ? passwordColumns : 1, (count) => {
      if (key === undefined) return count === 0 ? [] : undefined;
      // JdbcRealm binds the first parameter, and the driver throws if there is none, or another one.
      return count === 1 || ownTables ? new Array<string>(count).fill(key) : undefined;
    });
  }

  /** The first `columns` of any query that serves the purpose `kind`. `bind` gives that many parameters, if it can. */
  async rows(
    kind: QueryKind,
    query: Query,
    columns: number,
    bind: (count: number) => readonly string[] | undefined = () => [],
  ): Promise<OrUnknown<Row[]>> {
    const { reading, target } = this.realm;
    const [name, at] = [`the ${kind} query of ${reading.name}`, this.lineOf(kind)];
    const statement = orUnknown(() => statementOf(query.sql, name, at, target));
    if (statement instanceof Doubt) return statement;
    const parameters = bind(statement.parameters);
    if (!parameters) {
      const remedy = kind === "users" ? "Remove them" : "Shiro binds exactly one, so write one ?";
      return doubt(
        "query-failed",
        `${name} cannot run, as the number of its parameters is ${statement.parameters}`,
        at,
        remedy,
      );
    }
    const result = await this.#run(statement.sql, parameters);
    if (result instanceof ServerError) {
      const remedy = remedyForQuery(result, target.user.value, query.at === undefined);
      return new Rejection(reason("query-failed", `${name} fails: ${describeFailure(result)}`, at, remedy), result);
    }
    const rows = result.map((row) => (row.length > columns ? row.slice(0, columns) : row));
    if (!rows.every(isText)) {
      const type = rows.flat().find((cell) => cell !== null && typeof cell === "object")?.type;
      const message = `${name} gives a value of type ${type}, whose text depends on the application's driver`;
      return doubt("unknown-value", message, at, "Cast it to text in the query");
    }
    const isAscii = (text: string | null) => !/\P{ASCII}/u.test(text ?? "");
    if (target.onlyAscii && ![query.sql, ...parameters, ...rows.flat()].every(isAscii))
      return new Doubt(target.onlyAscii);
    return rows;
  }
}

function isText(row: Cell[]): row is Row {
  return row.every((cell) => cell === null || typeof cell === "string");
}
