import { chmodSync, readFileSync, rmSync } from "node:fs";
import { createConnection } from "mysql2/promise";
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { makeCertificates } from "../support/directories/tools.js";
import { soon } from "../support/http.js";
import { enforced } from "../support/reloading.js";
import { dataFolder, startMariadb } from "../support/servers.js";
import { cli, workspace } from "../support/workspace.js";
import { PASSWORD, realmServerCases } from "./realm-server-cases.js";

const RELEASED = readFileSync(new URL("mysql-format-1.sql", import.meta.url), "utf8");
const env = { MYSQL_PWD: PASSWORD };

let mysql;
let folder;
let certificates;
beforeAll(async () => {
  folder = dataFolder();
  certificates = makeCertificates(folder, "127.0.0.1");
  chmodSync(certificates.key, 0o644);
  const server = await startMariadb(`--ssl-cert=${certificates.cert}`, `--ssl-key=${certificates.key}`);
  // Our sessions must not depend on the server's defaults.
  server.sql(`create database realm; set global sql_mode = ''; set global tx_isolation = 'READ-UNCOMMITTED';
    create user test@'127.0.0.1' identified by '${PASSWORD}'; grant select, insert, update, delete on realm.* to test@'127.0.0.1';
    create user reader@'127.0.0.1'; grant select on realm.* to reader@'127.0.0.1';
    create user secure@'127.0.0.1' require ssl; grant select on realm.* to secure@'127.0.0.1'`);
  const urlOf = (user) => `mysql://${user}@127.0.0.1:${server.port}/realm`;
  mysql = { ...server, urlOf, url: urlOf("test"), sql: (text) => server.sql(`set names utf8mb4; use realm; ${text}`) };
});
afterAll(async () => {
  await mysql.remove();
  rmSync(folder, { recursive: true });
});

const load = (script) => mysql.sql(`drop database realm; create database realm; use realm; ${script}`);
const run = (args, stdin, url = mysql.url) => cli([...args, "-c", url], { env, stdin });

async function session() {
  const login = { host: "127.0.0.1", port: mysql.port, user: "test", password: PASSWORD, database: "realm" };
  const connection = await createConnection({ ...login, rowsAsArray: true });
  onTestFinished(() => connection.end());
  return connection;
}

describe("a new database", () => {
  realmServerCases({
    dialect: "mysql",
    variable: "MYSQL_PWD",
    started: () => mysql,
    load,
    dropConnections: () => mysql.sql("kill user test"),
  });
});

describe("a database of the first release", () => {
  beforeEach(() => void load(RELEASED));

  test("keeps names apart, and as text, and its tables stay the same", async () => {
    const tables = mysql.sql("show tables; show triggers");
    const names = ["Ann", "dom\\ann", "张三😀", "x'); drop table users; --", "who?"];
    for (const name of names) expect((await run(["user", "add", name, "staff"], "a-long-password")).code).toBe(0);
    expect((await run(["user", "remove", "Ann"])).code).toBe(0);
    const { stdout } = await run(["show", "users", "--json"], "", mysql.url.replace("mysql", "mariadb"));
    expect(
      JSON.parse(stdout)
        .users.map(({ name }) => name)
        .sort(),
    ).toEqual(["ann", "bob", ...names.slice(1)].sort());
    expect(mysql.sql("show tables; show triggers")).toBe(tables);
  });

  test("is hashed in place, validated, exported and compared", async () => {
    const space = workspace();
    expect((await run(["hash", "--in-place", "-a", "sha-256", "-i", "2"])).code).toBe(0);
    expect((await run(["login", "bob"], "bob-secret")).stdout).toMatch(/^ALLOW.*SHA-256/s);
    expect((await run(["validate"])).stdout).toContain("weak-hash");
    expect((await run(["export-sqlite", space.path("copy.db")])).code).toBe(0);
    expect((await cli(["diff", mysql.url, space.path("copy.db")], { env })).code).toBe(0);
  });

  test("loses none of several edits made at once", async () => {
    const paths = ["/a", "/b", "/c", "/d"];
    await Promise.all(paths.map((path) => run(["url", "add", path, "anon", "--before", "/**"])));
    expect(mysql.sql("select pattern from filter_chains where filters = 'anon' order by 1")).toBe(
      `${paths.join("\n")}\n`,
    );
  });

  test("takes an edit whole or not at all, and never cuts a name short", async () => {
    const refused = await run(["role", "add", "writer", "doc:edit", `doc:${"x".repeat(600)}`]);
    expect(refused).toMatchObject({ code: 2, stderr: expect.stringContaining("too long for MySQL") });
    expect(mysql.sql("select count(*) from roles where role_name = 'writer'")).toBe("0\n");
    const { code, stderr } = await cli(["user", "grant", "bob", "admin", "-c", mysql.urlOf("reader")]);
    expect([code, stderr]).toEqual([2, expect.stringMatching(/Grant the user access/)]);
  });

  test("is followed through any series of edits by a user who can only read", async () => {
    let seed = 17;
    const below = (count) => {
      seed = (seed * 48_271) % 2_147_483_647;
      return seed % count;
    };
    const name = () => `'${["u", "U"][below(2)]}${below(4)}'`;
    const edits = [
      () => `insert ignore into users values (${name()}, 'p${below(2)}', null)`,
      () => `delete from users where username = ${name()}`,
      () => `update users set password = '${["p", "P", "p "][below(3)]}' where username = ${name()}`,
      () => `update users set password_salt = ${["null", "''", "'NULL'"][below(3)]}`,
      () => `insert ignore into user_roles select username, 'admin' from users`,
      () => `insert ignore into roles_permissions values ('staff', 'doc:${below(3)}')`,
      () => `delete from roles_permissions where permission = 'doc:${below(3)}'`,
    ];
    const [{ policy }, client] = [await enforced(mysql.urlOf("reader")), await session()];
    const texts = (rows) => rows.map((row) => JSON.stringify(row)).sort();
    for (let round = 0; round < 60; round++) {
      for (let count = below(3); count >= 0; count--) await client.query(edits[below(edits.length)]());
      if (round % 20 === 19) mysql.sql("truncate user_roles");
      const { accounts } = (await policy.confirmed()).source.tables;
      for (const table of ["users", "user_roles", "roles_permissions"]) {
        const [rows] = await client.query(`select * from ${table}`);
        expect(texts([...accounts[table].values()].flat()), `${table} in round ${round}`).toEqual(texts(rows));
      }
    }
  });

  test("shows a change only once it is committed, and lets nobody in under a later format", async () => {
    const [live, client] = [await enforced(mysql.urlOf("reader")), await session()];
    await client.query("begin");
    await client.query("delete from users where username = 'bob'");
    expect(await live.attempt("bob")).toBe("ok");
    await client.query("commit");
    expect(await live.attempt("bob")).toBe("credentials");
    mysql.sql("update realm_format set version = 2");
    expect(await live.attempt("ann")).toBe("foreign-database");
  });

  test("fails logins while the server is silent, serves sessions, and recovers", async () => {
    const live = await enforced(mysql.urlOf("reader"), { storeTimeout: 300 });
    const bob = await soon(() => live.loggedIn("bob"));
    mysql.signal("SIGSTOP");
    try {
      expect(await live.attempt("ann")).toBe("unavailable");
      expect((await live.security.getSubject(bob)).principal).toBe("bob");
    } finally {
      mysql.signal("SIGCONT");
    }
    await soon(async () => expect(await live.attempt("ann")).toBe("ok"));
  });

  test("is reached over TLS only with a certificate that passes the checks", async () => {
    const { ca } = certificates;
    const ask = async (parameters, host = "127.0.0.1") => {
      const url = mysql.urlOf("secure").replace("127.0.0.1", host) + parameters;
      const { code, stderr } = await cli(["check-role", "bob", "staff", "-c", url]);
      return code === 0 ? "ok" : stderr;
    };
    expect(await ask(`?ssl-mode=VERIFY_IDENTITY&ssl-ca=${ca}`)).toBe("ok");
    expect(await ask(`?sslMode=VERIFY_CA&ssl-ca=${ca}`, "localhost")).toBe("ok");
    expect(await ask(`?ssl-ca=${ca}`, "localhost")).toMatch(/does not match/);
    expect(await ask("?ssl-mode=REQUIRED")).toMatch(/certificate/);
    expect(await ask("")).toMatch(/not available/);
    expect(await ask("?ssl-mod=REQUIRED")).toMatch(/parameter 1 .* not one that we know/);
  });

  test("without its tables, or under a malformed URL, is an error with a remedy", async () => {
    mysql.sql("drop table settings");
    expect((await run(["show"])).stderr).toContain("export-sql --dialect mysql");
    for (const url of [mysql.url.replace("/realm", ""), mysql.urlOf("test:S3CR3T%")])
      expect((await run(["show"], "", url)).stderr).toMatch(/^(?!.*S3CR3T).*Write mysql:/s);
  });
});
