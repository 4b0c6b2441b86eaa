// How a PostgreSQL realm tells its readers that it has changed, and where.
import { ACCOUNT_TABLES, keyColumnOf, TABLES } from "./schema.js";

/** A statement that touches more names than this is logged without them, and readers compare its whole table. */
const NAMES_LOGGED = 100;
const STATEMENTS_KEPT = 1000;
const AS_OWNER = "RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp";
const TRANSITIONS = {
  insert: "NEW TABLE AS added",
  update: "OLD TABLE AS removed NEW TABLE AS added",
  delete: "OLD TABLE AS removed",
};

/**
 * Any change to the tables gives `realm_revision` a new value. That holds whichever role makes it, with whatever search
 * path, and also during a restore that switches triggers off. Its one row also makes writers take turns.
 */
const REVISION = [
  "CREATE TABLE realm_revision (revision TEXT PRIMARY KEY);",
  "INSERT INTO realm_revision VALUES (gen_random_uuid());",
  `CREATE FUNCTION realm_changed() ${AS_OWNER}
  AS $$BEGIN EXECUTE format('UPDATE %I.realm_revision SET revision = gen_random_uuid()', TG_TABLE_SCHEMA); RETURN NULL; END$$;`,
  "REVOKE ALL ON FUNCTION realm_changed() FROM PUBLIC;",
  ...TABLES.flatMap(({ name }) => [
    `CREATE TRIGGER changed BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON ${name} EXECUTE FUNCTION realm_changed();`,
    `ALTER TABLE ${name} ENABLE ALWAYS TRIGGER changed;`,
  ]),
];

/**
 * `realm_changes` lists the users and roles that recent statements touched. Since writers take turns, its ids are in
 * the order of the commits. It is optional: earlier releases neither made it nor read it.
 */
const CHANGE_LOG = [
  "CREATE TABLE realm_changes (id BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY, table_name TEXT NOT NULL, names TEXT[]);",
  "INSERT INTO realm_changes (table_name) VALUES ('users');",
  `CREATE FUNCTION realm_log_change() ${AS_OWNER}
  AS $$DECLARE touched text[]; newest bigint; BEGIN
    EXECUTE format('SELECT array(SELECT name FROM (%s) AS names (name) LIMIT ${NAMES_LOGGED + 1})', format(CASE TG_OP
      WHEN 'INSERT' THEN 'SELECT %1$I::text FROM added'
      WHEN 'DELETE' THEN 'SELECT %1$I::text FROM removed'
      ELSE 'SELECT %1$I::text FROM added UNION ALL SELECT %1$I::text FROM removed' END, TG_ARGV[0])) INTO touched;
    EXECUTE format('INSERT INTO %I.realm_changes (table_name, names) VALUES ($1, $2) RETURNING id', TG_TABLE_SCHEMA)
      INTO newest USING TG_TABLE_NAME, CASE WHEN cardinality(touched) <= ${NAMES_LOGGED} THEN touched END;
    IF newest % 100 = 0 THEN
      EXECUTE format('DELETE FROM %I.realm_changes WHERE id < $1', TG_TABLE_SCHEMA) USING newest - ${STATEMENTS_KEPT};
    END IF;
    RETURN NULL;
  END$$;`,
  "REVOKE ALL ON FUNCTION realm_log_change() FROM PUBLIC;",
  ...ACCOUNT_TABLES.flatMap((name) =>
    Object.entries(TRANSITIONS).flatMap(([event, rows]) => [
      `CREATE TRIGGER log_${event} AFTER ${event.toUpperCase()} ON ${name} REFERENCING ${rows} EXECUTE FUNCTION realm_log_change('${keyColumnOf(name)}');`,
      `ALTER TABLE ${name} ENABLE ALWAYS TRIGGER log_${event};`,
    ]),
  ),
];

/** The statements that set all of this up, once the tables are filled. */
export const TRACK_CHANGES = [...REVISION, ...CHANGE_LOG];

/** The row that `ASK_STATE` gives. */
export interface ChangeState {
  /** Differs after any change to the rows. */
  readonly revision: string;
  /** Differs after a table is truncated or replaced, or a trigger or its function is altered, even if it is altered back. */
  readonly structure: string;
  /** Whether `realm_changes` is being kept, and this role may read it. */
  readonly hasLog: boolean;
}

const alwaysFiring = (names: readonly string[]) =>
  `count(*) filter (where t.tgenabled = 'A' and t.tgname in (${names.map((name) => `'${name}'`)}))`;
const LOG_TRIGGERS = Object.keys(TRANSITIONS).map((event) => `log_${event}`);

/**
 * It locks no table but `realm_revision`. Where that has lost its row or a trigger, it no longer tells of changes, so
 * every commit on the server counts as one.
 */
export const ASK_STATE = `
  select case when tracked then revision else pg_current_snapshot()::text end as revision,
    concat(tracked, structure) as structure,
    tracked and logged and coalesce(has_table_privilege(to_regclass('realm_changes'), 'select'), false) as "hasLog"
  from (select string_agg(concat(xmin, ' ', revision), ',') as revision from realm_revision) r,
    lateral (
      select revision is not null and ${alwaysFiring(["changed"])} = ${TABLES.length} as tracked,
        ${alwaysFiring(LOG_TRIGGERS)} = ${ACCOUNT_TABLES.length * LOG_TRIGGERS.length} as logged,
        string_agg(concat_ws(' ', c.oid, c.relfilenode, t.xmin, (select xmin from pg_proc where oid = t.tgfoid)),
          ',' order by c.oid, t.oid) as structure
      from pg_class c left join pg_trigger t on t.tgrelid = c.oid and not t.tgisinternal
      where c.oid in (${TABLES.map(({ name }) => `'${name}'::regclass`)})
    ) s`;
