import { afterAll, beforeAll, expect, test } from "vitest";
import { call, listen, serve, soon } from "../support/http.js";
import { startPostgres } from "../support/servers.js";
import { workspace } from "../support/workspace.js";
import { PASSWORD, realmServerCases } from "./realm-server-cases.js";

const env = { PGPASSWORD: PASSWORD };
let postgres;
beforeAll(async () => {
  postgres = await startPostgres(PASSWORD);
});
afterAll(() => postgres.remove());

realmServerCases({
  dialect: "postgres",
  variable: "PGPASSWORD",
  started: () => postgres,
  load: (script) => postgres.sql(`drop schema public cascade; create schema public; ${script}`),
  dropConnections: () =>
    postgres.sql("select pg_terminate_backend(pid) from pg_stat_activity where application_name = 'shiro-cli'"),
});

test("a change counts when a role with few rights makes it, or triggers are switched off", () => {
  const revisions = [
    "create role clerk; grant usage on schema public to clerk; grant delete on user_roles to clerk; set role clerk; set search_path = '';",
    "set session_replication_role = replica;",
  ].map((setUp) => {
    const before = postgres.sql("select * from realm_revision");
    postgres.sql(`${setUp} delete from public.user_roles`);
    return before === postgres.sql("select * from realm_revision");
  });
  expect(revisions).toEqual([false, false]);
});

test("an edit to a stand-in takes effect", async () => {
  const space = workspace({ ".shirorc": "[filters]\nf = anon\n" });
  postgres.sql("update filter_chains set filters = 'f' where pattern = '/**'");
  const { url } = await serve(space, ["-c", postgres.url, "--upstream", (await listen()).url], env);
  expect((await call(url, "/docs")).status).toBe(200);
  space.write(".shirorc", "[filters]\nf = authcBasic\n");
  await soon(async () => expect((await call(url, "/docs")).status).toBe(401));
});
