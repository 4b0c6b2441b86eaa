import { once } from "node:events";
import { appendFileSync, readFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import pg from "pg";
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { SITE, soon } from "../support/http.js";
import { enforced } from "../support/reloading.js";
import { startPostgres } from "../support/servers.js";
import { ACCOUNTS, cli, workspace } from "../support/workspace.js";

const RELEASED = readFileSync(new URL("postgres-format-1.sql", import.meta.url), "utf8");
const REMOVE_BOB = "delete from user_roles where username = 'bob'; delete from users where username = 'bob';";
const RULES = SITE.replace(ACCOUNTS, "");
const addUsers = (
  count,
) => `insert into users select 'u' || i, 'u' || i || '-secret' from generate_series(1, ${count}) i;
  insert into user_roles select 'u' || i, 'staff' from generate_series(1, ${count}) i;`;

let postgres;
beforeAll(async () => {
  postgres = await startPostgres();
  postgres.sql("create role reader login; alter role reader set default_transaction_read_only = on");
});
afterAll(() => postgres.remove());

const exported = async () =>
  (await workspace(SITE).run(["export-sql", "--dialect", "postgres", "--keep-passwords"])).stdout;
const create = (script) =>
  postgres.sql(`drop schema public cascade; create schema public; ${script}
    grant usage on schema public to reader; grant select on all tables in schema public to reader;`);
const readerUrl = (port = postgres.port) => `postgres://reader@127.0.0.1:${port}/postgres`;

/** A way to the server that counts the bytes of its answers, and delays them. */
async function link() {
  const self = { bytes: 0, delay: 0 };
  const server = createServer((near) => {
    const far = connect(postgres.port, "127.0.0.1");
    for (const socket of [near, far]) socket.on("error", () => {}).on("close", () => [near.destroy(), far.destroy()]);
    near.pipe(far).on("data", (chunk) => {
      self.bytes += chunk.length;
      setTimeout(() => near.write(chunk), self.delay);
    });
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close());
  return Object.assign(self, { url: readerUrl(server.address().port) });
}

describe.for([
  ["a new database", exported, 10_000],
  ["a new database whose log may not be read", exported, 150_000, "revoke select on realm_changes from reader"],
  ["a database of the first release", () => RELEASED, 150_000],
])("%s, through a role that can only read", ([, script, bytesForAnEdit, setUp = ""]) => {
  beforeEach(async () => {
    create(await script());
    postgres.sql(setUp);
  });

  test("an edit to one user transfers little, and keeps the config", async () => {
    postgres.sql(addUsers(20_000));
    const wire = await link();
    const live = await enforced(wire.url);
    const [config, user] = [live.policy.last, await live.loggedIn("u7")];
    postgres.sql("insert into user_roles values ('u7', 'admin')");
    wire.bytes = 0;
    await live.policy.confirmed();
    expect(wire.bytes).toBeLessThan(bytesForAnEdit);
    expect((await live.security.getSubject(user)).roles).toEqual(["admin", "staff"]);
    expect(live.policy.last).toBe(config);
  });

  test("the copy equals the tables after any series of edits", async () => {
    let seed = 14;
    const below = (count) => {
      seed = (seed * 48_271) % 2_147_483_647;
      return seed % count;
    };
    const name = () => `'u${below(12)}'`;
    const edits = [
      () => `insert into users values (${name()}, 'p${below(2)}') on conflict do nothing`,
      () => `delete from users where username = ${name()}`,
      () => `update users set password = 'p${below(2)}' where username = ${name()}`,
      () => `update users set password = 'p${below(2)}'`,
      () => `update users set password_salt = ${["null", "''"][below(2)]} where username = ${name()}`,
      () =>
        `insert into user_roles select username, 'admin' from users where username = ${name()} on conflict do nothing`,
      () => `update user_roles set username = 'ann', role_name = 'staff' where username = ${name()} and role_name = 'admin'
        and not exists (select from user_roles where username = 'ann' and role_name = 'staff')`,
      () => `delete from user_roles where username in (${name()}, 'ann')`,
      () => `insert into roles_permissions values ('staff', 'doc:${below(3)}') on conflict do nothing`,
      () => `delete from roles_permissions where permission = 'doc:${below(3)}'`,
      () => (below(4) ? "select" : "truncate user_roles"),
    ];
    postgres.sql(addUsers(150));
    const { policy } = await enforced(readerUrl());
    const client = new pg.Client(postgres.url);
    await client.connect();
    onTestFinished(() => client.end());
    for (let round = 0; round < 60; round++) {
      for (let count = below(3); count >= 0; count--) await client.query(edits[below(edits.length)]());
      const { accounts } = (await policy.confirmed()).source.tables;
      for (const table of ["users", "user_roles", "roles_permissions"]) {
        const { rows } = await client.query({ text: `table ${table}`, rowMode: "array" });
        const texts = (all) => all.map((row) => JSON.stringify(row)).sort();
        expect(texts([...accounts[table].values()].flat()), `${table} in round ${round}`).toEqual(texts(rows));
      }
    }
  });

  test.for([
    ["realm_revision is empty", "delete from realm_revision", REMOVE_BOB],
    [
      "the triggers are off",
      "alter table users disable trigger user; alter table user_roles disable trigger user",
      REMOVE_BOB,
    ],
    [
      "the triggers were off for a moment",
      "",
      `begin; alter table users disable trigger user; alter table user_roles disable trigger user; ${REMOVE_BOB}
       alter table users enable always trigger changed; alter table user_roles enable always trigger changed; commit`,
    ],
    [
      "the table is replaced",
      "",
      `begin; create table next as select * from users where username <> 'bob'; grant select on next to reader;
       drop table users cascade; alter table next rename to users; commit`,
    ],
    ["a rule names a filter called locked", "update filter_chains set filters = 'locked'", REMOVE_BOB],
  ])("a removed user is shut out at once when %s", async ([, before, removal]) => {
    const live = await enforced(readerUrl());
    postgres.sql(before);
    const bob = await live.loggedIn("bob");
    postgres.sql(removal);
    expect([await live.attempt("bob"), await live.attempt("ann")]).toEqual(["credentials", "ok"]);
    expect((await live.security.getSubject(bob)).isGuest).toBe(true);
  });
});

describe("a database", () => {
  beforeEach(async () => void create(await exported()));

  test("is followed past the end of its log, which stays short", async () => {
    const live = await enforced(readerUrl());
    postgres.sql(`begin; ${REMOVE_BOB} ${"delete from roles where false;".repeat(1300)} commit`);
    expect(await live.attempt("bob")).toBe("credentials");
    expect(Number(postgres.sql("select count(*) from realm_changes"))).toBeLessThan(1200);
  });

  test("gives a new permission to a session, and ends one whose password was changed and changed back", async () => {
    const live = await enforced(readerUrl());
    const [ann, bob] = [await live.loggedIn("ann"), await live.loggedIn("bob")];
    await live.policy.confirmed();
    expect((await cli(["role", "grant", "staff", "doc:edit", "-c", postgres.url])).code).toBe(0);
    for (const password of ["other", "ann-secret"]) {
      postgres.sql(`update users set password = '${password}' where username = 'ann'`);
      await live.policy.confirmed();
    }
    expect((await live.security.getSubject(bob)).isPermitted("doc:edit")).toBe(true);
    expect((await live.security.getSubject(ann)).isGuest).toBe(true);
  });

  test("of a later format lets nobody log in", async () => {
    const live = await enforced(readerUrl());
    postgres.sql("update realm_format set version = 2");
    expect(await live.attempt("bob")).toBe("foreign-database");
  });

  test("as --realm never has a rules file loaded between two writes", async () => {
    const space = workspace(RULES);
    const live = await enforced(space.path(), { realm: readerUrl() });
    const rules = () => live.policy.last.engine.config.urls.rules.length;
    const whole = rules();
    space.write("shiro.ini", RULES.replace(/\/admin.*/s, ""));
    const writer = setInterval(() => appendFileSync(space.path(), "#\n"), 10);
    onTestFinished(() => clearInterval(writer));
    postgres.sql(`${REMOVE_BOB} update settings set ordinal = ordinal + 100`);
    expect([await live.attempt("bob"), await live.attempt("ann"), rules()]).toEqual(["credentials", "ok", whole]);
    clearInterval(writer);
    space.write("shiro.ini", `${RULES}/more = anon\n`);
    await soon(() => expect(rules()).toBe(whole + 1));
  });

  test("as --realm loses a user while the rules file has a typo", async () => {
    const space = workspace(RULES);
    const live = await enforced(space.path(), { realm: readerUrl() });
    space.write("shiro.ini", `${RULES}/x = locked\n`);
    await live.sees("reload-failure");
    postgres.sql(REMOVE_BOB);
    expect([await live.attempt("bob"), await live.attempt("ann")]).toEqual(["credentials", "ok"]);
  });

  test("that answers after a second is waited for", async () => {
    const wire = await link();
    const live = await enforced(wire.url, { staleFor: 0 });
    wire.delay = 1000;
    expect(await live.attempt("bob")).toBe("ok");
  });

  test("with a locked table fails logins and readiness, serves sessions, and recovers", async () => {
    const live = await enforced(readerUrl(), { storeTimeout: 300 });
    const bob = await soon(() => live.loggedIn("bob"));
    const client = new pg.Client(postgres.url);
    await client.connect();
    onTestFinished(() => client.end());
    await client.query("begin; lock roles");
    postgres.sql("update users set password = 'other' where username = 'ann'");
    expect(await live.attempt("ann")).toBe("unavailable");
    await expect(live.security.checkReady()).rejects.toMatchObject({
      status: 503,
      message: expect.stringContaining("a table is locked"),
    });
    expect((await live.security.getSubject(bob)).principal).toBe("bob");
    await client.query("commit");
    await soon(async () => expect(await live.attempt("ann")).toBe("credentials"));
  });
});
